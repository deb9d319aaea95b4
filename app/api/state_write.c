/* The engine's side of state.h. */
#include "api/state.h"

#include "api/protocol.h"
#include "api/state_words.h"
#include "base/choices.h"
#include "model/json.h"
#include "model/value.h"

#include <stdlib.h>

enum {
    POINTS_TO_A_LINE = 4096,
    TEXTS_TO_A_LINE = 128,

    /* Neighbours that changed within this time of each other travel as one run. */
    SAME_MOMENT_MS = 100,
};

static json_t *message_of(const char *type)
{
    json_t *message = json_object();

    json_put(message, "type", json_text(type));
    return message;
}

/* A message with the members of `body`, which it releases. */
static json_t *message_with(const char *type, json_t *body)
{
    json_t *message = message_of(type);

    json_object_update_new(message, body);
    return message;
}

static json_t *message_about(const char *type, const struct group *group)
{
    json_t *message = message_of(type);

    json_put(message, "device", json_text(group->device->name));
    json_put(message, "group", json_text(group->shape.name));
    return message;
}

void state_write_plugin(struct buffer *out, const struct plugin_info *plugin)
{
    protocol_write(out, message_with("plugin", catalog_to_json(plugin)));
}

void state_write_devices(struct buffer *out, const struct site *site)
{
    json_t *message = message_of("devices");
    json_t *devices = json_array();

    for (size_t i = 0; i < site->device_count; i++) {
        json_array_append_new(devices, json_pack("{s:s, s:s}", "device", site->devices[i]->name,
                                                 "plugin", site->devices[i]->plugin_name));
    }

    json_put(message, "devices", devices);
    protocol_write(out, message);
}

void state_write_health(struct buffer *out, const struct device *device)
{
    json_t *message = message_with("health", json_of_device(device));

    json_put(message, "since", json_integer(device->since_ms));
    json_put(message, "declared", json_boolean(device->declared));
    protocol_write(out, message);
}

void state_write_groups(struct buffer *out, const struct device *device)
{
    json_t *message = message_of("groups");
    json_t *groups = json_array();

    for (size_t i = 0; i < device->group_count; i++) {
        json_array_append_new(groups, json_of_shape(&device->groups[i]->shape));
    }

    json_put(message, "device", json_text(device->name));
    json_put(message, "groups", groups);
    protocol_write(out, message);
}

static bool share_a_run(const struct point *first, const struct point *other)
{
    return first->known == other->known &&
           ((first->flags ^ other->flags) & POINT_PUBLIC_FLAGS) == 0 &&
           first->author == other->author &&
           llabs(first->since_ms - other->since_ms) <= SAME_MOMENT_MS;
}

static double value_of(const struct point *point)
{
    return point->value;
}

static double target_of(const struct point *point)
{
    return point->target;
}

static double behind_of(const struct point *point)
{
    return point->behind;
}

/* Levels go as hex, since a fade moves tens of thousands of them many times a second. */
static json_t *column_of(struct span run, double (*pick)(const struct point *point))
{
    const struct point *points = &run.group->points[run.first];

    if (run.group->shape.kind != BOP_KIND_LEVEL) {
        json_t *values = json_array();

        for (uint32_t i = 0; i < run.count; i++) {
            json_array_append_new(values, run.group->shape.kind == BOP_KIND_TEXT
                                              ? value_point_to_json(run.group, run.first + i)
                                              : json_quantity(pick(&points[i])));
        }
        return values;
    }

    uint8_t levels[POINTS_TO_A_LINE];
    struct buffer hex = {0};

    for (uint32_t i = 0; i < run.count; i++) {
        levels[i] = (uint8_t)pick(&points[i]);
    }
    buffer_append_hex(&hex, levels, run.count, "");

    json_t *string = json_stringn_nocheck(buffer_text(&hex), hex.length);

    buffer_free(&hex);
    return string;
}

