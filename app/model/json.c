#include "model/json.h"

#include "base/choices.h"
#include "base/memory.h"
#include "model/address.h"
#include "model/value.h"

#include <math.h>
#include <string.h>

#define GROUP_FLAGS "writable|write-only|intensity"

/* Beyond this a double no longer holds every integer. */
#define LARGEST_EXACT 9007199254740992.0

enum {
    REAL_DIGITS = 12
};

json_t *json_text(const char *text)
{
    if (text == NULL || text_is_clean(text)) {
        return json_string_nocheck(text);
    }

    char *clean = text_clean_copy(text);
    json_t *string = json_string_nocheck(clean);

    free(clean);
    return string;
}

json_t *json_quantity(double value)
{
    if (!isfinite(value)) {
        return json_null();
    }
    if (value == floor(value) && fabs(value) <= LARGEST_EXACT) {
        return json_integer((json_int_t)value);
    }
    return json_real(value);
}

const char *json_get_text(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

double json_get_number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

int64_t json_get_integer(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

uint32_t json_get_u32(const json_t *object, const char *key)
{
    const int64_t value = json_get_integer(object, key);

    return value >= 0 && value <= UINT32_MAX ? (uint32_t)value : 0;
}

bool json_get_boolean(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

static int append_part(const char *part, size_t length, void *out)
{
    buffer_append(out, part, length);
    return 0;
}

void json_print(struct buffer *out, const json_t *value)
{
    json_dump_callback(value, append_part, out,
                       JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(REAL_DIGITS));
}

json_t *json_of_flags(uint32_t flags, const char *names)
{
    json_t *words = json_array();

    for (size_t bit = 0; flags != 0 && bit < choices_count(names); bit++, flags >>= 1) {
        if ((flags & 1) != 0) {
            json_array_append_new(words, json_string(choices_at(names, bit).text));
        }
    }
    return words;
}

uint32_t json_get_flags(const json_t *object, const char *key, const char *names)
{
    const json_t *words = json_object_get(object, key);
    uint32_t flags = 0;

    for (size_t i = 0; i < json_array_size(words); i++) {
        const int bit = choices_find(names, json_string_value(json_array_get(words, i)));

        flags |= bit >= 0 ? 1U << bit : 0;
    }
    return flags;
}

json_t *json_of_choices(const char *choices)
{
    json_t *words = choices_count(choices) > 0 ? json_array() : NULL;
    char *copy = text_copy(choices);

    for (char *rest = copy; words != NULL && rest != NULL;) {
        json_array_append_new(words, json_text(strsep(&rest, "|")));
    }

    free(copy);
    return words;
}

char *json_copy_choices(const json_t *object, const char *key)
{
    const json_t *words = json_object_get(object, key);
    struct buffer choices = {0};

    for (size_t i = 0; i < json_array_size(words); i++) {
        buffer_print(&choices, "%s%s", i > 0 ? "|" : "",
                     text_or_empty(json_string_value(json_array_get(words, i))));
    }

    char *clean = text_clean_copy(choices.data);

    buffer_free(&choices);
    return clean;
}

void json_put(json_t *object, const char *key, json_t *value)
{
    if (value != NULL) {
        json_object_set_new_nocheck(object, key, value);
    }
}

json_t *json_mark(bool set)
{
    return set ? json_true() : NULL;
}

/* The members that only some points have. */
json_t *json_of_override(const struct point_details *details)
{
    if (details->override_by == NULL) {
        return NULL;
    }

    json_t *until = details->override_ends_ms != 0 ? json_integer(details->override_ends_ms) : NULL;

    return json_pack("{s:o, s:o*}", "by", json_text(details->override_by), "until", until);
}

static void put_optional_members(json_t *object, const struct group *group, uint32_t index,
                                 int64_t now_ms)
{
    const struct point *point = &group->points[index];
    const struct point_details *details = point_read_details(point);
    const char *unit = group_unit_of(group, index);

    if (point_has(point, POINT_COMMANDED)) {
        json_put(object, "target", value_to_json(&group->shape, point->target));
    }
    if (point_has(point, POINT_SHAPED)) {
        json_put(object, "behind", json_integer(point->behind));
    }
    if (point_has(point, POINT_LOCKED)) {
        json_put(object, "lock", json_text(text_or_empty(details->lock_reason)));
    }
    if (details->timer_ends_ms > now_ms) {
        json_put(object, "remaining_ms", json_integer(details->timer_ends_ms - now_ms));
    }

    json_put(object, "unit", json_text(unit[0] != '\0' ? unit : NULL));
    json_put(object, "note", json_text(details->note));
    json_put(object, "from", json_text(point_source_name(point)));
    json_put(object, "override", json_of_override(details));
    json_put(object, "parked", json_mark(point_has(point, POINT_PARKED)));
    json_put(object, "alarm", json_mark(point_has(point, POINT_IN_ALARM)));
}

json_t *json_of_point(const struct site *site, const struct group *group, uint32_t index,
                      int64_t now_ms)
{
    const struct point *point = &group->points[index];
    const bool known = point->known != POINT_UNKNOWN;
    json_t *object = json_object();

    json_put(object, "point", json_text(address_of(group, index).text));
    json_put(object, "kind", json_text(group_kind_name(group->shape.kind)));
    json_put(object, "value", known ? value_point_to_json(group, index) : json_null());
    json_put(object, "state", json_text(point_state_name(point_state(point))));
    json_put(object, "label", json_text(point_label(point)));
    if (known) {
        json_put(object, "age_ms",
                 json_integer(now_ms > point->since_ms ? now_ms - point->since_ms : 0));
    }
    json_put(object, "by", json_text(site_author(site, point->author)));

    put_optional_members(object, group, index, now_ms);
    return object;
}

json_t *json_of_device(const struct device *device)
{
    json_t *object = json_object();

    json_put(object, "device", json_text(device->name));
    json_put(object, "plugin", json_text(device->plugin_name));
    json_put(object, "state", json_text(device_state_name(device->state)));
    json_put(object, "detail", json_text(text_or_empty(device->detail)));
    json_put(object, "vendor", json_text(device->plugin ? device->plugin->declared.vendor : NULL));
    json_put(object, "model", json_text(device->model));
    json_put(object, "link", json_text(device->link));
    json_put(object, "junk_bytes", json_integer((json_int_t)device->junk_bytes));
    return object;
}

json_t *json_of_shape(const bop_group *shape)
{
    json_t *object = json_object();
    json_t *rows = shape->row_count > 0 ? json_array() : NULL;

    for (uint32_t i = 0; i < shape->row_count; i++) {
        json_array_append_new(rows, json_pack("[II]", (json_int_t)shape->rows[i].number,
                                              (json_int_t)shape->rows[i].count));
    }

    json_put(object, "id", json_integer(shape->id));
    json_put(object, "name", json_text(shape->name));
    json_put(object, "kind", json_text(group_kind_name(shape->kind)));
    json_put(object, "flags", json_of_flags(shape->flags, GROUP_FLAGS));
    json_put(object, "count", rows == NULL ? json_integer(shape->count) : NULL);
    json_put(object, "rows", rows);
    if (shape->minimum != shape->maximum) {
        json_put(object, "minimum", json_quantity(shape->minimum));
        json_put(object, "maximum", json_quantity(shape->maximum));
    }
    json_put(object, "step", shape->step != 0 ? json_quantity(shape->step) : NULL);
    json_put(object, "unit", json_text(shape->unit));
    json_put(object, "choices", json_of_choices(shape->choices));
    json_put(object, "panel", json_text(shape->panel));
    return object;
}

bop_group json_read_shape(const json_t *object)
{
    const json_t *pairs = json_object_get(object, "rows");
    const uint32_t row_count = (uint32_t)json_array_size(pairs);
    bop_row *rows = row_count > 0 ? memory_allocate(row_count, sizeof *rows) : NULL;

    for (uint32_t i = 0; i < row_count; i++) {
        const json_t *pair = json_array_get(pairs, i);

        rows[i].number = (uint32_t)json_integer_value(json_array_get(pair, 0));
        rows[i].count = (uint32_t)json_integer_value(json_array_get(pair, 1));
    }

    return (bop_group){
        .size = sizeof(bop_group),
        .id = json_get_u32(object, "id"),
        .kind = group_kind_named(json_get_text(object, "kind")),
        .flags = json_get_flags(object, "flags", GROUP_FLAGS),
        .name = json_get_text(object, "name"),
        .count = json_get_u32(object, "count"),
        .row_count = row_count,
        .rows = rows,
        .minimum = json_get_number(object, "minimum"),
        .maximum = json_get_number(object, "maximum"),
        .step = json_get_number(object, "step"),
        .unit = json_get_text(object, "unit"),
        .choices = json_copy_choices(object, "choices"),
        .panel = json_get_text(object, "panel"),
    };
}

void json_free_shape(bop_group *shape)
{
    free((void *)shape->rows);
    free((void *)shape->choices);
    shape->choices = NULL;
    shape->rows = NULL;
    shape->row_count = 0;
}
