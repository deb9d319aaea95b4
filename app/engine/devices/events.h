/* Presses, holds and releases, on their way to rules, clients and the log. */
#ifndef ENGINE_DEVICES_EVENTS_H
#define ENGINE_DEVICES_EVENTS_H

#include "driver/message.h"
#include "engine/core/engine.h"
#include "model/selection.h"

/* Takes a checked event of one point. */
void events_take(struct engine *engine, struct span point, const struct message_event *event);

/* Presumes the release of each button that is down, for a device whose plugin no longer can. */
void events_end_holds(struct engine *engine, const struct device *device);

#endif
