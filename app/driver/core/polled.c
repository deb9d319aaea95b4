#include "driver/core/polled.h"

#include "base/memory.h"
#include "driver/core/points.h"

/* A mark counts up from FRESH with each time-out. A poll may time out after reading the point. */
enum {
    FRESH = 1,
    STALE = FRESH + 3,
};

void polled_note(struct hosted_device *device, const struct group *group, uint32_t first,
                 uint32_t count, bool is_poll)
{
    uint8_t **marks = &device->polled.points[group->shape.id];

    if (*marks == NULL && is_poll) {
        *marks = memory_allocate(group->count, sizeof **marks);
    }
    for (uint32_t index = first; *marks != NULL && index < first + count; index++) {
        (*marks)[index] = is_poll || (*marks)[index] != 0 ? FRESH : 0;
    }
}

static void age_group(struct hosted_device *device, const struct group *group, uint8_t *marks)
{
    for (uint32_t index = 0; index < group->count; index++) {
        if (marks[index] != 0 && ++marks[index] == STALE) {
            marks[index] = 0;
            points_mark_one_stale(device, group->shape.id, index);
        }
    }
}

void polled_count_timeout(struct hosted_device *device)
{
    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        if (device->polled.points[id] != NULL) {
            age_group(device, device->groups[id], device->polled.points[id]);
        }
    }
}

void polled_forget_all(struct hosted_device *device)
{
    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        free(device->polled.points[id]);
        device->polled.points[id] = NULL;
    }
}