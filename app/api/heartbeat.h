/* How a client notices an engine that is stopped or hung, which leaves its socket open.
 *
 * After a quiet spell the client sends a ping. Any message counts as the answer. All times are on
 * the steady clock. */
#ifndef API_HEARTBEAT_H
#define API_HEARTBEAT_H

#include "api/client.h"

struct heartbeat {
    int timeout_ms;  /* for an answer */
    int interval_ms; /* of quiet before a ping */
    uint64_t heard_ms;
    uint64_t pinged_ms; /* 0 unless a ping is unanswered */
    int64_t ping_id;
};

/* How long the engine may take to answer, or to start a command before that expires:
 * BOARDOP_ENGINE_TIMEOUT, or 2 s. */
int heartbeat_timeout_ms(void);

/* Starts it afresh, for a new connection or request. */
void heartbeat_start(struct heartbeat *heartbeat);

/* Call for every message. True when the message is only the answer to a ping. */
bool heartbeat_hear(struct heartbeat *heartbeat, const json_t *message);

/* Sends a ping if one is due, and returns how long the engine has left one unanswered. Take
 * `now_ms` first, then read what has arrived, and then call this: a client that was itself held up
 * must not blame the engine. */
int64_t heartbeat_check(struct heartbeat *heartbeat, struct client *client, uint64_t now_ms);

/* The time from the check at `now_ms` to the next, which is never more than the interval. */
int heartbeat_delay_ms(const struct heartbeat *heartbeat, uint64_t now_ms);

#endif
