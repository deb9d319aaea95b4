#include "console/views/detail.h"

#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/views/lamp.h"
#include "console/views/symbols.h"
#include "model/catalog.h"
#include "model/value.h"

enum {
    /* Of "255 (100%)". What follows a level stays put, so that a step redraws a few characters. */
    LEVEL_WIDTH = 10,
    MINUTE_MS = 60 * 1000,
    OWN_CHANGE_MS = 1000,  /* a change so soon after a key is taken for that key's */
    MIN_ORIGIN_WIDTH = 11, /* of "since 22:00" */
    GAP = 2,
};

void detail_print_time(struct buffer *out, const struct console *console, int64_t time_ms)
{
    const bool today = text_equal(clock_format_local(time_ms, "%F").text,
                                  clock_format_local(console->key_ms, "%F").text);

    buffer_append_text(out, clock_format_local(time_ms, today ? "%H:%M" : "%F %H:%M").text);
}

void detail_print_groups(struct buffer *out, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        buffer_print(out, "%s%u %s", i > 0 ? ", " : "", device->groups[i]->count,
                     device->groups[i]->shape.name);
    }
}

static struct value_text describe(struct point_ref place, double value)
{
    return value_describe(&place.group->shape, group_unit_of(place.group, place.index), value);
}

/* An age is given as "over 5 min", which stays true while an idle screen is not redrawn. */
static void print_origin(struct buffer *out, const struct console *console,
                         const struct point *point)
{
    const char *author = site_author(console->site, point->author);
    const int64_t age_ms = console->key_ms - point->since_ms;

    if (point->known == POINT_UNKNOWN || point->since_ms == 0) {
        return;
    }

    if (point->known == POINT_STALE) {
        buffer_append_text(out, "last heard ");
    } else if (author != NULL) {
        buffer_print(out, "by %s at ", author);
    } else {
        buffer_append_text(out, "since ");
    }
    detail_print_time(out, console, point->since_ms);

    if (point->known == POINT_STALE && age_ms >= MINUTE_MS) {
        buffer_print(out, ", over %s ago", number_format_age(age_ms).text);
    }
}

static void print_override(struct buffer *out, const struct console *console,
                           const struct point_details *details)
{
    buffer_separate(out, ", ");
    buffer_append_text(out, "overridden");
    if (details->override_ends_ms != 0) {
        buffer_append_text(out, " until ");
        detail_print_time(out, console, details->override_ends_ms);
    }
    buffer_print(out, " by %s", text_or_empty(details->override_by));
}

void detail_print_holds(struct buffer *out, const struct console *console, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];

    if (point_has(point, POINT_LOCKED)) {
        buffer_separate(out, ", ");
        buffer_print(out, "locked: %s", text_or_empty(point_read_details(point)->lock_reason));
    }
    if (point_has(point, POINT_PARKED)) {
        buffer_separate(out, ", ");
        buffer_append_text(out, "parked");
    }
    if (point_has(point, POINT_OVERRIDDEN)) {
        print_override(out, console, point_read_details(point));
    }
}

void detail_print_guards(struct buffer *out, const struct console *console, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];

    if (point_has(point, POINT_IN_ALARM)) {
        buffer_append_text(out, "in alarm");
    }
    detail_print_holds(out, console, place);
    if (point_has(point, POINT_FROM_OVERLAY) && lamp_source(point).phrase[0] != '\0') {
        buffer_separate(out, ", ");
        buffer_append_text(out, lamp_source(point).phrase);
    }
    if (point_has(point, POINT_SHAPED)) {
        buffer_separate(out, ", ");
        buffer_print(out, "level behind %s", describe(place, point->behind).text);
    }
    if (point_has(point, POINT_ASKS)) {
        buffer_separate(out, ", ");
        buffer_append_text(out, "asks first");
    }
    if (point_has(point, POINT_INTERLOCKED)) {
        buffer_separate(out, ", ");
        buffer_append_text(out, "interlocked");
    }
}

void detail_draw_value(struct pen *pen, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];
    const enum point_state state = point_state(point);

    if (point->known != POINT_UNKNOWN) {
        const bool padded = place.group->shape.kind == BOP_KIND_LEVEL && state != POINT_PENDING;

        pen_print(pen, STYLE_TEXT, state == POINT_PENDING ? "%-*s " : "%-*s  ",
                  padded ? LEVEL_WIDTH : 0, value_describe_point(place.group, place.index).text);
    }
    if (state == POINT_PENDING) {
        pen_glyph(pen, STYLE_PENDING, GLYPH_ARROW);
        pen_print(pen, STYLE_PENDING, " %s  ", describe(place, point->target).text);
    }
    pen_text(pen, symbol_style(point, STYLE_MUTED), point_state_name(state));
}

static void draw_timer(struct pen *pen, const struct point *point)
{
    const int64_t left_ms = symbol_countdown_ms(pen->canvas, point);

    if (left_ms > 0) {
        pen_print(pen, STYLE_PENDING, "  %s left", number_format_countdown(left_ms).text);
    }
}

