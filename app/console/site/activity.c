#include "console/site/activity.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    PRESS_SHOWN_MS = 600
};

/* Kept by name, since a group can be freed at any time. */
struct group_trends {
    struct group_trends *next;
    struct trend *items;
    uint32_t count;
};

static struct address_text name_of(const struct group *group)
{
    struct address_text name;

    snprintf(name.text, sizeof name.text, "%s.%s", group->device->name, group->shape.name);
    return name;
}

void activity_free(struct activity *activity)
{
    while (activity->trends != NULL) {
        struct group_trends *trends = activity->trends;

        activity->trends = trends->next;
        free(trends->items);
        free(trends);
    }
    map_free(&activity->trends_by_group);
    *activity = (struct activity){0};
}

static struct group_trends *trends_for(struct activity *activity, const struct group *group)
{
    struct group_trends *trends = map_get(&activity->trends_by_group, name_of(group).text);

    if (trends == NULL) {
        trends = memory_allocate(1, sizeof *trends);
        trends->next = activity->trends;
        activity->trends = trends;
        map_put(&activity->trends_by_group, name_of(group).text, trends);
    }
    if (trends->count != group->count) {
        free(trends->items);
        trends->items = memory_allocate(group->count, sizeof *trends->items);
        trends->count = group->count;
    }
    return trends;
}

static void add_reading(struct trend *trend, double value)
{
    const float reading = (float)fmax(fmin(value, FLT_MAX), -FLT_MAX);

    if (trend->count > 0 && trend->readings[trend->count - 1] == reading) {
        return;
    }
    if (trend->count == ACTIVITY_TREND_LENGTH) {
        memmove(trend->readings, trend->readings + 1, --trend->count * sizeof reading);
    }
    trend->readings[trend->count++] = reading;
}

void activity_sample(struct activity *activity, struct span span)
{
    if (span.group == NULL || span.group->shape.kind != BOP_KIND_SENSOR) {
        return;
    }

    struct group_trends *trends = trends_for(activity, span.group);
    for (uint32_t index = span.first; index < span.first + span.count; index++) {
        if (span.group->points[index].known == POINT_CONFIRMED) {
            add_reading(&trends->items[index], span.group->points[index].value);
        }
    }
}

const struct trend *activity_trend(const struct activity *activity, const struct group *group,
                                   uint32_t index)
{
    const struct group_trends *trends = map_get(&activity->trends_by_group, name_of(group).text);

    if (trends == NULL || trends->count != group->count || trends->items[index].count == 0) {
        return NULL;
    }
    return &trends->items[index];
}

void activity_press(struct activity *activity, const char *point)
{
    struct press *press = &activity->presses[activity->next_press++ % ACTIVITY_MAX_PRESSES];

    text_store(press->point.text, sizeof press->point.text, point);
    press->until_ms = clock_steady_ms() + PRESS_SHOWN_MS;
}

int64_t activity_press_left_ms(const struct activity *activity, const struct group *group,
                               uint32_t index)
{
    const uint64_t now = clock_steady_ms();

    for (size_t i = 0; i < ACTIVITY_MAX_PRESSES; i++) {
        const struct press *press = &activity->presses[i];

        if (press->until_ms > now && text_equal(press->point.text, address_of(group, index).text)) {
            return (int64_t)(press->until_ms - now);
        }
    }
    return 0;
}
