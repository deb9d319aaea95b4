#include "engine/devices/scaling.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/records.h"
#include "model/address.h"
#include "model/value.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define KIND(name) (1U << BOP_KIND_##name)

/* What a reading may lose on its way through a scale and back. */
#define ROUND_TRIP_ERROR 1e-11

enum {
    MEASURED_KINDS = KIND(SENSOR) | KIND(NUMBER),
    TWO_STATE_KINDS = KIND(CONTACT) | KIND(SWITCH) | KIND(BUTTON),
};

/* Each points into the site file that is in force, and is NULL where that says nothing. */
struct scaling {
    const struct site_number *scale;
    const struct site_number *offset;
    const struct site_number *above;
    const struct site_number *below;
    const struct site_number *hysteresis;
    const struct site_flag *alarm;
    const char *alarm_choices;
    const struct site_codes *invalid;

    uint8_t hidden_state;     /* of an invalid reading; otherwise POINT_UNKNOWN */
    uint32_t alarming_choice; /* the one that raised the present alarm, from 1; 0 when not known */
};

static bool is_of(const struct group *group, unsigned kinds)
{
    return (kinds >> group->shape.kind & 1) != 0;
}

static double value_or(const struct site_number *number, double usual)
{
    return number != NULL ? number->value : usual;
}

static struct scaling *scaling_of(const struct group *group, uint32_t index)
{
    struct group_record *kept = group_record_of(group);

    if (kept->scalings == NULL) {
        kept->scalings = memory_allocate(group->count, sizeof *kept->scalings);
    }
    return &kept->scalings[index];
}

void scaling_add(struct group *group, uint32_t index, const struct site_points *section)
{
    const bool is_measured = is_of(group, MEASURED_KINDS);

    if (is_measured && section->scale.line != 0) {
        scaling_of(group, index)->scale = &section->scale;
    }
    if (is_measured && section->invalid.line != 0) {
        scaling_of(group, index)->invalid = &section->invalid;
    }
    if (is_measured && section->offset.line != 0) {
        scaling_of(group, index)->offset = &section->offset;
    }
    if (is_measured && section->alarm_above.line != 0) {
        scaling_of(group, index)->above = &section->alarm_above;
    }
    if (is_measured && section->alarm_below.line != 0) {
        scaling_of(group, index)->below = &section->alarm_below;
    }
    if (is_measured && section->alarm_hysteresis.line != 0) {
        scaling_of(group, index)->hysteresis = &section->alarm_hysteresis;
    }
    if (is_of(group, TWO_STATE_KINDS) && section->alarm.line != 0) {
        scaling_of(group, index)->alarm = &section->alarm;
    }
    if (is_of(group, KIND(CHOICE)) && section->alarm_choices.line != 0) {
        scaling_of(group, index)->alarm_choices = section->alarm_choices.text;
    }
    if (is_measured && section->unit.text != NULL) {
        text_replace(&point_details(&group->points[index])->unit, section->unit.text);
    }
}

/* The choice that the first word of a list names, or -1. Steps past the word and its comma. */
static double take_choice(const struct group *group, const char **list, struct error *error)
{
    const size_t length = strcspn(*list, ",");
    char *word = text_copy_part(*list, length);
    double value = 0;
    const bool is_named = value_parse(&group->shape, text_trim(word), &value, error);

    free(word);
    *list += length + ((*list)[length] == ',');
    return is_named ? value : -1;
}

static bool lists_choice(const char *list, const struct group *group, double value)
{
    while (list != NULL && *list != '\0') {
        if (take_choice(group, &list, NULL) == value) {
            return true;
        }
    }
    return false;
}

/* Each word must be a choice of some of the points, of which at least one has choices. */
static bool check_choices(const char *list, const struct selection *points, struct error *error)
{
    while (list != NULL && *list != '\0') {
        const char *word = list;
        bool is_named = false;

        for (size_t i = 0; i < points->span_count && !is_named; i++) {
            if (is_of(points->spans[i].group, KIND(CHOICE))) {
                list = word;
                is_named = take_choice(points->spans[i].group, &list, error) >= 0;
            }
        }
        if (!is_named) {
            return false;
        }
    }
    return true;
}

