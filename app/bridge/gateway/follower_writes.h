/* Commands from a follower, which waits to hear how they end. */
#ifndef GATEWAY_FOLLOWER_WRITES_H
#define GATEWAY_FOLLOWER_WRITES_H

#include "gateway/gateway.h"
#include "gateway/topics.h"

/* The follower gets one reply, also when this fails. */
bool writes_take(struct gateway *gateway, const struct topic_parts *asked, const json_t *request,
                 struct error *error);

#endif
