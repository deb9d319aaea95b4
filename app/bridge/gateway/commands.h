/* Plain commands from any MQTT client: `.../set` and `.../override/set` for a point, and
 * `scene/set`.
 *
 * A payload is never passed to the engine as text. It is parsed into a value and the line is built
 * from that, so a payload cannot smuggle in another command or an option. */
#ifndef GATEWAY_COMMANDS_H
#define GATEWAY_COMMANDS_H

#include "gateway/device_topics.h"
#include "gateway/topics.h"

bool commands_set(struct gateway *gateway, const struct topic_parts *target, const char *payload,
                  uint64_t deadline_ms, struct error *error);

/* The payload is "VALUE", "VALUE for DURATION", or "auto" to end it. */
bool commands_override(struct gateway *gateway, const struct topic_parts *target,
                       const char *payload, uint64_t deadline_ms, struct error *error);

/* The payload is "NAME" or "NAME SECONDS". */
bool commands_recall(struct gateway *gateway, const char *payload, uint64_t deadline_ms,
                     struct error *error);

/* Fails unless [mqtt] has `commands = yes`. */
bool commands_are_allowed(const struct gateway *gateway, struct error *error);

/* Adds "set POINTS VALUE". */
void commands_add_set(struct strings *lines, const struct selection *points, double value);

#endif