bool scaling_check(const struct site_points *section, const struct selection *points,
                   unsigned *line, struct error *error)
{
    const struct {
        const char *key;
        unsigned line;
        unsigned kinds;
        const char *meant_for;
    } keys[] = {
        {"scale", section->scale.line, MEASURED_KINDS, "sensors and numbers"},
        {"offset", section->offset.line, MEASURED_KINDS, "sensors and numbers"},
        {"invalid", section->invalid.line, MEASURED_KINDS, "sensors and numbers"},
        {"unit", section->unit.line, MEASURED_KINDS, "sensors and numbers"},
        {"alarm_above", section->alarm_above.line, MEASURED_KINDS, "sensors and numbers"},
        {"alarm_below", section->alarm_below.line, MEASURED_KINDS, "sensors and numbers"},
        {"alarm", section->alarm.line, TWO_STATE_KINDS, "contacts, switches and buttons"},
        {"alarm_choices", section->alarm_choices.line, KIND(CHOICE), "choices"},
        {"debounce", section->debounce.line, KIND(CONTACT) | KIND(BUTTON), "contacts and buttons"},
        {"intensity", section->intensity.line, KIND(LEVEL), "levels"},
    };
    unsigned kinds = 0;

    for (size_t i = 0; i < points->span_count; i++) {
        kinds |= 1U << points->spans[i].group->shape.kind;
    }

    for (size_t i = 0; kinds != 0 && i < ARRAY_COUNT(keys); i++) {
        if (keys[i].line != 0 && (keys[i].kinds & kinds) == 0) {
            *line = keys[i].line;
            return error_set(error, ERROR_WRONG,
                             "\"%s\" is for %s, and %s has none; remove it, or name other points",
                             keys[i].key, keys[i].meant_for, section->heading.name);
        }
    }

    *line = section->alarm_choices.line;
    return kinds == 0 || check_choices(section->alarm_choices.text, points, error);
}

static double keep_finite(double value)
{
    return fmax(-DBL_MAX, fmin(value, DBL_MAX));
}

static bool is_scaled(const struct group *group, uint32_t index)
{
    const struct scaling *all = group_record_of(group)->scalings;

    return all != NULL && (all[index].scale != NULL || all[index].offset != NULL);
}

double scaling_convert(const struct group *group, uint32_t index, double reading)
{
    if (!is_scaled(group, index)) {
        return reading;
    }

    const struct scaling *scaling = scaling_of(group, index);
    const double value = reading * value_or(scaling->scale, 1) + value_or(scaling->offset, 0);

    return value_round_to_step(&group->points[index], keep_finite(value));
}

double scaling_revert(const struct group *group, uint32_t index, double value)
{
    if (!is_scaled(group, index)) {
        return value;
    }

    const struct scaling *scaling = scaling_of(group, index);
    const double reading =
        keep_finite((value - value_or(scaling->offset, 0)) / value_or(scaling->scale, 1));

    return point_read_details(&group->points[index])->keeps_to_steps ? round(reading) + 0.0
                                                                     : reading;
}

static void scale_range(struct group *group, uint32_t index)
{
    struct point *point = &group->points[index];
    struct point_details *details = point_details(point);
    const bop_group *shape = &group->shape;
    const double scale = value_or(scaling_of(group, index)->scale, 1);

    /* Steps count from the minimum, so that comes first. */
    details->minimum = scaling_convert(group, index, scale > 0 ? shape->minimum : shape->maximum);
    if (shape->kind == BOP_KIND_NUMBER) {
        details->step = keep_finite(fabs(scale) * (shape->step > 0 ? shape->step : 1));
        details->keeps_to_steps = shape->step == 0 || shape->step == 1;
    }
    details->maximum = scaling_convert(group, index, scale > 0 ? shape->maximum : shape->minimum);
    details->minimum = value_round_to_step(point, details->minimum);
}

static void scale_point(struct group *group, uint32_t index)
{
    struct point *point = &group->points[index];

    scale_range(group, index);
    point->value = scaling_convert(group, index, point->value);
    point->target = scaling_convert(group, index, point->target);
    point->wanted = scaling_convert(group, index, point->wanted);
}

static bool is_near(double reading, double code)
{
    return fabs(reading - code) <= ROUND_TRIP_ERROR * fmax(1, fabs(code));
}

static bool is_invalid(const struct group *group, uint32_t index)
{
    const struct site_codes *codes = scaling_of(group, index)->invalid;
    const double reading = scaling_revert(group, index, group->points[index].value);

    for (size_t i = 0; codes != NULL && i < codes->count; i++) {
        if (is_near(reading, codes->items[i].reading) ||
            is_near(reading, codes->items[i].signed_reading)) {
            return true;
        }
    }
    return false;
}

void scaling_reveal_invalid(struct span span)
{
    struct scaling *all = group_record_of(span.group)->scalings;

    for (uint32_t index = span.first; all != NULL && index < span_end(span); index++) {
        if (all[index].hidden_state != POINT_UNKNOWN) {
            span.group->points[index].known = all[index].hidden_state;
            all[index].hidden_state = POINT_UNKNOWN;
        }
    }
}

bool scaling_hide_invalid(struct span span)
{
    struct scaling *all = group_record_of(span.group)->scalings;
    bool has_any = false;

    for (uint32_t index = span.first; all != NULL && index < span_end(span); index++) {
        struct point *point = &span.group->points[index];

        if (point->known != POINT_UNKNOWN && is_invalid(span.group, index)) {
            all[index].hidden_state = point->known;
            point->known = POINT_UNKNOWN;
            has_any = true;
        }
    }
    return has_any;
}

static void set_alarm(struct engine *engine, struct span at, const char *cause)
{
    struct point *point = &at.group->points[at.first];
    const struct address_text address = address_of(at.group, at.first);
    const char *label = point_label(point);

    point_set_flag(point, POINT_IN_ALARM, cause != NULL);
    stamp_values(engine, at);

    if (cause == NULL) {
        alarms_clear(engine, address.text);
    } else if (label != NULL) {
        alarms_raise(engine, address.text, "%s (%s) is %s", label, address.text, cause);
    } else {
        alarms_raise(engine, address.text, "%s is %s", address.text, cause);
    }
}