static json_t *run_to_json(const struct site *site, struct span run)
{
    const struct point *point = &run.group->points[run.first];
    json_t *object = json_object();

    json_put(object, "first", json_integer(run.first));
    json_put(object, "count", json_integer(run.count));
    json_put(object, "state", json_text(point_state_name((enum point_state)point->known)));
    if (point->known != POINT_UNKNOWN) {
        json_put(object, "values", column_of(run, value_of));
    }
    if (point_has(point, POINT_COMMANDED)) {
        json_put(object, "targets", column_of(run, target_of));
    }
    if (point_has(point, POINT_SHAPED)) {
        json_put(object, "behind", column_of(run, behind_of));
    }
    if ((point->flags & POINT_PUBLIC_FLAGS) != 0) {
        json_put(object, "flags", json_of_flags(point->flags, STATE_POINT_FLAGS));
    }
    json_put(object, "since", json_integer(point->since_ms));
    json_put(object, "by", json_text(site_author(site, point->author)));
    return object;
}

static json_t *runs_of(const struct site *site, struct span part)
{
    const struct point *points = part.group->points;
    const uint32_t end = part.first + part.count;
    json_t *runs = json_array();

    for (struct span run = {part.group, part.first, 0}; run.first < end; run.first += run.count) {
        run.count = 1;
        while (run.first + run.count < end &&
               share_a_run(&points[run.first], &points[run.first + run.count])) {
            run.count++;
        }
        json_array_append_new(runs, run_to_json(site, run));
    }
    return runs;
}

/* Takes as many points as go on one line from the front of `rest`. */
static struct span take_part(struct span *rest)
{
    struct span part = *rest;

    const uint32_t most =
        part.group->shape.kind == BOP_KIND_TEXT ? TEXTS_TO_A_LINE : POINTS_TO_A_LINE;

    part.count = rest->count < most ? rest->count : most;
    rest->first += part.count;
    rest->count -= part.count;
    return part;
}

void state_write_values(struct buffer *out, const struct site *site, struct span span)
{
    while (span.count > 0) {
        json_t *message = message_about("values", span.group);

        json_put(message, "runs", runs_of(site, take_part(&span)));
        protocol_write(out, message);
    }
}

static json_t *details_to_json(uint32_t index, const struct point_details *details)
{
    json_t *object = json_object();

    json_put(object, "index", json_integer(index));
    json_put(object, "label", json_text(details->label));
    json_put(object, "note", json_text(details->note));
    json_put(object, "lock", json_text(details->lock_reason));
    json_put(object, "unit", json_text(details->unit));
    json_put(object, "override", json_of_override(details));
    if (details->minimum != details->maximum) {
        json_put(object, "minimum", json_quantity(details->minimum));
        json_put(object, "maximum", json_quantity(details->maximum));
    }
    json_put(object, "step", details->step != 0 ? json_quantity(details->step) : NULL);
    if (details->timer_ends_ms != 0) {
        json_put(object, "timer_ends", json_integer(details->timer_ends_ms));
    }
    return object;
}

void state_write_details(struct buffer *out, struct span span)
{
    while (span.count > 0) {
        const struct span part = take_part(&span);
        json_t *points = json_array();

        for (uint32_t i = part.first; i < part.first + part.count; i++) {
            if (part.group->points[i].details != NULL) {
                json_array_append_new(points, details_to_json(i, part.group->points[i].details));
            }
        }

        if (json_array_size(points) > 0) {
            json_t *message = message_about("details", part.group);

            json_object_set(message, "points", points);
            protocol_write(out, message);
        }
        json_decref(points);
    }
}

static json_t *strings_to_json(const struct strings *strings)
{
    json_t *array = json_array();

    for (size_t i = 0; i < strings->count; i++) {
        json_array_append_new(array, json_text(strings->items[i]));
    }
    return array;
}

static json_t *named_list_to_json(const struct named_list *list)
{
    json_t *array = json_array();

    for (size_t i = 0; i < list->count; i++) {
        json_array_append_new(array, json_pack("{s:s, s:s}", "name", list->items[i].name, "points",
                                               list->items[i].address));
    }
    return array;
}

static json_t *alarm_to_json(const struct alarm *alarm)
{
    json_t *object = json_object();

    json_put(object, "subject", json_text(alarm->subject));
    json_put(object, "text", json_text(alarm->text));
    json_put(object, "since", json_integer(alarm->since_ms));
    json_put(object, "active", json_boolean(alarm->active));
    json_put(object, "acknowledged", json_boolean(alarm->acknowledged));
    return object;
}

