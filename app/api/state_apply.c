/* The client's side of state.h. */
#include "api/state.h"

#include "api/protocol.h"
#include "api/state_words.h"
#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "model/json.h"
#include "model/value.h"

static const struct state_change no_change = {.part = STATE_NOTHING};

static struct device *device_of(const struct site *site, const json_t *message)
{
    return site_find_device(site, json_get_text(message, "device"));
}

static struct group *group_of(const struct site *site, const json_t *message)
{
    const struct device *device = device_of(site, message);

    return device != NULL ? device_find_group(device, json_get_text(message, "group")) : NULL;
}

static struct state_change apply_plugin(struct site *site, const json_t *message)
{
    struct plugin_info *plugin = catalog_from_json(message);

    if (plugin == NULL) {
        return no_change;
    }

    site_put_plugin(site, plugin);
    return (struct state_change){.part = STATE_LAYOUT};
}

/* The device that an entry names: taken out of `old` if it is there with the same plugin. */
static struct device *keep_or_make(struct map *old, const json_t *entry)
{
    const char *name = json_get_text(entry, "device");
    const char *plugin_name = json_get_text(entry, "plugin");
    struct device *device = map_get(old, name);

    if (device == NULL || !text_equal(device->name, name) ||
        !text_equal(device->plugin_name, plugin_name)) {
        return device_new(name, plugin_name);
    }

    map_remove(old, name);
    return device;
}

static struct state_change apply_devices(struct site *site, const json_t *message)
{
    const json_t *entries = json_object_get(message, "devices");
    struct device **old = site->devices;
    const size_t old_count = site->device_count;
    struct map unclaimed = site->devices_by_name;

    site->devices = NULL;
    site->device_count = 0;
    site->devices_by_name = (struct map){0};

    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        const char *name = json_get_text(entry, "device");

        if (name != NULL && text_is_name(name) && site_find_device(site, name) == NULL) {
            site_add_device(site, keep_or_make(&unclaimed, entry));
        }
    }

    for (size_t i = 0; i < old_count; i++) {
        if (map_get(&unclaimed, old[i]->name) != NULL) {
            device_free(old[i]);
        }
    }

    map_free(&unclaimed);
    free(old);
    return (struct state_change){.part = STATE_LAYOUT};
}

static struct state_change apply_health(struct site *site, const json_t *message)
{
    struct device *device = device_of(site, message);

    if (device == NULL) {
        return no_change;
    }

    device->state = device_state_named(json_get_text(message, "state"));
    device->since_ms = json_get_integer(message, "since");
    device->declared = json_get_boolean(message, "declared");
    device->junk_bytes = (uint64_t)json_get_integer(message, "junk_bytes");
    text_replace(&device->detail, json_get_text(message, "detail"));
    text_replace(&device->model, json_get_text(message, "model"));
    text_replace(&device->link, json_get_text(message, "link"));
    return (struct state_change){.part = STATE_HEALTH, .device = device};
}

static bool is_listed(const json_t *shapes, const struct group *group)
{
    for (size_t i = 0; i < json_array_size(shapes); i++) {
        const json_t *shape = json_array_get(shapes, i);

        if (json_get_u32(shape, "id") == group->shape.id &&
            text_equal(json_get_text(shape, "name"), group->shape.name)) {
            return true;
        }
    }
    return false;
}

static struct state_change apply_groups(struct site *site, const json_t *message)
{
    const json_t *shapes = json_object_get(message, "groups");
    struct device *device = device_of(site, message);

    if (device == NULL) {
        return no_change;
    }

    for (size_t i = device->group_count; i-- > 0;) {
        if (!is_listed(shapes, device->groups[i])) {
            device_declare(device, &(bop_group){.id = device->groups[i]->shape.id});
        }
    }

    for (size_t i = 0; i < json_array_size(shapes); i++) {
        bop_group shape = json_read_shape(json_array_get(shapes, i));

        if (device_check_shape(device, &shape, NULL)) {
            device_declare(device, &shape);
        }
        json_free_shape(&shape);
    }
    return (struct state_change){.part = STATE_LAYOUT, .device = device};
}

/* One of the arrays of a run: `values`, `targets` or `behind`. */
struct run_values {
    const json_t *numbers;
    struct buffer levels;
};

static struct run_values read_column(const json_t *run, const char *key)
{
    struct run_values column = {.numbers = json_object_get(run, key)};

    if (json_is_string(column.numbers)) {
        number_parse_hex(json_string_value(column.numbers), &column.levels);
    }
    return column;
}

static double column_at(const struct run_values *column, const bop_group *shape, uint32_t position)
{
    const double value = position < column->levels.length
                             ? (uint8_t)column->levels.data[position]
                             : json_number_value(json_array_get(column->numbers, position));

    return value_is_valid(shape, value) ? value : 0;
}

static void apply_text(struct point *point, const char *text)
{
    text_replace(&point_details(point)->text, text);
    point->value = value_of_text(text_or_empty(text));
}

