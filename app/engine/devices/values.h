/* The one place where the value of a point, and how well it is known, change. */
#ifndef ENGINE_DEVICES_VALUES_H
#define ENGINE_DEVICES_VALUES_H

#include "driver/message.h"
#include "engine/core/engine.h"
#include "model/selection.h"

/* Takes checked values for these points, and tells every part that follows them. */
void values_take(struct engine *engine, struct span span, const struct message_values *values);

/* The same for a run of levels, some of which may not have changed. */
void values_take_levels(struct engine *engine, struct span span, const uint8_t *levels,
                        enum point_state known, bool is_news);

/* Shows a running timer on the points; 0 removes it. */
void values_count_down(struct engine *engine, struct span span, uint64_t remaining_ms);

/* Whether steps of a fade have just been sent to the group. */
bool values_are_fading(const struct group *group);

#endif
