#include "language/assign.h"

#include "base/memory.h"
#include "base/number.h"
#include "model/value.h"

#include <math.h>
#include <string.h>

struct step {
    double amount;
    bool in_percent;
};

bool assign_check_writable(const struct group *group, struct error *error)
{
    return group_has(group, BOP_GROUP_WRITABLE) ||
           error_set(error, ERROR_WRONG, "%s.%s can be read but not set", group->device->name,
                     group->shape.name);
}

/* The value from which a relative change starts. */
static bool present_value(const struct walk *at, double *value, struct error *error)
{
    const struct device *device = at->group->device;

    if (point_intent(at->point, value)) {
        return true;
    }

    /* Nothing is streamed to such a level until it is first set, so it starts from nothing. */
    if (at->group->shape.kind == BOP_KIND_LEVEL && group_has(at->group, BOP_GROUP_WRITE_ONLY)) {
        *value = 0;
        return true;
    }

    if (device->state != DEVICE_ONLINE) {
        return error_set(error, ERROR_FAILED, "%s is %s%s%s", device->name,
                         device_state_name(device->state), device->detail != NULL ? ": " : "",
                         text_or_empty(device->detail));
    }
    return error_set(error, ERROR_FAILED, "the value of %s is not known; set it outright",
                     address_of(at->group, at->index).text);
}

static void add_one(struct command *command, const struct walk *at, double value)
{
    assignments_add(&command->assignments, (struct span){at->group, at->index, 1}, value);
}

/* Each number may have a scale of its own. */
static bool assign_span(struct command *command, struct span span, const char *text,
                        struct error *error)
{
    const uint32_t each = span.group->shape.kind == BOP_KIND_NUMBER ? 1 : span.count;

    for (uint32_t index = span.first; index < span_end(span); index += each) {
        double value = 0;

        if (!value_parse_point(span.group, index, text, &value, error)) {
            error_prefix(error, "%s.%s: ", span.group->device->name, span.group->shape.name);
            return false;
        }
        assignments_add(&command->assignments, (struct span){span.group, index, each}, value);
    }
    return true;
}

bool assign_value(struct command *command, const char *text, struct error *error)
{
    for (size_t i = 0; i < command->points.span_count; i++) {
        const struct span span = command->points.spans[i];

        if (!assign_check_writable(span.group, error) || !assign_span(command, span, text, error)) {
            return false;
        }
    }
    return true;
}

static bool refuse_kind(const struct group *group, const char *wish, struct error *error)
{
    return error_set(error, ERROR_WRONG, "%s.%s is of the kind \"%s\", which cannot be %s; use set",
                     group->device->name, group->shape.name, group_kind_name(group->shape.kind),
                     wish);
}

/* A level that is fading out counts as out already, so that a second toggle brings it back. */
static bool is_on(const struct point *point)
{
    /* Only a rule can toggle an overridden point. It toggles the value that the point takes when
     * the override ends. */
    const bool is_overridden = point_has(point, POINT_OVERRIDDEN);
    double value = 0;

    return point_has(point, POINT_FADING) || is_overridden
               ? point->wanted != 0
               : point_intent(point, &value) && value != 0;
}

static bool is_any_on(const struct selection *points)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        if (is_on(at.point)) {
            return true;
        }
    }
    return false;
}

bool assign_toggle(struct command *command, struct error *error)
{
    /* One point that is on settles it, so the values of the others need not be known. */
    const bool all_off = command_has(command, OPTION_TOGETHER) && is_any_on(&command->points);

    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        const uint32_t kind = at.group->shape.kind;
        double value = 0;

        if (!assign_check_writable(at.group, error)) {
            return false;
        }
        if (kind != BOP_KIND_SWITCH && kind != BOP_KIND_LEVEL) {
            return refuse_kind(at.group, "toggled", error);
        }
        if (!all_off && !present_value(&at, &value, error)) {
            return false;
        }

        const double on = kind == BOP_KIND_LEVEL ? VALUE_FULL : 1;

        add_one(command, &at, all_off || is_on(at.point) ? 0 : on);
    }
    return true;
}

static bool parse_step(const char *text, struct step *step, struct error *error)
{
    const size_t length = strcspn(text, "%");
    char *digits = text_copy_part(text, length);
    const bool parsed = number_parse_real(digits, &step->amount);

    free(digits);
    step->in_percent = strcmp(text + length, "%") == 0;
    if (!parsed || (text[0] != '+' && text[0] != '-') ||
        (text[length] != '\0' && !step->in_percent)) {
        return error_set(error, ERROR_WRONG, "\"%s\" is not a step; write it as +1 or -5%%", text);
    }
    return true;
}

static double clamp(double value, double minimum, double maximum)
{
    return fmin(fmax(value, minimum), maximum);
}

static double step_number(const bop_group *shape, double value, struct step step)
{
    const double unit = shape->step > 0 ? shape->step : 1;
    const double range = shape->maximum - shape->minimum;
    const double change =
        step.in_percent ? round(range * step.amount / 100 / unit) * unit : step.amount;

    /* Rounded, so that a tenth added ten times is one. */
    value = round((value + change) * 1e6) / 1e6;
    return range > 0 ? clamp(value, shape->minimum, shape->maximum) : value;
}

static double step_value(const bop_group *shape, double value, struct step step)
{
    if (shape->kind == BOP_KIND_CHOICE) {
        const double last = (double)choices_count(shape->choices) - 1;

        const double sign = (step.amount > 0) - (step.amount < 0);

        return clamp(value + (step.in_percent ? sign : step.amount), 0, last);
    }
    if (shape->kind == BOP_KIND_NUMBER) {
        return step_number(shape, value, step);
    }
    if (step.in_percent) {
        return value_level_from_percent(value_percent_of_level(value) + step.amount);
    }
    return clamp(value + step.amount, 0, VALUE_FULL);
}

static bool check_fraction(const struct walk *at, struct step step, struct error *error)
{
    const struct group *group = at->group;

    return step.in_percent || step.amount == floor(step.amount) ||
           value_has_fractions(&group->shape) || point_read_details(at->point)->step > 0 ||
           error_set(error, ERROR_WRONG, "%s.%s moves by whole numbers, or by percent as in +5%%",
                     group->device->name, group->shape.name);
}

bool assign_step(struct command *command, const char *amount, struct error *error)
{
    struct step step;

    if (!parse_step(amount, &step, error)) {
        return false;
    }

    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        const uint32_t kind = at.group->shape.kind;
        double value = 0;

        if (!assign_check_writable(at.group, error)) {
            return false;
        }
        if (kind != BOP_KIND_LEVEL && kind != BOP_KIND_NUMBER && kind != BOP_KIND_CHOICE) {
            return refuse_kind(at.group, "stepped", error);
        }
        if (!check_fraction(&at, step, error) || !present_value(&at, &value, error)) {
            return false;
        }

        const bop_group shape = group_shape_of(at.group, at.index);

        add_one(command, &at, value_round_to_step(at.point, step_value(&shape, value, step)));
    }
    return true;
}
