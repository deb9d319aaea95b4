/* What Home Assistant is told: which points become entities, and of which platform. */
#ifndef GATEWAY_ENTITIES_H
#define GATEWAY_ENTITIES_H

#include "gateway/device_topics.h"

/* Sets `is_entity`, `is_light` and `has_override_entity` for each point. True when either of the
 * last two has changed, and with it the topics. */
bool entities_choose(const struct device_topics *topics, struct published_group *published);

/* Publishes the device's config, or that of the site's scenes, if it has changed. */
void entities_announce(struct device_topics *topics);
void entities_announce_scenes(struct gateway *gateway);

#endif
