/* `watch`: a row for each change and event, until it is cancelled.
 *
 * It starts with the present state of the points that it names. A client that falls behind is given
 * their present state again in place of what it missed, and is told how many events that was. */
#ifndef ENGINE_COMMANDS_WATCH_H
#define ENGINE_COMMANDS_WATCH_H

#include "engine/core/request.h"
#include "language/command.h"

void watch_run(struct request *request, const struct command *command);

/* The values or states of these points have changed. */
void watch_points(struct engine *engine, struct span span);

void watch_event(struct engine *engine, struct span point, const char *event);

/* Its state has changed. Only a watch on the whole site shows that. */
void watch_device(struct engine *engine, const struct device *device);

#endif
