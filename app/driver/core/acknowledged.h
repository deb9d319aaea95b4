/* Writes that a device has acknowledged and no reading has yet borne out: the source of
 * MESSAGE_CONTRADICTED. */
#ifndef DRIVER_CORE_ACKNOWLEDGED_H
#define DRIVER_CORE_ACKNOWLEDGED_H

#include "driver/core/job.h"

struct acknowledged {
    bool *points[BOP_MAX_GROUPS]; /* by group id, a mark for each point; NULL for no marks */
};

/* A write has been confirmed, and its values are published. */
void acknowledged_mark(const struct job *write);

/* The job is about to have a turn. Forgets the marks of the points that it may change. */
void acknowledged_before_turn(const struct job *job);

/* The plugin is publishing a point, which still has its old value. Clears its mark, and returns
 * whether `value` differs from what was acknowledged. */
bool acknowledged_differs(struct hosted_device *device, const struct group *group, uint32_t index,
                          double value);

void acknowledged_forget_all(struct hosted_device *device);

#endif
