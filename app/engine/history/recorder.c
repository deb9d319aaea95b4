#include "engine/history/recorder.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/devices/causes.h"
#include "engine/devices/policy.h"
#include "engine/devices/values.h"
#include "engine/history/history.h"
#include "model/address.h"

#include <math.h>
#include <string.h>

#define GONE "it was no longer recorded"

#define USUAL_DEAD_BAND 0.001 /* of a reading's range */
#define ROUNDING 1e-9         /* so that 21.3 - 21.2 reaches a dead band of 0.1 */

/* A point's `history` key in the site file. */
enum recording_choice {
    RECORDED_AS_USUAL,
    RECORDED_ALWAYS,
    RECORDED_NEVER,
};

/* What was last recorded of a point. */
struct last_recorded {
    double value;
    int64_t time_ms;
    uint8_t state; /* enum point_state */
};

struct point_settings {
    double dead_band;
    bool has_dead_band;
    uint8_t choice; /* enum choice_of_site */
};

/* One block, so that the group's record can free it. What a large group does not use of it is never
 * touched, and so takes no memory. */
struct group_history {
    bool is_moving;    /* some of its levels are not at rest */
    bool has_settings; /* so a point_settings for each point follows `recorded` */
    struct last_recorded recorded[];
};

struct set_aside {
    char *address;
    uint32_t kind;
    struct last_recorded last;
};

static struct group_history *history_of(const struct group *group)
{
    struct group_record *record = group_record_of(group);

    if (record->history == NULL) {
        record->history = memory_allocate(1, sizeof *record->history +
                                                 group->count * sizeof(struct last_recorded));
    }
    return record->history;
}

/* Only with `has_settings`. */
static struct point_settings *settings_of(const struct group *group)
{
    return (struct point_settings *)&history_of(group)->recorded[group->count];
}

static void add_settings(const struct group *group)
{
    const size_t size = sizeof(struct group_history) + group->count * sizeof(struct last_recorded);
    const size_t added = group->count * sizeof(struct point_settings);
    struct group_history *history = memory_resize(history_of(group), size + added, 1);

    memset((char *)history + size, 0, added);
    history->has_settings = true;
    group_record_of(group)->history = history;
}

static bool is_live(uint8_t state)
{
    return state == POINT_CONFIRMED || state == POINT_ASSUMED;
}

bool recorder_is_reading(const struct group *group)
{
    const uint32_t kind = group->shape.kind;

    return kind == BOP_KIND_SENSOR || ((kind == BOP_KIND_NUMBER || kind == BOP_KIND_LEVEL) &&
                                       !group_has(group, BOP_GROUP_WRITABLE));
}

static bool is_large(const struct group *group)
{
    return group->shape.kind == BOP_KIND_LEVEL && group->count > HISTORY_MAX_LEVELS;
}

static bool covers(const struct group *group, const struct group_history *history, uint32_t index)
{
    const struct point_details *details = group->points[index].details;

    if (history->has_settings && settings_of(group)[index].choice != RECORDED_AS_USUAL) {
        return settings_of(group)[index].choice == RECORDED_ALWAYS;
    }
    return !is_large(group) || (details != NULL && details->label != NULL);
}

bool recorder_covers(const struct group *group, uint32_t index)
{
    return covers(group, history_of(group), index);
}

static double dead_band_of(const struct group *group, uint32_t index)
{
    static const struct point_settings none;
    const struct point_settings *setting =
        history_of(group)->has_settings ? &settings_of(group)[index] : &none;
    const struct point_details *details = point_read_details(&group->points[index]);

    if (setting->has_dead_band || group->shape.kind != BOP_KIND_SENSOR) {
        return setting->dead_band;
    }
    return USUAL_DEAD_BAND * fabs(details->maximum != details->minimum
                                      ? details->maximum - details->minimum
                                      : group->shape.maximum - group->shape.minimum);
}

static bool has_changed(const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const struct last_recorded *last = &history_of(group)->recorded[index];

    if (!point_is_live(point) || !is_live(last->state)) {
        return point_is_live(point) || is_live(last->state);
    }
    if (point->known != last->state || point->value == last->value) {
        return point->known != last->state;
    }
    return !recorder_is_reading(group) ||
           fabs(point->value - last->value) >= dead_band_of(group, index) * (1 - ROUNDING);
}

