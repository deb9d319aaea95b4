/* Write requests from a follower, each of which gets its outcome in a reply. */
#ifndef GATEWAY_FOLLOWER_WRITES_H
#define GATEWAY_FOLLOWER_WRITES_H

#include "gateway/gateway.h"
#include "gateway/topics.h"

/* The follower gets one reply, also when this fails. */
bool follower_writes_handle(struct gateway *gateway, const struct topic_parts *target,
                            const json_t *request, struct error *error);

#endif
