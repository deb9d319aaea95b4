#include "console/views/live_patch.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/views/desk_panels.h"
#include "console/views/lamp.h"
#include "console/views/symbols.h"
#include "console/views/wording.h"
#include "model/address.h"
#include "model/channel.h"
#include "model/json.h"
#include "model/value.h"

#include <stdlib.h>

#define UNPATCHED " Outside the patch:"

enum {
    MORE_WIDTH = 10, /* of " +512 more" */
    CHANNEL_WIDTH = 7,
    SWATCH_WIDTH = 5,
    COLOUR_WIDTH = 15,
    MAX_TEXT_WIDTH = 24,
    LEAST_AIM_WIDTH = 6,
    AIM_BAR_WIDTH = 14,
    WIDE = 120, /* columns, from which pan and tilt have bars */
};

void live_patch_free(struct live_patch *patch)
{
    json_decref(patch->rows);
    selection_free(&patch->unpatched);
    query_free(&patch->query);
}

static void find_unpatched(struct live_patch *patch, const struct site *site)
{
    struct selection taken = {0};

    for (size_t i = 0; i < site->device_count; i++) {
        for (size_t position = 0; position < site->devices[i]->group_count; position++) {
            struct group *group = site->devices[i]->groups[position];

            if (group->shape.kind == BOP_KIND_LEVEL && group->count > 0 &&
                !channel_is_group(group)) {
                selection_append(&patch->unpatched, (struct span){group, 0, group->count});
            }
        }
    }

    for (size_t i = 0; i < json_array_size(patch->rows); i++) {
        const json_t *row = json_array_get(patch->rows, i);
        struct span slots;

        if (address_resolve_one(site, text_or_empty(json_get_text(row, "address")), &slots, NULL)) {
            slots.count = json_get_u32(row, "slots");
            selection_add(&taken,
                          span_overlap(slots, (struct span){slots.group, 0, slots.group->count}));
        }
    }
    selection_remove_all(&patch->unpatched, &taken);
    selection_free(&taken);
}

void live_patch_refresh(struct live_patch *patch, struct console *console)
{
    query_follow_show(console, &patch->query, "patch");
    if (patch->rows == patch->query.rows && patch->shape_version == console->shape_version) {
        return;
    }

    selection_free(&patch->unpatched);
    json_decref(patch->rows);
    patch->rows = json_incref(patch->query.rows);
    patch->shape_version = console->shape_version;
    if (patch->rows != NULL) {
        find_unpatched(patch, console->site);
    }
}

/* --- Lamps that are not patched --- */

static bool is_up(const struct point *point)
{
    return point_has(point, POINT_INTENSITY) && point->known != POINT_UNKNOWN && point->value > 0;
}

/* False when the pen has no room for it, and for `reserve` more columns. */
static bool draw_level(struct pen *pen, struct point_ref place, int reserve)
{
    const struct point *point = &place.group->points[place.index];
    const struct wording name = wording_of_point(place);
    const struct lamp_source source = lamp_source(point);

    if ((int)(text_width(name.text) + sizeof " 100%~man ") + reserve > pen_room(pen)) {
        return false;
    }

    pen_print(pen, STYLE_TEXT, " %s ", name.text);
    pen_print(pen, symbol_style(point, STYLE_TITLE), "%u%%", value_percent_of_level(point->value));
    symbol_draw_state(pen, point);
    pen_print(pen, source.style, "%s%s", source.word, source.word[0] != '\0' ? " " : "");
    return true;
}

void live_patch_draw_unpatched(const struct live_patch *patch, const struct console *console,
                               struct area area)
{
    struct pen pen = pen_at(console->canvas, area, 0);
    size_t shown = 0;
    size_t more = 0;
    int line = 0;