/* After a gap nobody knows who made a value, unless a command has just done so. */
static bool is_found(const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const struct last_recorded *last = &history_of(group)->recorded[index];

    return !is_live(last->state) && !point_has(point, POINT_COMMANDED) &&
           !causes_is_since(group, index, last->time_ms);
}

static void record(struct recorder *recorder, const struct group *group, uint32_t index,
                   int64_t time_ms)
{
    const struct point *point = &group->points[index];
    const struct address_text address = address_of(group, index);
    struct last_recorded *last = &history_of(group)->recorded[index];
    struct history_change change = {
        .address = address.text,
        .kind = group->shape.kind,
        .is_reading = recorder_is_reading(group),
        .time_ms = time_ms > last->time_ms ? time_ms : last->time_ms,
        .state = (enum point_state)point->known,
        .value = point->value,
    };

    if (point_is_live(point) && group->shape.kind == BOP_KIND_TEXT) {
        change.causes = point_read_details(point)->text;
    } else if (point_is_live(point) && !change.is_reading) {
        const bool was_found = is_found(group, index);

        change.by = was_found ? NULL : site_author(recorder->engine->site, point->author);
        change.causes = was_found ? HISTORY_FOUND : causes_of(group, index);
    }

    history_batch_add(&recorder->batch, &change);
    recorder->has_switching |= !change.is_reading;
    *last = (struct last_recorded){point->value, change.time_ms, point->known};
}

static void mark_moving(struct recorder *recorder, const struct group *group)
{
    history_of(group)->is_moving = true;
    recorder->has_moving_levels = true;
}

/* A level that has reached what its command asked for needs no time to show that it rests. */
static bool has_arrived(const struct point *point)
{
    return point_has(point, POINT_COMMANDED) && !point_has(point, POINT_FADING) &&
           point->value == point->target;
}

void recorder_take(struct recorder *recorder, struct span span)
{
    const struct group *group = span.group;
    const struct group_history *history = history_of(group);

    /* The steps of a fade come 44 times a second, for every universe. */
    if (is_large(group) && values_are_fading(group)) {
        mark_moving(recorder, group);
        return;
    }

    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct point *point = &group->points[index];

        if (!covers(group, history, index) || !has_changed(group, index)) {
            continue;
        }

        if (!group_is_level_output(group) || !point_is_live(point) || has_arrived(point) ||
            (!is_live(history->recorded[index].state) && !point_has(point, POINT_FADING))) {
            record(recorder, group, index, point->since_ms);
        } else {
            mark_moving(recorder, group);
        }
    }
}

static void settle_group(struct recorder *recorder, const struct group *group, bool is_final)
{
    struct group_history *history = history_of(group);
    const int64_t now_ms = clock_wall_ms();
    const bool must_wait = !is_final || values_are_fading(group);

    history->is_moving = false;
    for (uint32_t index = 0; index < group->count; index++) {
        const struct point *point = &group->points[index];

        if (!covers(group, history, index) || !has_changed(group, index)) {
            continue;
        }

        if (point_has(point, POINT_FADING | POINT_FROM_EFFECT) ||
            (must_wait && llabs(now_ms - point->since_ms) < RECORDER_REST_MS)) {
            mark_moving(recorder, group);
        } else {
            record(recorder, group, index, point->since_ms);
        }
    }
}

static bool is_moving(const struct group *group)
{
    return group_record_of(group)->history != NULL && history_of(group)->is_moving;
}

void recorder_settle(struct recorder *recorder, bool is_final)
{
    struct selection groups = {0};

    if (recorder->has_moving_levels) {
        records_select_groups(recorder->engine, is_moving, &groups);
    }

    recorder->has_moving_levels = false;
    for (size_t i = 0; i < groups.span_count; i++) {
        settle_group(recorder, groups.spans[i].group, is_final);
    }
    selection_free(&groups);
}

/* --- When the site changes --- */

static void drop_history(const struct group *group)
{
    free(group_record_of(group)->history);
    group_record_of(group)->history = NULL;
}