static void apply_run(struct site *site, struct span span, const json_t *run)
{
    static const bop_group level = {.kind = BOP_KIND_LEVEL};
    const bop_group *shape = &span.group->shape;
    const enum point_state state = point_state_named(json_get_text(run, "state"));
    const struct point common = {
        .known = (uint8_t)(state == POINT_PENDING ? POINT_UNKNOWN : state),
        .flags = (uint16_t)json_get_flags(run, "flags", STATE_POINT_FLAGS),
        .since_ms = json_get_integer(run, "since"),
        .author = site_author_number(site, json_get_text(run, "by")),
    };
    struct run_values values = read_column(run, "values");
    struct run_values targets = read_column(run, "targets");
    struct run_values behind = read_column(run, "behind");

    for (uint32_t i = 0; i < span.count; i++) {
        struct point *point = &span.group->points[span.first + i];
        struct point_details *details = point->details;

        *point = common;
        point->details = details;
        point->value = column_at(&values, shape, i);
        point->target = targets.numbers != NULL ? column_at(&targets, shape, i) : 0;
        point->behind = (uint8_t)(behind.numbers != NULL ? column_at(&behind, &level, i) : 0);
        if (shape->kind == BOP_KIND_TEXT) {
            apply_text(point, json_string_value(json_array_get(values.numbers, i)));
        }
    }

    buffer_free(&values.levels);
    buffer_free(&targets.levels);
    buffer_free(&behind.levels);
}

/* Widens the change to take in a span. False when the span is not in its group. */
static bool widen_change(struct state_change *change, enum state_part part, struct span span)
{
    if (span.count == 0 || (uint64_t)span.first + span.count > span.group->count) {
        return false;
    }

    if (change->part != STATE_NOTHING) {
        const uint32_t end = span.first + span.count;
        const uint32_t old_end = change->span.first + change->span.count;

        span.first = span.first < change->span.first ? span.first : change->span.first;
        span.count = (end > old_end ? end : old_end) - span.first;
    }

    *change = (struct state_change){part, span.group->device, span};
    return true;
}

static struct state_change apply_values(struct site *site, const json_t *message)
{
    const json_t *runs = json_object_get(message, "runs");
    struct group *group = group_of(site, message);
    struct state_change change = no_change;

    for (size_t i = 0; group != NULL && i < json_array_size(runs); i++) {
        const json_t *run = json_array_get(runs, i);
        const struct span span = {group, json_get_u32(run, "first"), json_get_u32(run, "count")};

        if (widen_change(&change, STATE_VALUES, span)) {
            apply_run(site, span, run);
        }
    }
    return change;
}

static void read_details(struct point_details *details, const json_t *object)
{
    text_replace(&details->label, json_get_text(object, "label"));
    text_replace(&details->note, json_get_text(object, "note"));
    text_replace(&details->lock_reason, json_get_text(object, "lock"));
    text_replace(&details->unit, json_get_text(object, "unit"));
    details->minimum = json_get_number(object, "minimum");
    details->maximum = json_get_number(object, "maximum");
    details->step = json_get_number(object, "step");
    details->timer_ends_ms = json_get_integer(object, "timer_ends");
    text_replace(&details->override_by, json_get_text(json_object_get(object, "override"), "by"));
    details->override_ends_ms = json_get_integer(json_object_get(object, "override"), "until");
}

static struct state_change apply_details(struct site *site, const json_t *message)
{
    const json_t *points = json_object_get(message, "points");
    struct group *group = group_of(site, message);
    struct state_change change = no_change;

    for (size_t i = 0; group != NULL && i < json_array_size(points); i++) {
        const json_t *object = json_array_get(points, i);
        const uint32_t index = json_get_u32(object, "index");

        if (widen_change(&change, STATE_DETAILS, (struct span){group, index, 1})) {
            read_details(point_details(&group->points[index]), object);
        }
    }
    return change;
}

static void read_strings(struct strings *strings, const json_t *array)
{
    strings_free(strings);
    for (size_t i = 0; i < json_array_size(array); i++) {
        strings_add(strings, text_or_empty(json_string_value(json_array_get(array, i))));
        text_clean(strings->items[i]);
    }
}

static void read_named_list(struct named_list *list, const json_t *array)
{
    named_list_free(list);
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);

        named_list_put(list, json_get_text(item, "name"), json_get_text(item, "points"));
    }
}

static struct state_change apply_site(struct site *site, const json_t *message)
{
    const json_t *alarms = json_object_get(message, "alarms");

    text_replace(&site->name, json_get_text(message, "name"));
    text_replace(&site->time_zone, json_get_text(message, "timezone"));
    read_strings(&site->operators, json_object_get(message, "operators"));
    read_named_list(&site->groups, json_object_get(message, "groups"));
    read_named_list(&site->pages, json_object_get(message, "pages"));