    pen_text(&pen, STYLE_MUTED, UNPATCHED);
    for (struct walk at = {0}; selection_next(&patch->unpatched, &at);) {
        const struct point_ref place = {at.group, at.index};

        if (!is_up(at.point)) {
            continue;
        }

        bool fits = more == 0 && draw_level(&pen, place, line + 1 == area.height ? MORE_WIDTH : 0);

        if (!fits && more == 0 && line + 1 < area.height) {
            pen = pen_at(console->canvas, area, ++line);
            pen_space(&pen, (int)text_width(UNPATCHED));
            fits = draw_level(&pen, place, MORE_WIDTH);
        }
        shown += fits;
        more += !fits;
    }

    if (more > 0) {
        pen_print(&pen, STYLE_WARNING, " +%zu more", more);
    } else if (shown == 0 && patch->rows != NULL) {
        pen_text(&pen, STYLE_MUTED, " no level is known to be up");
    }
}

/* --- Fixtures --- */

struct columns {
    int name;
    int profile;
    int address;
    int aim;
};

/* Its first point of that attribute, or NULL when it has none or the value is not known. */
static const struct point *attribute_of(const struct site *site, uint32_t channel,
                                        enum attribute attribute)
{
    const struct span points = channel_points(site, channel, attribute);
    const struct point *point = points.count > 0 ? &points.group->points[points.first] : NULL;

    return point != NULL && point->known != POINT_UNKNOWN ? point : NULL;
}

static void draw_colour(struct pen pen, const struct site *site, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];
    uint32_t rgb = 0;

    if (lamp_colour(site, place, &rgb)) {
        struct pen swatch = pen_take(&pen, SWATCH_WIDTH);

        if (point->known != POINT_STALE) {
            lamp_draw_colour(&swatch, rgb, 1);
        }
        pen_print(&pen, symbol_style(point, STYLE_TEXT), " #%06x", rgb);
    }
}

static void draw_aim(struct pen pen, const struct point *point)
{
    if (point != NULL) {
        pen_print(&pen, symbol_style(point, STYLE_TEXT), "%3u%% ",
                  value_percent_of_level(point->value));
        pen_take_last(&pen, 1);
        pen_bar(&pen, symbol_style(point, STYLE_READING), point->value / VALUE_FULL);
    }
}

/* Those of the beam that are not at 0. */
static void draw_beam(struct pen pen, const struct site *site, uint32_t channel)
{
    for (enum attribute attribute = ATTRIBUTE_ZOOM; attribute < ATTRIBUTE_SHUTTER; attribute++) {
        const struct point *point = attribute_of(site, channel, attribute);

        if (point != NULL && point->value > 0) {
            pen_print(&pen, symbol_style(point, STYLE_TEXT), "%s %u%%  ",
                      attribute_info(attribute)->name, value_percent_of_level(point->value));
        }
    }
}

static void draw_fixture(struct pen pen, const struct site *site, const json_t *row,
                         struct columns columns, bool is_at_cursor)
{
    const uint32_t channel = json_get_u32(row, "channel");
    const struct span point = channel_points(site, channel, ATTRIBUTE_INTENSITY);
    const struct point_ref place = {point.group, point.first};
    struct pen mark = pen_take(&pen, 1);

    if (point.count == 0) {
        return;
    }
    if (is_at_cursor) {
        pen_glyph(&mark, STYLE_KEY, GLYPH_MARK);
    }

    pen_print(&pen, STYLE_KEY, "%*u  ", CHANNEL_WIDTH - 3, channel);
    pen_field(&pen, STYLE_TEXT, text_or_empty(point_label(&place.group->points[place.index])),
              columns.name);

    struct pen profile = pen_take(&pen, columns.profile);

    pen_take_last(&profile, 1);
    pen_text(&profile, STYLE_MUTED, text_or_empty(json_get_text(row, "profile")));
    pen_field(&pen, json_get_boolean(row, "missing") ? STYLE_ERROR : STYLE_MUTED,
              text_or_empty(json_get_text(row, "address")), columns.address);
    draw_colour(pen_take(&pen, COLOUR_WIDTH), site, place);
    draw_aim(pen_take(&pen, columns.aim), attribute_of(site, channel, ATTRIBUTE_PAN));
    draw_aim(pen_take(&pen, columns.aim), attribute_of(site, channel, ATTRIBUTE_TILT));
    draw_beam(pen, site, channel);
}