void state_write_site(struct buffer *out, const struct site *site)
{
    json_t *message = message_of("site");
    json_t *alarms = json_array();

    for (size_t i = 0; i < site->alarm_count; i++) {
        json_array_append_new(alarms, alarm_to_json(&site->alarms[i]));
    }

    json_put(message, "name", json_text(site->name));
    json_put(message, "timezone", json_text(site->time_zone));
    json_put(message, "operators", strings_to_json(&site->operators));
    json_put(message, "groups", named_list_to_json(&site->groups));
    json_put(message, "pages", named_list_to_json(&site->pages));
    json_put(message, "alarms", alarms);
    protocol_write(out, message);
}

json_t *state_cue_to_json(const struct cue_summary *cue)
{
    json_t *object = json_object();

    json_put(object, "cue", json_quantity(cue->number));
    json_put(object, "label", json_text(cue->label));
    json_put(object, "up", json_quantity(cue->up));
    json_put(object, "down", json_quantity(cue->down));
    json_put(object, "delay", json_quantity(cue->delay));
    json_put(object, "follow", cue->follow >= 0 ? json_quantity(cue->follow) : NULL);
    json_put(object, "link", cue->link > 0 ? json_quantity(cue->link) : NULL);
    json_put(object, "loop", cue->link > 0 && cue->loop > 0 ? json_integer(cue->loop) : NULL);
    json_put(object, "point_count", json_integer((json_int_t)cue->point_count));
    return object;
}

static json_t *cue_list_to_json(const struct cue_list_summary *list)
{
    json_t *object = json_object();
    json_t *cues = json_array();

    for (size_t i = 0; i < list->cue_count; i++) {
        json_array_append_new(cues, state_cue_to_json(&list->cues[i]));
    }

    json_put(object, "name", json_text(list->name));
    json_put(object, "cues", cues);
    json_put(object, "next", list->jumps ? json_integer((json_int_t)list->next) : NULL);
    if (list->current >= 0) {
        json_put(object, "position", json_integer(list->current));
        json_put(object, "started", json_integer(list->started_ms));
        json_put(object, "duration_ms", json_integer(list->duration_ms));
        json_put(object, "follow_ms", list->follow_ms > 0 ? json_integer(list->follow_ms) : NULL);
        json_put(object, "paused", list->paused_ms != 0 ? json_integer(list->paused_ms) : NULL);
        json_put(object, "interrupted", json_mark(list->interrupted));
    }
    return object;
}

static json_t *overlays_to_json(const struct desk_summary *desk)
{
    json_t *overlays = desk->overlay_count > 0 ? json_array() : NULL;

    for (size_t i = 0; i < desk->overlay_count; i++) {
        const struct overlay_summary *overlay = &desk->overlays[i];

        json_array_append_new(overlays,
                              json_pack("{s:s, s:o, s:i}", "kind",
                                        choices_at(OVERLAY_KIND_NAMES, overlay->kind).text, "name",
                                        json_text(overlay->name), "level", overlay->level));
    }
    return overlays;
}

void state_write_desk(struct buffer *out, const struct desk_summary *desk)
{
    json_t *message = message_of("desk");
    json_t *lists = json_array();
    json_t *rules = json_array();

    for (size_t i = 0; i < desk->cue_list_count; i++) {
        json_array_append_new(lists, cue_list_to_json(&desk->cue_lists[i]));
    }
    for (size_t i = 0; i < desk->rule_count; i++) {
        json_array_append_new(rules, json_pack("{s:o, s:b}", "name", json_text(desk->rules[i].name),
                                               "enabled", desk->rules[i].enabled));
    }

    json_put(message, "master", json_integer(desk->master));
    json_put(message, "blackout", json_boolean(desk->blackout));
    json_put(message, "parked", json_integer((json_int_t)desk->parked));
    if (desk->overridden > 0) {
        json_put(message, "overridden", json_integer((json_int_t)desk->overridden));
    }
    json_put(message, "looks", json_integer((json_int_t)desk->looks));
    json_put(message, "show_edition",
             desk->show_edition > 0 ? json_integer(desk->show_edition) : NULL);
    json_put(message, "scenes", strings_to_json(&desk->scenes));
    json_put(message, "palettes",
             desk->palettes.count > 0 ? strings_to_json(&desk->palettes) : NULL);
    json_put(message, "profiles",
             desk->profiles.count > 0 ? strings_to_json(&desk->profiles) : NULL);
    json_put(message, "cue_lists", lists);
    json_put(message, "rules", rules);
    json_put(message, "overlays", overlays_to_json(desk));
    protocol_write(out, message);
}
