/* Values, labels and events from the far site, onto the declared points. */
#include "remote.h"

#include <boardop/led.h>

/* Points of one group. */
struct point_range {
    uint32_t group;
    uint32_t first;
    uint32_t count;
};

/* False unless the message is about a group as it was declared, and the points are in it. */
static bool find_points(const struct remote *remote, const json_t *message, int64_t first,
                        int64_t count, struct point_range *found)
{
    const int64_t id = remote_integer(message, "group");

    if (id >= BOP_MAX_GROUPS || remote->groups[id].layout != remote_integer(message, "layout") ||
        count < 1 || first + count > remote->groups[id].count) {
        return false;
    }

    *found = (struct point_range){(uint32_t)id, (uint32_t)first, (uint32_t)count};
    return true;
}

static enum bop_evidence evidence_of(const json_t *run)
{
    const char *state = remote_text(run, "state");

    if (strcmp(state, "confirmed") == 0) {
        return json_is_true(json_object_get(run, "news")) ? BOP_REPORTED : BOP_RESTATED;
    }
    if (strcmp(state, "assumed") == 0) {
        return BOP_ASSUMED;
    }
    return strcmp(state, "stale") == 0 ? BOP_LAPSED : BOP_UNKNOWN;
}

static bool is_whole_below(double value, uint32_t limit)
{
    return value >= 0 && value < limit && value == (uint32_t)value;
}

/* The host would blame the plugin for an invalid value, though it came from the far site. */
static bool is_valid_value(const struct remote_group *group, double value)
{
    switch (group->kind) {
    case BOP_KIND_SENSOR:
    case BOP_KIND_NUMBER:
        return true; /* JSON has only finite numbers */
    case BOP_KIND_LEVEL:
        return is_whole_below(value, UINT8_MAX + 1);
    case BOP_KIND_INDICATOR:
        return is_whole_below(value, BOP_LED_MAX_VALUE + 1) &&
               bop_led_of(value).pattern <= BOP_LED_WINK_REVERSE &&
               bop_led_value(bop_led_of(value)) == value;
    case BOP_KIND_SHUTTER:
        return is_whole_below(value, BOP_SHUTTER_CLOSING + 1);
    case BOP_KIND_CHOICE:
        return is_whole_below(value, group->choice_count);
    default:
        return value == 0 || value == 1;
    }
}

static void publish(bop_device *device, uint32_t id, uint32_t index, const json_t *item,
                    enum bop_evidence evidence)
{
    const struct remote_group *group = &((const struct remote *)device->state)->groups[id];
    const bool is_text = group->kind == BOP_KIND_TEXT;
    const double value = json_number_value(item);
    const bool is_valid =
        is_text ? json_is_string(item) : json_is_number(item) && is_valid_value(group, value);

    if (is_valid && is_text && evidence <= BOP_ASSUMED) {
        device->host->publish_text(device, id, index, json_string_value(item), evidence);
    } else {
        bop_publish(device, id, index, &value, 1, is_valid ? evidence : BOP_UNKNOWN);
    }
}

static void apply_run(bop_device *device, const json_t *page, const json_t *run)
{
    const struct remote *remote = device->state;
    const json_t *values = json_object_get(run, "values");
    const enum bop_evidence evidence = evidence_of(run);
    struct point_range points;

    if (!find_points(remote, page, remote_integer(run, "first"), (int64_t)json_array_size(values),
                     &points)) {
        return;
    }

    for (uint32_t i = 0; i < points.count; i++) {
        publish(device, points.group, points.first + i, json_array_get(values, i), evidence);
    }
}

/* The details are in rising order, and a point that has none is left out. */
static void apply_details(bop_device *device, struct point_range points, const json_t *details)
{
    size_t position = 0;

    for (uint32_t index = points.first; index < points.first + points.count; index++) {
        const json_t *next = json_array_get(details, position);
        const json_t *own = remote_integer(next, "index") == index ? next : NULL;

        position += own != NULL;
        bop_label(device, points.group, index, remote_text(own, "label"));
        bop_note(device, points.group, index, remote_text(own, "note"));
        bop_countdown(device, points.group, index, (uint32_t)remote_integer(own, "remaining_ms"));
    }
}

