/* Commands from anyone on the broker: a value for a point, or a scene.
 *
 * No payload is passed on as text. It is read into a value, and the line is written from that, so
 * nothing can be run but what is written here. */
#ifndef GATEWAY_COMMANDS_H
#define GATEWAY_COMMANDS_H

#include "gateway/device_topics.h"
#include "gateway/topics.h"

bool commands_set(struct gateway *gateway, const struct topic_parts *asked, const char *payload,
                  struct error *error);

/* The payload is "NAME" or "NAME SECONDS". */
bool commands_recall(struct gateway *gateway, const char *payload, struct error *error);

/* Fails unless the site takes commands. */
bool commands_are_allowed(const struct gateway *gateway, struct error *error);

/* Adds "set POINTS VALUE". */
void commands_add_set(struct strings *lines, const struct selection *points, double value);

#endif
