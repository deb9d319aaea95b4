#include "driver/core/acknowledged.h"

#include "base/memory.h"
#include "driver/core/points.h"

#include <math.h>

/* What a register that holds a 32-bit float may lose of a number. */
static const double FLOAT_ERROR = 1e-6;

void acknowledged_mark(const struct job *write)
{
    struct hosted_device *device = write->device;
    const struct message_points points = job_points(write);
    const struct group *group = points_group(device, points.group);
    bool **marks = &device->acknowledged.points[points.group];

    /* A shutter stops by itself. */
    if (!points_fit(device, &points) || group->shape.kind == BOP_KIND_SHUTTER) {
        return;
    }

    if (*marks == NULL) {
        *marks = memory_allocate(group->count, sizeof **marks);
    }
    for (uint32_t i = 0; i < points.count; i++) {
        const struct point *point = &group->points[points.changes[i].index];

        (*marks)[points.changes[i].index] =
            point->known == POINT_CONFIRMED && point->value == points.changes[i].value;
    }
}

void acknowledged_before_turn(const struct job *job)
{
    struct hosted_device *device = job->device;
    const bool is_write = job->kind == JOB_WRITE;

    if (job->kind == JOB_ACTION ||
        (is_write && points_group(device, job->public.group)->shape.tie_count > 0)) {
        acknowledged_forget_all(device);
    }

    bool *marks = is_write ? device->acknowledged.points[job->public.group] : NULL;

    for (uint32_t i = 0; marks != NULL && i < job->batch.count; i++) {
        marks[job->batch.changes[i].index] = false;
    }
}

bool acknowledged_differs(struct hosted_device *device, const struct group *group, uint32_t index,
                          double value)
{
    bool *marks = device->acknowledged.points[group->shape.id];
    const struct point *point = &group->points[index];

    if (marks == NULL || !marks[index]) {
        return false;
    }

    marks[index] = false;
    if (point->known != POINT_CONFIRMED) {
        return false;
    }

    /* A device may round a number to its step. */
    if (group->shape.kind == BOP_KIND_NUMBER) {
        const double step = group->shape.step > 0 ? group->shape.step : 1;

        return fabs(value - point->value) > step / 2 + fabs(value) * FLOAT_ERROR;
    }
    return value != point->value;
}

void acknowledged_forget_all(struct hosted_device *device)
{
    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        free(device->acknowledged.points[id]);
        device->acknowledged.points[id] = NULL;
    }
}
