/* The broker on the loop: looks it up, connects, and does so again for ever. */
#ifndef BRIDGE_BROKER_H
#define BRIDGE_BROKER_H

#include "mqtt/session.h"

#include <uv.h>

struct broker {
    struct session *session; /* NULL between two attempts */

    /* Private. */
    uv_loop_t *loop;
    struct session_options options;
    void (*lost)(void *subject, const char *reason);

    uv_timer_t timer;
    uv_getaddrinfo_t lookup;
    uv_poll_t *poll;
    int events;

    bool is_closed;
    unsigned next_address;
    uint64_t opened_ms;
    uint64_t retry_ms;
};

/* The options need no address, and what they point at must outlive the broker. `lost` is called
 * with its subject whenever an attempt has failed or a connection has ended. */
void broker_open(struct broker *broker, uv_loop_t *loop, const struct session_options *options,
                 void (*lost)(void *subject, const char *reason));

/* The loop must run afterwards. */
void broker_close(struct broker *broker);

/* Acts on whatever has happened to the session. Call it before the loop waits. */
void broker_update(struct broker *broker);

#endif
