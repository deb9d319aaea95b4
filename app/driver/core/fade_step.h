/* A fade step that stays runs of bytes all the way to the plugin; see <boardop/levels.h>.
 *
 * It is a write job whose batch has `levels` in place of changes. */
#ifndef DRIVER_CORE_FADE_STEP_H
#define DRIVER_CORE_FADE_STEP_H

#include "driver/core/hosted_device.h"

/* Whether the plugin takes the steps of this level group so. */
bool fade_step_is_taken(const struct hosted_device *device, const struct group *group);

/* Queues a step whose points exist, or merges it into one that is waiting. */
void fade_step_queue(struct hosted_device *device, const struct message_levels *step);

#endif
