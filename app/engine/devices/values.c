#include "engine/devices/values.h"

#include "base/clock.h"
#include "engine/core/notices.h"
#include "engine/devices/causes.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/records.h"
#include "engine/devices/scaling.h"

enum {
    FADE_ECHO_MS = 2000, /* how long after a step a device may still be reporting it */
    LONGEST_RUN = 512,   /* of levels in one notice, so that listeners find them in the cache */
};

bool values_are_fading(const struct group *group)
{
    const uint64_t last_step_ms = group_record_of(group)->last_step_ms;

    return last_step_ms != 0 && clock_steady_ms() - last_step_ms < FADE_ECHO_MS;
}

static uint16_t author_of_change(const struct group *group, const struct point *point)
{
    const struct group_record *kept = group_record_of(group);

    if (point_has(point, POINT_COMMANDED | POINT_ATTRIBUTE) || values_are_fading(group)) {
        return point->author;
    }
    return kept->actions > 0 ? kept->action_author : 0;
}

static void take_known(struct span span, const struct message_values *values)
{
    struct group *group = span.group;
    const int64_t now_ms = clock_wall_ms();

    for (uint32_t i = 0; i < span.count; i++) {
        const uint32_t index = span.first + i;
        struct point *point = &group->points[index];
        const double value = scaling_convert(group, index, values->values[i]);

        if (point->known == POINT_UNKNOWN || value != point->value) {
            point->author = author_of_change(group, point);
        }
        point->value = value;
        point->known = (uint8_t)values->known;
        point->since_ms = now_ms;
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

static void announce(struct engine *engine, struct span span, struct value_report report)
{
    stamp_values(engine, span);
    scaling_check_alarms(engine, span);
    NOTIFY(values, engine, span, &report);
}

void values_take(struct engine *engine, struct span span, const struct message_values *values)
{
    scaling_reveal_invalid(span);
    if (values->values != NULL) {
        take_known(span, values);
    } else {
        take_lost(span, values);
    }

    /* Points with invalid readings among them no longer share one state. */
    const bool has_invalid = scaling_hide_invalid(span);
    const uint32_t each = has_invalid ? 1 : span.count;

    for (uint32_t index = span.first; index < span_end(span); index += each) {
        const uint32_t known = has_invalid ? span.group->points[index].known : values->known;

        announce(engine, (struct span){span.group, index, each},
                 (struct value_report){(enum point_state)known, values->is_news});
    }
}

void values_take_levels(struct engine *engine, struct span span, const uint8_t *levels,
                        enum point_state known, bool is_news)
{
    const bool is_fading = values_are_fading(span.group);
    const int64_t now_ms = clock_wall_ms();
    struct point *points = &span.group->points[span.first];

    for (uint32_t i = 0; i < span.count;) {
        const uint32_t first = i;
        const uint32_t end = span.count - first > LONGEST_RUN ? first + LONGEST_RUN : span.count;

        for (; i < end && (points[i].value != levels[i] || points[i].known != known); i++) {
            if (!is_fading && points[i].value != levels[i]) {
                points[i].author = author_of_change(span.group, &points[i]);
            }
            points[i].value = levels[i];
            points[i].known = (uint8_t)known;
            points[i].since_ms = now_ms;
        }

        if (i > first) {
            announce(engine, (struct span){span.group, span.first + first, i - first},
                     (struct value_report){known, is_news});
        } else {
            i++;
        }
    }
}

void values_count_down(struct engine *engine, struct span span, uint64_t remaining_ms)
{
    const int64_t ends_ms = remaining_ms > 0 ? clock_wall_ms() + (int64_t)remaining_ms : 0;
    const uint64_t steady_ms = remaining_ms > 0 ? clock_steady_ms() + remaining_ms : 0;

    for (uint32_t index = span.first; index < span_end(span); index++) {
        struct point *point = &span.group->points[index];

        if (remaining_ms > 0) {
            causes_note_timer((struct span){span.group, index, 1}, ends_ms);
        }
        if (point_read_details(point)->timer_ends_ms != ends_ms) {
            point_details(point)->timer_ends_ms = ends_ms;
            point_details(point)->timer_steady_ms = steady_ms;
            stamp_details(engine, (struct span){span.group, index, 1});
        }
    }
}