/* The limit that the value lies beyond, or NULL. */
static const struct site_number *broken_limit(const struct scaling *scaling,
                                              const struct point *point)
{
    const double margin = point_has(point, POINT_IN_ALARM) ? value_or(scaling->hysteresis, 0) : 0;

    if (point->value > value_or(scaling->above, INFINITY) - margin) {
        return scaling->above;
    }
    if (point->value < value_or(scaling->below, -INFINITY) + margin) {
        return scaling->below;
    }
    return NULL;
}

static void check_alarm(struct engine *engine, struct span at, struct scaling *scaling)
{
    const struct point *point = &at.group->points[at.first];
    const struct site_number *limit = broken_limit(scaling, point);
    const bool is_alarming_choice = lists_choice(scaling->alarm_choices, at.group, point->value);
    const bool is_alarming =
        limit != NULL || is_alarming_choice ||
        (scaling->alarm != NULL && scaling->alarm->value == (point->value != 0));
    const uint32_t choice = is_alarming_choice ? (uint32_t)point->value + 1 : 0;

    /* Whoever acknowledged a "warning" has not acknowledged the "error" that follows it. */
    if (choice != 0 && scaling->alarming_choice != 0 && choice != scaling->alarming_choice) {
        set_alarm(engine, at, NULL);
    }
    scaling->alarming_choice = choice;

    if (is_alarming == point_has(point, POINT_IN_ALARM)) {
        return;
    }
    if (!is_alarming) {
        set_alarm(engine, at, NULL);
        return;
    }

    const char *unit = group_unit_of(at.group, at.first);
    struct buffer cause = {0};

    buffer_append_text(&cause, value_describe(&at.group->shape, unit, point->value).text);
    if (limit != NULL) {
        buffer_print(&cause, ", %s its limit of %s", limit == scaling->above ? "above" : "below",
                     value_describe(&at.group->shape, unit, limit->value).text);
    }
    set_alarm(engine, at, buffer_text(&cause));
    buffer_free(&cause);
}

void scaling_check_alarms(struct engine *engine, struct span span)
{
    struct scaling *all = group_record_of(span.group)->scalings;

    for (uint32_t index = span.first; all != NULL && index < span_end(span); index++) {
        if (point_is_live(&span.group->points[index])) {
            check_alarm(engine, (struct span){span.group, index, 1}, &all[index]);
        }
    }
}

void scaling_apply(struct engine *engine, struct group *group)
{
    const struct scaling *all = group_record_of(group)->scalings;

    for (uint32_t index = 0; index < group->count; index++) {
        const bool can_alarm =
            all != NULL && (all[index].above != NULL || all[index].below != NULL ||
                            all[index].alarm != NULL || all[index].alarm_choices != NULL);

        if (is_scaled(group, index)) {
            scale_point(group, index);
        }
        if (!can_alarm && point_has(&group->points[index], POINT_IN_ALARM)) {
            set_alarm(engine, (struct span){group, index, 1}, NULL);
        }
    }
    scaling_hide_invalid((struct span){group, 0, group->count});
    scaling_check_alarms(engine, (struct span){group, 0, group->count});
}

void scaling_withdraw(struct group *group)
{
    struct group_record *kept = group_record_of(group);

    scaling_reveal_invalid((struct span){group, 0, group->count});
    for (uint32_t index = 0; index < group->count; index++) {
        struct point *point = &group->points[index];

        if (is_scaled(group, index)) {
            point->value = scaling_revert(group, index, point->value);
            point->target = scaling_revert(group, index, point->target);
            point->wanted = scaling_revert(group, index, point->wanted);
        }
        if (point->details != NULL) {
            text_replace(&point->details->unit, NULL);
            point->details->minimum = 0;
            point->details->maximum = 0;
            point->details->step = 0;
            point->details->keeps_to_steps = false;
        }
    }

    free(kept->scalings);
    kept->scalings = NULL;
}

void scaling_add_to_trial(const struct selection *points, const struct site_points *section)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        if (at.group->shape.kind != BOP_KIND_NUMBER) {
            continue;
        }
        if (at.group->owner_data == NULL) {
            at.group->owner_data = memory_allocate(1, sizeof(struct group_record));
        }
        scaling_add(at.group, at.index, section);
    }
}

static void finish_trial_group(struct group *group)
{
    for (uint32_t index = 0; index < group->count; index++) {
        if (is_scaled(group, index)) {
            scale_range(group, index);
        }
    }

    free(group_record_of(group)->scalings);
    free(group->owner_data);
    group->owner_data = NULL;
}

void scaling_finish_trial(struct site *trial)
{
    for (size_t d = 0; d < trial->device_count; d++) {
        for (size_t g = 0; g < trial->devices[d]->group_count; g++) {
            if (trial->devices[d]->groups[g]->owner_data != NULL) {
                finish_trial_group(trial->devices[d]->groups[g]);
            }
        }
    }
}
