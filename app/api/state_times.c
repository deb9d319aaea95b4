/* The part of state.h that follows a wall clock that has been set. */
#include "api/state.h"

/* A time of 0 stands for none. */
static void shift(int64_t *time_ms, int64_t shift_ms)
{
    if (*time_ms != 0) {
        *time_ms += shift_ms;
    }
}

static void shift_group(struct group *group, int64_t shift_ms)
{
    for (uint32_t i = 0; i < group->count; i++) {
        struct point *point = &group->points[i];

        shift(&point->since_ms, shift_ms);
        if (point->details != NULL) {
            shift(&point->details->timer_ends_ms, shift_ms);
            shift(&point->details->override_ends_ms, shift_ms);
        }
    }
}

void state_shift_times(struct site *site, int64_t shift_ms)
{
    for (size_t d = 0; d < site->device_count; d++) {
        struct device *device = site->devices[d];

        shift(&device->since_ms, shift_ms);
        for (size_t g = 0; g < device->group_count; g++) {
            shift_group(device->groups[g], shift_ms);
        }
    }

    for (size_t i = 0; i < site->alarm_count; i++) {
        shift(&site->alarms[i].since_ms, shift_ms);
    }
    for (size_t i = 0; i < site->desk.cue_list_count; i++) {
        shift(&site->desk.cue_lists[i].started_ms, shift_ms);
        shift(&site->desk.cue_lists[i].paused_ms, shift_ms);
    }
}
