/* `debounce =` in [points]: hides the bounces of a contact or button from the rest of the engine.
 *
 * A contact's change counts once it has lasted that long. A button's first change counts at once,
 * since a tap can be shorter than any such time, and the next only when it has been still. */
#ifndef ENGINE_DEVICES_DEBOUNCE_H
#define ENGINE_DEVICES_DEBOUNCE_H

#include "driver/message.h"
#include "engine/core/notices.h"

extern const struct listener debounce_listener;

/* Gives a point its time, if it is a contact or button. debounce_withdraw takes it away again. */
void debounce_add(struct group *group, uint32_t index, double seconds);
void debounce_withdraw(struct group *group);

/* These pass a driver's reports on to values_take and events_take, at once or later. */
void debounce_take_values(struct engine *engine, struct span span,
                          const struct message_values *values);
void debounce_take_event(struct engine *engine, struct span point,
                         const struct message_event *event);

#endif
