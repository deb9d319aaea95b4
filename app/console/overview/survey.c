#include "console/overview/survey.h"

#include "base/memory.h"
#include "model/channel.h"
#include "model/value.h"

#include <boardop/led.h>
#include <string.h>

enum {
    MAX_KEPT = 400, /* more than any screen shows */
    MAX_UNLABELLED = 32,
    MAX_DIMMERS = 24, /* a larger group of levels is taken for a universe */
};

static const enum point_class classes_by_kind[GROUP_KIND_END] = {
    [BOP_KIND_SWITCH] = CLASS_RELAYS,      [BOP_KIND_CONTACT] = CLASS_INPUTS,
    [BOP_KIND_LEVEL] = CLASS_LEVELS,       [BOP_KIND_SENSOR] = CLASS_READINGS,
    [BOP_KIND_INDICATOR] = CLASS_STATIONS, [BOP_KIND_BUTTON] = CLASS_STATIONS,
    [BOP_KIND_SHUTTER] = CLASS_OTHER,      [BOP_KIND_CHOICE] = CLASS_OTHER,
    [BOP_KIND_NUMBER] = CLASS_OTHER,       [BOP_KIND_TEXT] = CLASS_OTHER,
};

double survey_brightness(const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];

    if (point->known == POINT_UNKNOWN) {
        return 0;
    }
    if (group->shape.kind == BOP_KIND_INDICATOR) {
        return bop_led_of(point->value).colour != BOP_LED_OFF;
    }
    return group->shape.kind == BOP_KIND_LEVEL ? point->value / VALUE_FULL : point->value != 0;
}

static void keep(struct point_list *list, struct group *group, uint32_t index)
{
    list->total++;
    if (list->count < MAX_KEPT) {
        *ARRAY_APPEND(list->items, list->count) = (struct point_ref){group, index};
    }
}

static void note_holds(struct survey *survey, struct group *group)
{
    for (uint32_t index = 0; index < group->count; index++) {
        const struct point *point = &group->points[index];
        const struct point_details *details = point->details;

        if (point_has(point, POINT_OVERRIDDEN | POINT_PARKED | POINT_LOCKED)) {
            keep(&survey->held, group, index);
        }
        if (details != NULL && (details->timer_ends_ms != 0 || details->override_ends_ms != 0)) {
            keep(&survey->timed, group, index);
        }
    }
}

static void note_labels(struct class_survey *class, struct group *group)
{
    for (uint32_t index = 0; index < group->count; index++) {
        if (group->points[index].details != NULL && point_label(&group->points[index]) != NULL) {
            keep(&class->named, group, index);
        }
    }
}

/* Levels that another desk sends are shown only where there is room for all. */
static void add_strip(struct class_survey *class, struct span span, bool is_row)
{
    const bool counts_when_on =
        span.group->shape.kind != BOP_KIND_LEVEL || group_has(span.group, BOP_GROUP_WRITABLE);
    struct strip strip = {.span = span, .is_row = is_row};

    for (uint32_t i = 0; i < span.count; i++) {
        const struct point *point = &span.group->points[span.first + i];
        const bool is_on = point->value != 0 && survey_brightness(span.group, span.first + i) > 0;

        if ((is_on && counts_when_on) || (point->details != NULL && point_label(point) != NULL)) {
            strip.used_count = i + 1;
        }
        strip.has_assumed |= point->known == POINT_ASSUMED;
        class->on += is_on && point_is_live(point);
        class->stale += point->known == POINT_STALE;
        class->unknown += point->known == POINT_UNKNOWN;
    }

    strip.is_used = strip.used_count > 0;
    class->total += span.count;
    *ARRAY_APPEND(class->strips, class->strip_count) = strip;
}

static void add_strips(struct class_survey *class, struct group *group)
{
    const uint32_t kind = group->shape.kind;
    const bool by_rows = group_has_rows(group) && !channel_is_group(group) &&
                         (kind == BOP_KIND_LEVEL || kind == BOP_KIND_INDICATOR);

    for (uint32_t first = 0; first < group->count;) {
        const uint32_t end = by_rows ? group_row_end(group, first) : group->count;

        add_strip(class, (struct span){group, first, end - first}, by_rows);
        first = end;
    }
}

/* With a patch, the names in a universe would only repeat those of the channels. */
static bool is_behind_channels(const struct survey *survey, const struct group *group)
{
    return survey->has_channels && group->shape.kind == BOP_KIND_LEVEL &&
           !channel_is_group(group) && group->count > MAX_DIMMERS;
}

static void add_group(struct survey *survey, struct group *group)
{
    const bool is_variable = !channel_is_group(group) && device_is_built_in(group->device);
    const enum point_class kind = is_variable ? CLASS_OTHER : classes_by_kind[group->shape.kind];
    struct class_survey *class = &survey->classes[kind];

    note_holds(survey, group);
    if (channel_is_group(group) && group->shape.id != ATTRIBUTE_INTENSITY) {
        return;
    }

    if (is_variable) {
        keep(&class->named, group, 0);
    } else if (!is_behind_channels(survey, group)) {
        note_labels(class, group);
    }
    if (kind < CLASS_READINGS && group->shape.kind != BOP_KIND_BUTTON) {
        add_strips(class, group);
    } else if (kind >= CLASS_READINGS) {
        *ARRAY_APPEND(class->strips, class->strip_count) =
            (struct strip){.span = {group, 0, group->count}};
        class->total += group->count;
    }
}

/* Points that have no marks are listed by their addresses, if they are few and have no labels. */
static void name_all(struct class_survey *class)
{
    for (size_t i = 0; i < class->strip_count; i++) {
        const struct span span = class->strips[i].span;

        for (uint32_t index = span.first; index < span.first + span.count; index++) {
            keep(&class->named, span.group, index);
        }
    }
}

/* A temperature says more at a glance than a raw count. The order is otherwise kept. */
static void put_units_first(struct point_list *list)
{
    size_t done = 0;

    for (size_t i = 0; i < list->count; i++) {
        const struct point_ref place = list->items[i];

        if (group_unit_of(place.group, place.index)[0] != '\0') {
            memmove(&list->items[done + 1], &list->items[done], (i - done) * sizeof place);
            list->items[done++] = place;
        }
    }
}

static void add_device(struct survey *survey, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        add_group(survey, device->groups[i]);
    }
}

void survey_take(struct survey *survey, const struct site *site)
{
    const struct device *channels = channel_device(site);

    *survey = (struct survey){.has_channels = channels != NULL};
    if (channels != NULL) {
        add_device(survey, channels);
    }
    for (size_t i = 0; i < site->device_count; i++) {
        if (site->devices[i] != channels) {
            add_device(survey, site->devices[i]);
        }
    }

    for (size_t i = CLASS_READINGS; i < CLASS_COUNT; i++) {
        if (survey->classes[i].named.count == 0 && survey->classes[i].total <= MAX_UNLABELLED) {
            name_all(&survey->classes[i]);
        }
    }
    put_units_first(&survey->classes[CLASS_READINGS].named);
}

void survey_free(struct survey *survey)
{
    for (size_t i = 0; i < CLASS_COUNT; i++) {
        free(survey->classes[i].strips);
        free(survey->classes[i].named.items);
    }
    free(survey->held.items);
    free(survey->timed.items);
}
