/* A device's coming and going. */
#ifndef ENGINE_DEVICES_HEALTH_H
#define ENGINE_DEVICES_HEALTH_H

#include "driver/message.h"
#include "engine/core/engine.h"

/* What its driver says. A device that is not in the site yet takes only its model. */
void health_take(struct engine *engine, struct device *device, const struct message_health *health);

/* No driver speaks for it: it is offline for this reason, and its points are stale. */
void health_lose(struct engine *engine, struct device *device, const char *reason);

/* Fails, in words for a refused command, unless the device is online. */
bool health_check_online(const struct device *device, struct error *error);

#endif
