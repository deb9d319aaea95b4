/* A device's points: checks what the plugin says of them, and tells the engine what has changed. */
#ifndef DRIVER_CORE_POINTS_H
#define DRIVER_CORE_POINTS_H

#include "driver/core/hosted_device.h"

/* The entries of bop_host with these names. */
void points_declare(bop_device *public, const bop_group *declared);
void points_publish(bop_device *public, uint32_t group_id, uint32_t first, const double *values,
                    uint32_t count, uint32_t evidence);
void points_publish_text(bop_device *public, uint32_t group_id, uint32_t index, const char *text,
                         uint32_t evidence);
void points_emit(bop_device *public, uint32_t group_id, uint32_t index, uint32_t event);

/* NULL when the device has none with this id. */
struct group *points_group(const struct hosted_device *device, uint32_t group_id);

/* The group, if it has all these points. Otherwise NULL, and the plugin is reported as at fault;
 * `verb` says what it did with them: "published". */
struct group *points_find(struct hosted_device *device, uint32_t group_id, uint32_t first,
                          uint32_t count, const char *verb);

/* Whether the group still has this layout, and a point with the index `last`. A layout of 0 matches
 * any. If not, indexes that were made earlier may now mean other points. */
bool points_exist(const struct hosted_device *device, uint32_t group_id, uint32_t layout,
                  uint32_t last);

/* The same for the points of a message, of which there must be at least one. */
bool points_fit(const struct hosted_device *device, const struct message_points *points);

/* The same for the points of a job. True for a job that has none. */
bool points_fit_job(const struct job *job);

/* Publishes the changes of a write that has ended, except where `skipped` is true. It may be NULL.
 */
void points_apply(struct hosted_device *device, const struct message_points *points,
                  const bool *skipped, enum bop_evidence evidence);

/* Publishes the levels of a job from fade_step.h. It does nothing for any other job. */
void points_apply_step(const struct job *job, enum bop_evidence evidence);

/* Makes every known point stale. */
void points_mark_stale(struct hosted_device *device);
void points_mark_one_stale(struct hosted_device *device, uint32_t group_id, uint32_t index);

#endif
