/* The connection to the broker, on the loop: resolves its name, connects, and reconnects for ever.
 */
#ifndef BRIDGE_BROKER_H
#define BRIDGE_BROKER_H

#include "loop/timer.h"
#include "loop/watch.h"
#include "mqtt/session.h"

struct broker {
    /* The owner fills these and zeroes the rest. What they point at must outlive the broker. */
    struct session_options options; /* with no address */
    const char *ping_topic; /* for session_ping; NULL when the age of messages is not needed */
    void (*lost)(void *subject, const char *reason); /* an attempt failed, or a connection ended */

    struct session *session; /* NULL between two attempts */

    /* Private. */
    uv_loop_t *loop;
    struct timer *timer; /* ticks during a session, and otherwise waits for the next attempt */
    struct watch watch;
    uv_getaddrinfo_t lookup;
    bool is_closed;

    unsigned next_address;
    uint64_t opened_ms;
    uint64_t retry_ms;

    uint64_t asked_ms;    /* when the request that awaits its answer was sent, or 0 */
    uint64_t answered_ms; /* when the latest answered request was sent */
};

void broker_open(struct broker *broker, uv_loop_t *loop);

/* Accepts one that was never opened. The loop must run afterwards. */
void broker_close(struct broker *broker);

/* Acts on whatever has happened to the session. Call it before the loop waits. */
void broker_update(struct broker *broker);

/* Call it from the session's `accepted` and `pong`. */
void broker_note_answer(struct broker *broker);

/* The longest that a message which arrives now can have been on its way. MQTT messages carry no
 * time, but one that comes behind the answer to a ping left the broker after that ping left us. */
uint64_t broker_message_age_ms(const struct broker *broker);

#endif
