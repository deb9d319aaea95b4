/* The last commanded values of write-only points and of devices with `restore = yes`.
 *
 * They are kept by name and number, so they outlast a reload, and are saved to outputs.json soon
 * after they change. They follow orders and reports by themselves. */
#ifndef ENGINE_OUTPUT_LAST_VALUES_H
#define ENGINE_OUTPUT_LAST_VALUES_H

#include "driver/message.h"
#include "engine/core/notices.h"

extern const struct listener last_values_listener;

/* Whether the group's values are kept at all. The calls below do nothing for other groups. */
bool last_values_are_kept(const struct group *group);

void last_values_remember(struct engine *engine, struct group *group, uint32_t index, double value);
void last_values_remember_step(struct engine *engine, struct group *group,
                               const struct message_levels *step);

/* Has them saved without the usual delay, as a switch that goes off always is. */
void last_values_save_now(struct engine *engine, const struct group *group);

/* An action has succeeded, so what these points are now replaces any value that they had. */
void last_values_renew(struct engine *engine, struct span span);

/* A command may have changed these points, so the switches that are tied to them are not restored:
 * a relay must not start a shutter again that was stopped since. */
void last_values_forget_tied(struct engine *engine, struct span span);

/* For a group whose values are kept. False when nothing that the point could take was commanded. */
bool last_values_recall(struct engine *engine, struct group *group, uint32_t index, double *value);

/* For a group whose values are not kept: any from before must not return if they are kept again. */
void last_values_forget(struct engine *engine, const struct group *group);

#endif
