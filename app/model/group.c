#include "model/group.h"

#include "base/choices.h"
#include "base/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_ROW_NUMBER = 999999
};

static bool check_rows(const bop_group *shape, struct error *error)
{
    uint64_t total = shape->count;

    if (shape->row_count > 0 && (shape->rows == NULL || shape->count > 0)) {
        return error_set(error, ERROR_WRONG, "group %s needs either a count or rows", shape->name);
    }

    for (uint32_t i = 0; i < shape->row_count && total <= BOP_MAX_POINTS; i++) {
        const bop_row *row = &shape->rows[i];

        if (row->count == 0 || row->number > MAX_ROW_NUMBER ||
            (i > 0 && row->number <= row[-1].number)) {
            return error_set(error, ERROR_WRONG,
                             "the rows of group %s must have points, and rising numbers up to %d",
                             shape->name, MAX_ROW_NUMBER);
        }
        total += row->count;
    }

    if (total > BOP_MAX_POINTS) {
        return error_set(error, ERROR_WRONG, "group %s has more than %d points", shape->name,
                         BOP_MAX_POINTS);
    }
    return true;
}

bool group_check_shape(const bop_group *shape, struct error *error)
{
    if (shape->name == NULL || !text_is_name(shape->name)) {
        return error_set(error, ERROR_WRONG, "a group needs a name of letters, digits and hyphens");
    }
    if (shape->kind < BOP_KIND_SWITCH || shape->kind >= GROUP_KIND_END) {
        return error_set(error, ERROR_WRONG, "group %s has no known kind", shape->name);
    }
    if (shape->kind == BOP_KIND_CHOICE && choices_count(shape->choices) == 0) {
        return error_set(error, ERROR_WRONG, "group %s is a choice with no choices", shape->name);
    }
    if (shape->kind == BOP_KIND_TEXT && (shape->flags & BOP_GROUP_WRITABLE) != 0) {
        return error_set(error, ERROR_WRONG, "group %s is text, which cannot be writable",
                         shape->name);
    }
    if (!isfinite(shape->maximum - shape->minimum) || shape->minimum > shape->maximum ||
        !isfinite(shape->step) || shape->step < 0) {
        return error_set(error, ERROR_WRONG, "group %s has an impossible range", shape->name);
    }
    if (shape->tie_count > (shape->ties != NULL ? BOP_MAX_TIES : 0)) {
        return error_set(error, ERROR_WRONG, "group %s needs a list of its ties, at most %d",
                         shape->name, BOP_MAX_TIES);
    }
    return check_rows(shape, error);
}

uint32_t group_shape_count(const bop_group *shape)
{
    uint32_t count = shape->count;

    for (uint32_t i = 0; i < shape->row_count; i++) {
        count += shape->rows[i].count;
    }
    return count;
}

/* A group with this shape and unknown points. */
static struct group build(const bop_group *shape)
{
    struct group group = {.shape = *shape, .count = group_shape_count(shape)};

    group.shape.size = sizeof group.shape;
    group.shape.name = text_clean_copy(shape->name);
    group.shape.unit = text_clean_copy(shape->unit);
    group.shape.choices = text_clean_copy(shape->choices);
    group.shape.panel = text_clean_copy(shape->panel);
    group.shape.rows = NULL;
    group.shape.ties = NULL;
    group.points = memory_allocate(group.count, sizeof *group.points);

    if (shape->tie_count > 0) {
        group.shape.ties = memory_copy(shape->ties, shape->tie_count * sizeof *shape->ties);
    }
    if (shape->row_count > 0) {
        group.shape.rows = memory_copy(shape->rows, shape->row_count * sizeof *shape->rows);
        group.row_starts = memory_allocate(shape->row_count, sizeof *group.row_starts);
    }
    for (uint32_t i = 1; i < shape->row_count; i++) {
        group.row_starts[i] = group.row_starts[i - 1] + shape->rows[i - 1].count;
    }
    return group;
}

void group_reshape(struct group *group, const bop_group *shape)
{
    struct group next = build(shape);

    for (uint32_t old = 0; old < group->count && group->shape.kind == shape->kind; old++) {
        uint32_t index = 0;

        if (group_index_of(&next, group_number_of(group, old), &index)) {
            next.points[index] = group->points[old];
            group->points[old].details = NULL;
        }
    }

    next.device = group->device;
    next.owner_data = group->owner_data;
    group_clear(group);
    *group = next;
}

static bool same_text(const char *left, const char *right)
{
    return strcmp(text_or_empty(left), text_or_empty(right)) == 0;
}

bool group_has_shape(const struct group *group, const bop_group *shape)
{
    const bop_group *own = &group->shape;
    const bool same_points =
        own->count == shape->count && own->row_count == shape->row_count &&
        (own->row_count == 0 ||
         memcmp(own->rows, shape->rows, own->row_count * sizeof *own->rows) == 0);
    const bool same_ties = own->tie_count == shape->tie_count &&
                           (own->tie_count == 0 || memcmp(own->ties, shape->ties,
                                                          own->tie_count * sizeof *own->ties) == 0);
    const bool same_range = own->minimum == shape->minimum && own->maximum == shape->maximum &&
                            own->step == shape->step;
    const bool same_words =
        same_text(own->name, shape->name) && same_text(own->unit, shape->unit) &&
        same_text(own->choices, shape->choices) && same_text(own->panel, shape->panel);

    return own->id == shape->id && own->kind == shape->kind && own->flags == shape->flags &&
           same_points && same_ties && same_range && same_words;
}

