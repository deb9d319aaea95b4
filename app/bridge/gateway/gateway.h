/* What the bridge does, apart from its sockets and its clock: the engine's messages become topics,
 * and messages from the broker become lines for the engine. docs/mqtt.md is the reference. */
#ifndef GATEWAY_GATEWAY_H
#define GATEWAY_GATEWAY_H

#include "gateway/discovery.h"
#include "gateway/outbox.h"
#include "model/site.h"

#define GATEWAY_NEVER UINT64_MAX

enum {
    GATEWAY_SETTLE_MS = 200 /* after a change to points or labels, which come in bursts */
};

/* The [mqtt] section, with its defaults filled in. The text must outlive the gateway. */
struct gateway_options {
    const char *site;
    const char *discovery_prefix;
    const char *include; /* these three are addresses, or NULL */
    const char *exclude;
    const char *entities;
    bool commands;
    bool discovery;
    double rate;
};

struct gateway_letter {
    const char *topic;
    const char *payload;
    size_t length;
    bool is_retained;
};

struct gateway {
    struct gateway_options options;
    struct ports ports;
    struct outbox outbox;

    struct site *site; /* the copy */
    bool has_started;

    struct post **posts;
    size_t post_count;
    struct listing scenes;

    char *named_groups; /* as text, to notice when a filter may have come to mean other points */
    uint64_t check_ms;  /* when the filters are next checked */
    char *filter_fault; /* as it was last told, or NULL */
    bool has_held_back; /* a post was reviewed while `exclude` was in doubt */

    struct order *orders;
    size_t order_count;
};

struct gateway *gateway_new(const struct gateway_options *options, const struct ports *ports);
void gateway_free(struct gateway *gateway);

void gateway_hear_engine(struct gateway *gateway, const json_t *message);

/* The copy of the site is whole. Nothing below may be called before this. */
void gateway_start(struct gateway *gateway);

/* The steps of each connection to the broker. Letters can come from the first on. */
void gateway_subscribe(struct gateway *gateway);
void gateway_connect(struct gateway *gateway);
void gateway_disconnect(struct gateway *gateway);

void gateway_hear_broker(struct gateway *gateway, const struct gateway_letter *letter);

/* Publishes what is due. Call it after hearing anything, and by the time that it returns. */
uint64_t gateway_tend(struct gateway *gateway);

enum gateway_parting {
    GATEWAY_FOR_NOW,  /* every value is marked stale */
    GATEWAY_FOR_GOOD, /* every topic is cleared */
};

/* Queues the last messages, for outbox_drain. The gateway can then only be freed. */
void gateway_leave(struct gateway *gateway, enum gateway_parting parting);

uint64_t gateway_now_ms(const struct gateway *gateway);

/* A line for the operators' log. */
__attribute__((format(printf, 2, 3))) void gateway_warn(struct gateway *gateway, const char *format,
                                                        ...);

#endif