bool detail_is_being_stepped(const struct console *console, const struct point *point)
{
    return console->stepping && point->known != POINT_STALE &&
           point->since_ms < console->key_ms + OWN_CHANGE_MS;
}

/* While the operator steps a level, its author and time are left out. They would add half to the
 * bytes that each step sends to the terminal. */
static void draw_origin(struct pen *pen, const struct console *console, const struct point *point)
{
    struct buffer origin = {0};

    if (pen_room(pen) < GAP + MIN_ORIGIN_WIDTH || detail_is_being_stepped(console, point)) {
        return;
    }

    print_origin(&origin, console, point);
    pen_space(pen,
              box_clamp(pen_room(pen) - (int)text_width(buffer_text(&origin)), GAP, pen_room(pen)));
    pen_text(pen, STYLE_MUTED, buffer_text(&origin));
    buffer_free(&origin);
}

void detail_draw_point(const struct console *console, struct pen *pen, struct point_ref place,
                       const char *label)
{
    const struct point *point = &place.group->points[place.index];
    const char *note = point_read_details(point)->note;
    struct buffer guards = {0};

    detail_print_guards(&guards, console, place);

    /* The label is shortened first, since the cell shows it too. */
    const int label_room = pen_room(pen) / (guards.length > 0 || note != NULL ? 6 : 3);
    pen_print(pen, STYLE_KEY, "%s  ", address_of(place.group, place.index).text);
    if (label != NULL) {
        pen_field(pen, STYLE_TITLE, label, box_clamp((int)text_width(label), 0, label_room));
        pen_space(pen, GAP);
    }

    detail_draw_value(pen, place);
    if (guards.length > 0) {
        pen_print(pen, STYLE_WARNING, "  %s", buffer_text(&guards));
    }
    draw_timer(pen, point);
    if (note != NULL) {
        pen_print(pen, STYLE_TEXT, "  %s", note);
    }

    draw_origin(pen, console, point);
    buffer_free(&guards);
}

/* Adds the text, and empties it for the next use. */
static void list_text(struct table *table, const char *name, struct buffer *text)
{
    table_add_pair(table, name, buffer_text(text));
    buffer_free(text);
}

static void list_point(const struct console *console, struct table *table, struct point_ref place)
{
    static const char *const meanings[POINT_STATE_COUNT] = {
        [POINT_UNKNOWN] = "unknown: never heard",
        [POINT_CONFIRMED] = "confirmed: the device reported or acknowledged it",
        [POINT_ASSUMED] = "assumed: it was sent, and this protocol cannot confirm it",
        [POINT_STALE] = "stale: the last value of a device that no longer answers",
        [POINT_PENDING] = "pending: a command is on its way",
    };
    const struct point *point = &place.group->points[place.index];
    struct buffer text = {0};

    table_add_pair(table, "label", point_label(point));
    buffer_print(&text, "%s%s%s", group_kind_name(place.group->shape.kind),
                 group_has(place.group, BOP_GROUP_WRITABLE) ? "" : ", read-only",
                 point_has(point, POINT_INTENSITY) ? ", under the master" : "");
    list_text(table, "kind", &text);

    if (point->known != POINT_UNKNOWN) {
        table_add_pair(table, "value", value_describe_point(place.group, place.index).text);
    }
    table_add_pair(table, "state", meanings[point_state(point)]);
    print_origin(&text, console, point);
    list_text(table, "when", &text);
    detail_print_guards(&text, console, place);
    list_text(table, "mind", &text);
    table_add_pair(table, "note", point_read_details(point)->note);
}

static void list_device(const struct console *console, struct table *table,
                        const struct device *device)
{
    struct buffer text = {0};

    table_add_pair(table, "device", device->name);
    table_add_pair(table, "vendor", symbol_vendor(device));
    table_add_pair(table, "model", device->model);
    table_add_pair(table, "plugin", device->plugin_name);
    table_add_pair(table, "link", device->link);

    buffer_print(&text, "%s since ", device_state_name(device->state));
    detail_print_time(&text, console, device->since_ms);
    list_text(table, "health", &text);
    table_add_pair(table, "detail", device->detail);

    if (device->junk_bytes > 0) {
        buffer_print(&text, "%llu bytes skipped", (unsigned long long)device->junk_bytes);
        list_text(table, "junk", &text);
    }
    if (device->state != DEVICE_ONLINE && device->plugin != NULL) {
        table_add_pair(table, "check", device->plugin->declared.hint);
    }
    detail_print_groups(&text, device);
    list_text(table, "points", &text);
}

void detail_list_point(const struct console *console, struct table *table, const char *address)
{
    struct span point;

    if (!address_resolve_one(console->site, address, &point, NULL)) {
        table_add_text(table, STYLE_WARNING, "This point is no longer here.");
        return;
    }

    list_point(console, table, (struct point_ref){point.group, point.first});
    table_add_text(table, STYLE_TEXT, "");
    list_device(console, table, point.group->device);
}

void detail_list_device(const struct console *console, struct table *table, const char *name)
{
    const struct device *device = site_find_device(console->site, name);

    if (device != NULL) {
        list_device(console, table, device);
    } else {
        table_add_text(table, STYLE_WARNING, "This device is no longer here.");
    }
}
