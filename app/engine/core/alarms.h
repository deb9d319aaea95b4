/* Alarms: each stays in the site until its cause has gone and someone has acknowledged it. */
#ifndef ENGINE_CORE_ALARMS_H
#define ENGINE_CORE_ALARMS_H

#include "engine/core/engine.h"

/* Raises the subject's alarm and logs that. While it is active, only its text is replaced. */
__attribute__((format(printf, 3, 4))) void alarms_raise(struct engine *engine, const char *subject,
                                                        const char *format, ...);

/* Raises and clears it at once, for a cause that is over or that nothing will report the end of. It
 * stays until it is acknowledged. */
__attribute__((format(printf, 3, 4))) void
alarms_raise_momentary(struct engine *engine, const char *subject, const char *format, ...);

/* The cause has gone. Does nothing when the subject has no active alarm. */
void alarms_clear(struct engine *engine, const char *subject);

/* Raises or clears the alarm of a device, by its state. The change of state is logged elsewhere. */
void alarms_follow_device(struct engine *engine, const struct device *device);

/* Drops the alarms of a device and of its points. */
void alarms_forget_device(struct engine *engine, const char *name);

/* The device that is the subject, or whose point is. NULL for any other subject. */
const struct device *alarms_device_of(const struct site *site, const char *subject);

/* For an alarm that was up before a restart or a reload, and is not up now: whether it is too early
 * to say that its cause has gone. */
bool alarms_may_return(const struct engine *engine, const char *subject);

/* Acknowledges the subject's alarm, or all for NULL. Returns how many were waiting for that. */
size_t alarms_acknowledge(struct engine *engine, const char *subject);

#endif