void group_clear(struct group *group)
{
    for (uint32_t i = 0; i < group->count; i++) {
        point_free_details(&group->points[i]);
    }

    free(group->points);
    free(group->row_starts);
    free((void *)group->shape.rows);
    free((void *)group->shape.ties);
    free((void *)group->shape.name);
    free((void *)group->shape.unit);
    free((void *)group->shape.choices);
    free((void *)group->shape.panel);
    *group = (struct group){0};
}

bool group_has(const struct group *group, enum bop_group_flag flag)
{
    return (group->shape.flags & flag) != 0;
}

bool group_is_level_output(const struct group *group)
{
    return group->shape.kind == BOP_KIND_LEVEL && group_has(group, BOP_GROUP_WRITABLE);
}

bool group_has_rows(const struct group *group)
{
    return group->shape.row_count > 0;
}

uint32_t group_row_of(const struct group *group, uint32_t index)
{
    uint32_t low = 0;
    uint32_t high = group->shape.row_count;

    /* Rows are nearly always of one length, and a fade asks for every point in every frame. */
    const uint32_t guess = high > 0 ? index / group->shape.rows[0].count : 0;

    if (guess < high && index - group->row_starts[guess] < group->shape.rows[guess].count) {
        return guess;
    }

    while (high - low > 1) {
        const uint32_t middle = low + (high - low) / 2;

        if (group->row_starts[middle] <= index) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}

uint32_t group_row_end(const struct group *group, uint32_t index)
{
    const uint32_t next_row = group_row_of(group, index) + 1;

    return next_row < group->shape.row_count ? group->row_starts[next_row] : group->count;
}

struct point_number group_number_of(const struct group *group, uint32_t index)
{
    if (!group_has_rows(group)) {
        return (struct point_number){0, index + 1};
    }

    const uint32_t row = group_row_of(group, index);

    return (struct point_number){group->shape.rows[row].number, index - group->row_starts[row] + 1};
}

static int compare_row(const void *number, const void *row)
{
    const uint32_t wanted = *(const uint32_t *)number;
    const uint32_t found = ((const bop_row *)row)->number;

    return (wanted > found) - (wanted < found);
}

/* The position in `shape.rows` of the row with this number. */
static bool find_row(const struct group *group, uint32_t number, uint32_t *position)
{
    if (!group_has_rows(group)) {
        return false;
    }

    const bop_row *rows = group->shape.rows;
    const bop_row *row = bsearch(&number, rows, group->shape.row_count, sizeof *rows, compare_row);

    if (row != NULL) {
        *position = (uint32_t)(row - rows);
    }
    return row != NULL;
}

bool group_index_of(const struct group *group, struct point_number number, uint32_t *index)
{
    uint32_t start = 0;
    uint32_t count = number.row == 0 && !group_has_rows(group) ? group->count : 0;
    uint32_t row = 0;

    if (find_row(group, number.row, &row)) {
        start = group->row_starts[row];
        count = group->shape.rows[row].count;
    }

    if (number.number == 0 || number.number > count) {
        return false;
    }

    *index = start + number.number - 1;
    return true;
}

const char *group_unit_of(const struct group *group, uint32_t index)
{
    const char *own = point_read_details(&group->points[index])->unit;

    return own != NULL ? own : text_or_empty(group->shape.unit);
}

bop_group group_shape_of(const struct group *group, uint32_t index)
{
    const struct point_details *details = point_read_details(&group->points[index]);
    bop_group shape = group->shape;

    if (details->step > 0) {
        shape.minimum = details->minimum;
        shape.maximum = details->maximum;
        shape.step = details->step;
    }
    return shape;
}

const char *group_kind_name(uint32_t kind)
{
    static const char *const names[] = {
        [BOP_KIND_SWITCH] = "switch",   [BOP_KIND_CONTACT] = "contact",
        [BOP_KIND_LEVEL] = "level",     [BOP_KIND_SENSOR] = "sensor",
        [BOP_KIND_BUTTON] = "button",   [BOP_KIND_INDICATOR] = "indicator",
        [BOP_KIND_SHUTTER] = "shutter", [BOP_KIND_CHOICE] = "choice",
        [BOP_KIND_NUMBER] = "number",   [BOP_KIND_TEXT] = "text",
    };

    return kind > 0 && kind < ARRAY_COUNT(names) ? names[kind] : "unknown";
}

uint32_t group_kind_named(const char *name)
{
    for (uint32_t kind = BOP_KIND_SWITCH; kind < GROUP_KIND_END; kind++) {
        if (text_equal_ignoring_case(group_kind_name(kind), name)) {
            return kind;
        }
    }
    return 0;
}