    site_clear_alarms(site);
    for (size_t i = 0; i < json_array_size(alarms); i++) {
        const json_t *alarm = json_array_get(alarms, i);

        *ARRAY_APPEND(site->alarms, site->alarm_count) = (struct alarm){
            .subject = text_required_copy(json_get_text(alarm, "subject")),
            .text = text_required_copy(json_get_text(alarm, "text")),
            .since_ms = json_get_integer(alarm, "since"),
            .active = json_get_boolean(alarm, "active"),
            .acknowledged = json_get_boolean(alarm, "acknowledged"),
        };
    }
    return (struct state_change){.part = STATE_SITE};
}

static struct cue_summary read_cue(const json_t *cue)
{
    return (struct cue_summary){
        .number = json_get_number(cue, "cue"),
        .label = text_clean_copy(json_get_text(cue, "label")),
        .up = json_get_number(cue, "up"),
        .down = json_get_number(cue, "down"),
        .delay = json_get_number(cue, "delay"),
        .follow = json_object_get(cue, "follow") != NULL ? json_get_number(cue, "follow") : -1,
        .link = json_get_number(cue, "link"),
        .loop = json_get_u32(cue, "loop"),
        .point_count = json_get_u32(cue, "point_count"),
    };
}

static struct cue_list_summary read_cue_list(const json_t *object)
{
    const json_t *cues = json_object_get(object, "cues");
    const uint32_t current = json_get_u32(object, "position");
    const uint32_t next = json_get_u32(object, "next");
    const bool started = json_object_get(object, "position") && current < json_array_size(cues);
    struct cue_list_summary list = {
        .name = text_required_copy(json_get_text(object, "name")),
        .current = started ? (int)current : -1,
        .jumps = json_object_get(object, "next") != NULL && next < json_array_size(cues),
        .next = next,
        .started_ms = json_get_integer(object, "started"),
        .duration_ms = json_get_integer(object, "duration_ms"),
        .follow_ms = json_get_integer(object, "follow_ms"),
        .paused_ms = json_get_integer(object, "paused"),
        .interrupted = started && json_get_boolean(object, "interrupted"),
    };

    for (size_t i = 0; i < json_array_size(cues); i++) {
        *ARRAY_APPEND(list.cues, list.cue_count) = read_cue(json_array_get(cues, i));
    }
    return list;
}

static void read_overlays(struct desk_summary *desk, const json_t *overlays)
{
    for (size_t i = 0; i < json_array_size(overlays); i++) {
        const json_t *overlay = json_array_get(overlays, i);
        const int kind =
            choices_find(OVERLAY_KIND_NAMES, text_or_empty(json_get_text(overlay, "kind")));

        if (kind >= 0) {
            *ARRAY_APPEND(desk->overlays, desk->overlay_count) = (struct overlay_summary){
                (enum overlay_kind)kind, text_required_copy(json_get_text(overlay, "name")),
                (uint8_t)json_get_u32(overlay, "level")};
        }
    }
}

static struct state_change apply_desk(struct site *site, const json_t *message)
{
    const json_t *lists = json_object_get(message, "cue_lists");
    const json_t *rules = json_object_get(message, "rules");
    struct desk_summary *desk = &site->desk;

    desk_summary_clear(desk);
    desk->master = (uint8_t)json_get_u32(message, "master");
    desk->blackout = json_get_boolean(message, "blackout");
    desk->parked = json_get_u32(message, "parked");
    desk->overridden = json_get_u32(message, "overridden");
    desk->looks = json_get_u32(message, "looks");
    desk->show_edition = json_get_u32(message, "show_edition");
    read_strings(&desk->scenes, json_object_get(message, "scenes"));
    read_strings(&desk->palettes, json_object_get(message, "palettes"));
    read_strings(&desk->profiles, json_object_get(message, "profiles"));
    read_overlays(desk, json_object_get(message, "overlays"));

    for (size_t i = 0; i < json_array_size(lists); i++) {
        *ARRAY_APPEND(desk->cue_lists, desk->cue_list_count) =
            read_cue_list(json_array_get(lists, i));
    }
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i);

        *ARRAY_APPEND(desk->rules, desk->rule_count) = (struct rule_summary){
            text_required_copy(json_get_text(rule, "name")), json_get_boolean(rule, "enabled")};
    }
    return (struct state_change){.part = STATE_DESK};
}

struct state_change state_apply(struct site *site, const json_t *message)
{
    static const struct {
        const char *type;
        struct state_change (*apply)(struct site *site, const json_t *message);
    } handlers[] = {
        {"values", apply_values}, {"details", apply_details}, {"health", apply_health},
        {"groups", apply_groups}, {"devices", apply_devices}, {"plugin", apply_plugin},
        {"site", apply_site},     {"desk", apply_desk},
    };

    for (size_t i = 0; i < ARRAY_COUNT(handlers); i++) {
        if (protocol_is(message, handlers[i].type)) {
            return handlers[i].apply(site, message);
        }
    }
    return no_change;
}
