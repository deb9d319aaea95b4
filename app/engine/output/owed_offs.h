/* Delivers the offs that are owed: when each is due, and again whenever it may have a better
 * chance. One that is overdue and cannot be delivered raises an alarm that names its points. */
#ifndef ENGINE_OUTPUT_OWED_OFFS_H
#define ENGINE_OUTPUT_OWED_OFFS_H

#include "engine/output/owed.h"

extern const struct listener owed_offs_listener;

/* Sees to an entry that is new, or whose due time has changed, in a later turn of the loop. */
void owed_offs_schedule(struct owed *entry);

/* The same for all that are neither waiting for their time nor busy. */
void owed_offs_schedule_idle(struct engine *engine);

/* The address of some points whose pulse cannot end without the device's link, or NULL. */
const char *owed_offs_pulse_on(const struct engine *engine, const struct device *device);

#endif
