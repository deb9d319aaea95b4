/* What Home Assistant is told: which points become entities, and of which platform. */
#ifndef GATEWAY_ENTITIES_H
#define GATEWAY_ENTITIES_H

#include "gateway/device_topics.h"

/* Sets `is_entity` and `is_light` for each point. True when the lights are not the same as before.
 */
bool entities_choose(const struct device_topics *topics, struct published_group *published);

/* Publishes the device's config, or that of the site's scenes, if it has changed. */
void entities_announce(struct device_topics *topics);
void entities_announce_scenes(struct gateway *gateway);

#endif
