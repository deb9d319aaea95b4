#include "engine/devices/values.h"

#include "base/clock.h"
#include "engine/clients/feed.h"
#include "engine/commands/watch.h"
#include "engine/desk/desk.h"
#include "engine/devices/records.h"
#include "engine/devices/scaling.h"
#include "engine/output/last_values.h"
#include "engine/output/pulse.h"

enum {
    FADE_ECHO_MS = 2000 /* how long after a step a device may still be reporting it */
};

bool values_are_fading(const struct engine *engine, const struct group *group)
{
    const uint64_t last_step_ms = group_record_of(group)->last_step_ms;

    return last_step_ms != 0 && uv_now(engine->loop) - last_step_ms < FADE_ECHO_MS;
}

static uint16_t author_of_change(const struct engine *engine, const struct group *group,
                                 const struct point *point)
{
    const struct group_record *kept = group_record_of(group);

    if (point_has(point, POINT_COMMANDED) || values_are_fading(engine, group)) {
        return point->author;
    }
    return kept->actions > 0 ? kept->action_author : 0;
}

static void take_known(struct engine *engine, struct span span, const struct message_values *values)
{
    struct group *group = span.group;
    const int64_t now_ms = clock_wall_ms();
    const bool is_commanded =
        group_record_of(group)->actions > 0 ||
        (values->known == POINT_ASSUMED && group_has(group, BOP_GROUP_WRITE_ONLY));

    for (uint32_t i = 0; i < span.count; i++) {
        const uint32_t index = span.first + i;
        struct point *point = &group->points[index];
        const double value = scaling_convert(group, index, values->values[i]);

        if (point->known == POINT_UNKNOWN || value != point->value) {
            point->author = author_of_change(engine, group, point);
        }
        point->value = value;
        point->known = (uint8_t)values->known;
        point->since_ms = now_ms;

        if (is_commanded) {
            last_values_remember(engine, group, index, value);
        }
    }
}

static void take_lost(struct span span, const struct message_values *values)
{
    const int64_t heard_ms = clock_wall_ms() - (int64_t)(values->silent_ms & INT32_MAX);

    for (uint32_t i = 0; i < span.count; i++) {
        struct point *point = &span.group->points[span.first + i];

        if (point->known != POINT_UNKNOWN && point->known != values->known) {
            point->known = (uint8_t)values->known;
            point->since_ms = heard_ms;
        }
    }
}

void values_take(struct engine *engine, struct span span, const struct message_values *values)
{
    if (values->values != NULL) {
        take_known(engine, span, values);
    } else {
        take_lost(span, values);
    }

    /* Only its plugin can make a write-only point unknown again: it has stopped driving it. */
    if (values->known == POINT_UNKNOWN && group_has(span.group, BOP_GROUP_WRITE_ONLY)) {
        last_values_forget_points(engine, span);
    }

    feed_touch_values(engine, span);

    /* A button's news is told by the event that follows. */
    if (span.group->shape.kind != BOP_KIND_BUTTON || !values->is_news) {
        watch_points(engine, span);
    }

    pulse_notice(engine, span, values->is_news);
    desk_values(engine->desk, span, values->is_news);
    scaling_check_alarms(engine, span);
}

void values_count_down(struct engine *engine, struct span span, uint64_t remaining_ms)
{
    const int64_t ends_ms = remaining_ms > 0 ? clock_wall_ms() + (int64_t)remaining_ms : 0;
    const uint64_t steady_ms = remaining_ms > 0 ? clock_steady_ms() + remaining_ms : 0;

    for (uint32_t index = span.first; index < span_end(span); index++) {
        struct point *point = &span.group->points[index];

        if (point_read_details(point)->timer_ends_ms != ends_ms) {
            point_details(point)->timer_ends_ms = ends_ms;
            point_details(point)->timer_steady_ms = steady_ms;
            feed_touch_details(engine, (struct span){span.group, index, 1});
        }
    }
}