bool remote_apply_page(bop_device *device, const json_t *page)
{
    const json_t *runs = json_object_get(page, "runs");
    const json_t *details = json_object_get(page, "details");
    struct point_range points;

    if (!find_points(device->state, page, remote_integer(page, "first"),
                     remote_integer(page, "count"), &points)) {
        return false;
    }

    for (size_t i = 0; i < json_array_size(runs); i++) {
        apply_run(device, page, json_array_get(runs, i));
    }
    if (details != NULL) {
        apply_details(device, points, details);
    }
    return true;
}

struct button_key {
    char text[sizeof "4294967295/4294967295"];
};

static struct button_key key_of(struct point_range point)
{
    struct button_key key;

    snprintf(key.text, sizeof key.text, "%u/%u", point.group, point.first);
    return key;
}

/* A press that a stalled network has held up must fire no rule. The release of a press that did is
 * never too late, and neither is a change of a contact, whose new state still holds. */
static bool is_too_late(bop_device *device, const json_t *message, struct point_range point,
                        enum bop_event event)
{
    const struct remote *remote = device->state;
    const int64_t clock_ms = remote_integer(message, "clock"); /* 0 from release 1.0 */
    const int64_t age_ms = (int64_t)bop_now_ms(device) + remote->clock_offset_ms - clock_ms;
    const bool ends_press = event > BOP_EVENT_HELD &&
                            json_object_get(remote->pressed_buttons, key_of(point).text) != NULL;

    return remote->groups[point.group].kind == BOP_KIND_BUTTON && clock_ms > 0 &&
           age_ms > REMOTE_TIMEOUT_MS && !ends_press;
}

static void track_button(struct remote *remote, struct point_range point, bool is_down)
{
    if (is_down && remote->groups[point.group].kind == BOP_KIND_BUTTON) {
        json_object_set_new(remote->pressed_buttons, key_of(point).text,
                            json_pack("[ii]", (int)point.group, (int)point.first));
    } else {
        json_object_del(remote->pressed_buttons, key_of(point).text);
    }
}

void remote_release_buttons(bop_device *device)
{
    const struct remote *remote = device->state;
    const char *key = NULL;
    json_t *button = NULL;

    json_object_foreach (remote->pressed_buttons, key, button) {
        bop_emit(device, (uint32_t)json_integer_value(json_array_get(button, 0)),
                 (uint32_t)json_integer_value(json_array_get(button, 1)),
                 BOP_EVENT_PRESUMED_RELEASED);
    }
    json_object_clear(remote->pressed_buttons);
}

void remote_apply_event(bop_device *device, const json_t *message)
{
    static const char *const names[] = {
        [BOP_EVENT_PRESSED] = "pressed",
        [BOP_EVENT_HELD] = "held",
        [BOP_EVENT_RELEASED] = "released",
        [BOP_EVENT_PRESUMED_RELEASED] = "presumed-released",
    };
    struct point_range point;

    if (!find_points(device->state, message, remote_integer(message, "index"), 1, &point)) {
        return;
    }

    for (enum bop_event event = BOP_EVENT_PRESSED; event < BOP_COUNT(names); event++) {
        if (strcmp(names[event], remote_text(message, "event")) == 0 &&
            !is_too_late(device, message, point, event)) {
            bop_emit(device, point.group, point.first, event);
            track_button(device->state, point, event <= BOP_EVENT_HELD);
        }
    }
}

void remote_mark_stale(bop_device *device)
{
    const struct remote *remote = device->state;

    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        bop_publish(device, id, 0, NULL, remote->groups[id].count, BOP_LAPSED);
    }
}
