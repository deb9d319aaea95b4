/* What the site file does with a reading: its scale and unit, the codes that mean "no value", and
 * the alarms that it raises. */
#ifndef ENGINE_DEVICES_SCALING_H
#define ENGINE_DEVICES_SCALING_H

#include "config/site_file.h"
#include "engine/core/engine.h"
#include "model/selection.h"

/* Adds what a [points] section says to what earlier ones did. A key that does not fit the
 * point's kind is passed over. */
void scaling_add(struct group *group, uint32_t index, const struct site_points *section);

/* Puts the sections in force, once all are added. */
void scaling_apply(struct engine *engine, struct group *group);

/* Gives the group's readings back as the device reported them, and forgets the sections. */
void scaling_withdraw(struct group *group);

/* For a site that is only being tried, so that its rules and scenes are checked against the ranges
 * of scaled numbers. Add each section, and then finish. */
void scaling_add_to_trial(const struct selection *points, const struct site_points *section);
void scaling_finish_trial(struct site *trial);

/* Fails when one of the section's keys fits none of these points. `*line` is that key's. */
bool scaling_check(const struct site_points *section, const struct selection *points,
                   unsigned *line, struct error *error);

/* From the device's value to the site's, and back. */
double scaling_convert(const struct group *group, uint32_t index, double reading);
double scaling_revert(const struct group *group, uint32_t index, double value);

/* Around a report. A point whose reading is `invalid` is unknown, but keeps that reading and its
 * state: the driver says nothing more until they change, and a reload may make it valid. Hiding
 * returns whether any is invalid. */
void scaling_reveal_invalid(struct span span);
bool scaling_hide_invalid(struct span span);

/* Raises and clears alarms by the points' present values. A stale value does neither. */
void scaling_check_alarms(struct engine *engine, struct span span);

#endif
