#include "driver/core/acknowledged.h"

#include "base/memory.h"
#include "driver/core/points.h"

#include <math.h>

/* What a register that holds a 32-bit float may lose of a number. */
static const double FLOAT_ERROR = 1e-6;

void acknowledged_mark(const struct job *write)
{
    struct node *node = write->node;
    const struct message_points points = job_points(write);
    const struct group *group = points_group(node, points.group);
    bool **marks = &node->acknowledged.points[points.group];

    /* A shutter stops by itself. */
    if (!points_fit(node, &points) || group->shape.kind == BOP_KIND_SHUTTER) {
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
    struct node *node = job->node;
    const bool is_write = job->kind == JOB_WRITE;

    if (job->kind == JOB_ACTION ||
        (is_write && points_group(node, job->public.group)->shape.tie_count > 0)) {
        acknowledged_forget_all(node);
    }

    bool *marks = is_write ? node->acknowledged.points[job->public.group] : NULL;

    for (uint32_t i = 0; marks != NULL && i < job->batch.count; i++) {
        marks[job->batch.changes[i].index] = false;
    }
}

bool acknowledged_differs(struct node *node, const struct group *group, uint32_t index,
                          double value)
{
    bool *marks = node->acknowledged.points[group->shape.id];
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

void acknowledged_forget_all(struct node *node)
{
    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        free(node->acknowledged.points[id]);
        node->acknowledged.points[id] = NULL;
    }
}
