/* What is on its way to the broker. A retained topic waits with its newest payload only, so a slow
 * or absent broker costs no more than one entry for each topic. */
#ifndef GATEWAY_OUTBOX_H
#define GATEWAY_OUTBOX_H

#include "gateway/io.h"

#include <jansson.h>

struct outbox {
    const struct gateway_io *io;
    json_t *waiting; /* payloads by topic, the oldest first */
    bool is_open;
};

/* "" clears the topic. */
void outbox_retain(struct outbox *outbox, const char *topic, const char *payload);

/* Sends at once, not retained, and releases the message. Without a broker it is dropped. */
void outbox_send(struct outbox *outbox, const char *topic, json_t *message);

/* Sends as much as the broker takes now. True when nothing is left. */
bool outbox_drain(struct outbox *outbox);

#endif