static void draw_heads(struct pen pen, struct columns columns)
{
    pen_field(&pen, STYLE_MUTED, " Chan", CHANNEL_WIDTH);
    pen_field(&pen, STYLE_MUTED, "Label", columns.name);
    pen_field(&pen, STYLE_MUTED, "Profile", columns.profile);
    pen_field(&pen, STYLE_MUTED, "Address", columns.address);
    pen_field(&pen, STYLE_MUTED, "Colour", COLOUR_WIDTH);
    pen_field(&pen, STYLE_MUTED, " Pan", columns.aim);
    pen_field(&pen, STYLE_MUTED, "Tilt", columns.aim);
    pen_text(&pen, STYLE_MUTED, pen_room(&pen) > LEAST_AIM_WIDTH ? "Beam" : "");
}

/* Where not all fit, the table has the channels that are more than dimmers, and the cursor's. */
static size_t choose_rows(const json_t *rows, int height, uint32_t cursor, const json_t **chosen)
{
    bool has_fixtures = false;
    size_t count = 0;

    for (size_t i = 0; i < json_array_size(rows); i++) {
        has_fixtures |= json_get_u32(json_array_get(rows, i), "slots") > 2;
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);

        if (json_array_size(rows) <= (size_t)height || !has_fixtures ||
            json_get_u32(row, "slots") > 2 || json_get_u32(row, "channel") == cursor) {
            chosen[count++] = row;
        }
    }
    return count;
}

bool live_patch_has_labels(const struct site *site)
{
    const struct group *group = device_group_by_id(channel_device(site), ATTRIBUTE_INTENSITY);

    for (uint32_t index = 0; group != NULL && index < group->count; index++) {
        if (point_label(&group->points[index]) != NULL) {
            return true;
        }
    }
    return false;
}

void live_patch_draw_fixtures(const struct live_patch *patch, const struct console *console,
                              struct area area, struct point_ref cursor)
{
    const size_t total = json_array_size(patch->rows);
    const uint32_t channel = cursor.group != NULL && channel_is_group(cursor.group)
                                 ? group_number_of(cursor.group, cursor.index).row
                                 : 0;
    const int height = area.height - DESK_PANELS_FRAME - 1;
    const json_t **rows = memory_allocate(total, sizeof(json_t *));
    const int count = (int)choose_rows(patch->rows, height, channel, rows);
    char *caption = text_format("%zu channel%s", total, total == 1 ? "" : "s");
    struct buffer hints = {0};
    int at_cursor = 0;

    if (console->engine_link.may_operate) {
        keymap_hint(&hints, &console->preferences.keymap, ACTION_PATCH, "patch");
    }

    const struct area inside =
        desk_panels_frame(console->canvas, area, "Patch", caption, buffer_text(&hints));
    const struct area table = {inside.x, inside.y + 1, inside.width, height};
    const int aim = LEAST_AIM_WIDTH + (inside.width >= WIDE ? AIM_BAR_WIDTH : 0);
    const int room = inside.width - CHANNEL_WIDTH - COLOUR_WIDTH - 2 * aim;
    const int third = box_clamp(room / 3, 0, MAX_TEXT_WIDTH);
    const int name = live_patch_has_labels(console->site) ? third : 0;
    const struct columns columns = {
        name, box_clamp(room - name - third, 0, third + MAX_TEXT_WIDTH - name), third, aim};

    while (at_cursor + 1 < count && json_get_u32(rows[at_cursor], "channel") < channel) {
        at_cursor++;
    }

    const int first = box_scroll_to(0, at_cursor, height, count);

    draw_heads(pen_at(console->canvas, inside, 0), columns);
    for (int i = first; i < count && i - first < height; i++) {
        draw_fixture(pen_at(console->canvas, table, i - first), console->site, rows[i], columns,
                     json_get_u32(rows[i], "channel") == channel);
    }
    box_scrollbar(console->canvas, table, first, count);

    buffer_free(&hints);
    free(caption);
    free(rows);
}