void recorder_leave(struct recorder *recorder, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        const struct group *group = device->groups[i];
        const struct group_history *history = group_record_of(group)->history;

        for (uint32_t index = 0; history != NULL && index < group->count; index++) {
            if (history->recorded[index].time_ms != 0) {
                *ARRAY_APPEND(recorder->aside, recorder->aside_count) =
                    (struct set_aside){text_copy(address_of(group, index).text), group->shape.kind,
                                       history->recorded[index]};
            }
        }
        drop_history(group);
    }
}

static void apply_section(const struct walk *at, const struct site_points *section)
{
    if (!history_of(at->group)->has_settings) {
        add_settings(at->group);
    }

    struct point_settings *setting = &settings_of(at->group)[at->index];

    if (section->history.line != 0) {
        setting->choice = section->history.value ? RECORDED_ALWAYS : RECORDED_NEVER;
    }
    if (section->dead_band.line != 0) {
        setting->has_dead_band = true;
        setting->dead_band = section->dead_band.value;
    }
}

static void apply_settings(const struct engine *engine, const struct device *device)
{
    const struct mentions *mentions = policy_mentions(engine->policy, device);

    for (size_t i = 0; i < mentions->count; i++) {
        const struct mention *mention = &mentions->items[i];
        const struct site_points *section = mention->kind == MENTION_POINTS
                                                ? &engine->policy->file->points[mention->position]
                                                : NULL;
        struct selection points = {0};

        if (section == NULL || (section->history.line == 0 && section->dead_band.line == 0)) {
            continue;
        }

        address_resolve_present(engine->site, mention->term, &points);
        for (struct walk at = {0}; selection_next(&points, &at);) {
            apply_section(&at, section);
        }
        selection_free(&points);
    }
}

/* False when the device has no such point to record. */
static bool take_back(const struct device *device, const struct set_aside *aside)
{
    struct address_parts parts;
    uint32_t index = 0;

    if (!address_split(aside->address, &parts) ||
        !text_equal_ignoring_case(parts.device, device->name)) {
        return false;
    }

    const struct group *group = device_find_group(device, parts.group);

    if (group == NULL || group->shape.kind != aside->kind ||
        !group_index_of(group, parts.number, &index) || !recorder_covers(group, index)) {
        return false;
    }

    history_of(group)->recorded[index] = aside->last;
    return true;
}

void recorder_join(struct recorder *recorder, const struct device *device)
{
    size_t left = 0;

    apply_settings(recorder->engine, device);
    for (size_t i = 0; i < recorder->aside_count; i++) {
        if (take_back(device, &recorder->aside[i])) {
            free(recorder->aside[i].address);
        } else {
            recorder->aside[left++] = recorder->aside[i];
        }
    }
    recorder->aside_count = left;

    for (size_t i = 0; i < device->group_count; i++) {
        const struct group *group = device->groups[i];
        const struct group_history *history = history_of(group);

        for (uint32_t index = 0; index < group->count; index++) {
            if (covers(group, history, index) && has_changed(group, index)) {
                record(recorder, group, index, clock_wall_ms());
            }
        }
    }
}

static void drop_aside(struct recorder *recorder)
{
    for (size_t i = 0; i < recorder->aside_count; i++) {
        free(recorder->aside[i].address);
    }
    free(recorder->aside);
    recorder->aside = NULL;
    recorder->aside_count = 0;
}

void recorder_end_left(struct recorder *recorder)
{
    for (size_t i = 0; i < recorder->aside_count; i++) {
        const struct set_aside *aside = &recorder->aside[i];

        if (is_live(aside->last.state)) {
            history_batch_add(&recorder->batch, &(struct history_change){.address = aside->address,
                                                                         .kind = aside->kind,
                                                                         .time_ms = clock_wall_ms(),
                                                                         .causes = GONE});
        }
    }
    drop_aside(recorder);
}

void recorder_forget(struct recorder *recorder)
{
    struct selection groups = {0};

    records_select_groups(recorder->engine, NULL, &groups);
    for (size_t i = 0; i < groups.span_count; i++) {
        drop_history(groups.spans[i].group);
    }
    selection_free(&groups);
    drop_aside(recorder);
}
