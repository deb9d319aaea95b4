/* What Home Assistant is told: which points become entities, and of which platform. */
#ifndef GATEWAY_ENTITIES_H
#define GATEWAY_ENTITIES_H

#include "gateway/device_topics.h"

void entities_announce(struct device_topics *topics);
void entities_announce_scenes(struct gateway *gateway);

#endif
