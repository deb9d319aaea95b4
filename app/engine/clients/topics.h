/* What clients subscribe to, and how it reaches them without the engine ever waiting for one. */
#ifndef ENGINE_CLIENTS_TOPICS_H
#define ENGINE_CLIENTS_TOPICS_H

#include "engine/clients/feed.h"
#include "engine/core/notices.h"
#include "engine/core/request.h"

struct connection;

enum topic {
    TOPIC_STATE,
    TOPIC_EVENTS,
    TOPIC_LOG,
    TOPIC_WIRE,
    TOPIC_COUNT,
};

#define TOPIC_NAMES "state|events|log|wire"

/* One connection's. A zeroed subscription has no topics. */
struct subscription {
    uint32_t topics; /* a bit for each */
    uint64_t lost[TOPIC_COUNT];
    struct feed_cursor cursor;
    uint64_t paced_until_ms;
    uint64_t state_end; /* where in the stream of bytes the latest state ends */
};

bool topics_are_wanted(const struct engine *engine, enum topic topic);

extern const struct listener topics_listener;

/* The `subscribe` request. */
void topics_subscribe(struct request *request, const json_t *message);

/* Appends the state that the client lacks, unless it is too soon for more and not `is_urgent`, and
 * says what it has lost. */
void topics_deliver(struct connection *connection, bool is_urgent);

/* How long until topics_deliver has more for a client with room, or -1. */
int64_t topics_delay_ms(const struct connection *connection);

#endif
