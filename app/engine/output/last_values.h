/* The last commanded values of write-only points and of devices with `restore = yes`.
 *
 * They are kept by name and number, so they outlast a reload, and are saved to the state folder
 * on another thread soon after they change. */
#ifndef ENGINE_OUTPUT_LAST_VALUES_H
#define ENGINE_OUTPUT_LAST_VALUES_H

#include "engine/engine.h"
#include "model/selection.h"

/* A damaged file is set aside, and a newer one left untouched. Both raise an alarm. */
struct last_values *last_values_open(struct engine *engine);

/* Saves what has changed. No work may be under way on another thread. Accepts NULL. */
void last_values_close(struct last_values *outputs);

/* Whether the group's values are kept at all. */
bool last_values_are_kept(const struct group *group);

/* Does nothing for a group whose values are not kept. */
void last_values_remember(struct engine *engine, struct group *group, uint32_t index, double value);

/* A command for this value may or may not have been carried out. A point that can be read is then
 * not restored to any other. */
void last_values_doubt(struct engine *engine, struct group *group, uint32_t index, double value);

/* An action has succeeded, so what these points are now replaces any value that they had. */
void last_values_renew(struct engine *engine, struct span span);

/* A command may have changed these points, so the switches that are tied to them are not restored:
 * a relay must not start a shutter again that was stopped since. */
void last_values_forget_tied(struct engine *engine, struct span span);

/* False when nothing that the point could take was ever commanded. */
bool last_values_recall(struct engine *engine, struct group *group, uint32_t index, double *value);

/* For a group whose values are not kept: any from before must not return if they are kept again. */
void last_values_forget(struct engine *engine, const struct group *group);

/* As if these points had never been commanded. Their group's values must be kept. */
void last_values_forget_points(struct engine *engine, struct span span);

/* Forgets the devices that are gone. */
void last_values_prune(struct engine *engine);

#endif
