/* Pulses: on, and off again after a time that the device keeps if it can, and else the engine. */
#ifndef ENGINE_OUTPUT_PULSE_H
#define ENGINE_OUTPUT_PULSE_H

#include "engine/core/request.h"
#include "model/selection.h"

/* Guarded like switching on. The request ends when the points are on. */
void pulse_start(struct request *request, const struct selection *points, double seconds);

/* A later command is about to take the points over, so the engine will not switch them off. */
void pulse_yield(const struct request *request, struct span span);

/* How that command went on one device. If it failed, the pulses that yielded to it go on. */
void pulse_settle_yielded(const struct request *request, const struct device *device,
                          bool succeeded);

/* Whether a pulse on the point may not be over. */
bool pulse_holds(const struct engine *engine, const struct group *group, uint32_t index);

/* The address of some points whose pulse cannot end without the device's link, or NULL. */
const char *pulse_needing(const struct engine *engine, const struct device *device);

/* Whether the point is a switch that a pulse, or a timer in its device, is going to switch off.
 * What keeps a value for later counts it as off, since nothing would end it the next time. */
bool pulse_is_timed(const struct engine *engine, const struct group *group, uint32_t index);

/* These points have changed, which may end a pulse that their device times, or one that could not
 * be switched off. */
void pulse_notice(struct engine *engine, struct span span, bool is_news);

/* Switches off now whatever the engine is timing. True while some of that is on its way. */
bool pulse_wind_up(struct engine *engine);

/* Forgets them all. No order may be left. */
void pulse_free_all(struct engine *engine);

#endif
