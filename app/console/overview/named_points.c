#include "console/overview/named_points.h"

#include "base/text.h"
#include "console/context.h"
#include "console/views/lamp.h"
#include "console/views/symbols.h"
#include "console/views/wording.h"
#include "model/value.h"

enum {
    MAX_NAME_WIDTH = 24,
    SHORT_NAME_WIDTH = 15,
    GAP = 2,
    SYMBOL_WIDTH = 2,
    LED_WIDTH = 3,
    LEVEL_WIDTH = 7, /* of " 100%~ " */
    BAR_WIDTH = 4,
    MAX_BAR_WIDTH = 12,
    VALUE_WIDTH = 9,
};

struct columns {
    int count;
    int width;
    int name_width;
};

static bool is_switch(uint32_t kind)
{
    return kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT;
}

static int width_beside_name(uint32_t kind)
{
    if (kind == BOP_KIND_BUTTON || kind == BOP_KIND_INDICATOR) {
        return LED_WIDTH;
    }
    if (kind == BOP_KIND_LEVEL) {
        return LEVEL_WIDTH + BAR_WIDTH;
    }
    return is_switch(kind) ? SYMBOL_WIDTH : VALUE_WIDTH;
}

static struct columns measure(const struct point_list *points, int width)
{
    int name_width = 0;
    int beside = 0;

    for (size_t i = 0; i < points->count; i++) {
        const struct point_ref place = points->items[i];

        name_width =
            box_clamp((int)text_width(wording_of_point(place).text), name_width, MAX_NAME_WIDTH);
        beside = box_clamp(width_beside_name(place.group->shape.kind), beside, width);
    }

    /* A few long names are cut, if that makes room for another column. */
    const int short_width = box_clamp(name_width, 0, SHORT_NAME_WIDTH);
    const int count = box_clamp((width + GAP) / (short_width + beside + GAP), 1, width);

    name_width = box_clamp((width + GAP) / count - beside - GAP, short_width, name_width);
    return (struct columns){count, (width + GAP) / count, name_width};
}

int named_points_height(const struct point_list *points, int width)
{
    const int columns = measure(points, width).count;

    return ((int)points->count + columns - 1) / columns;
}

/* A button's LED has the button's numbers. Any other point stands for itself. */
static struct point_ref led_of(struct point_ref place)
{
    const struct device *device = place.group->device;
    uint32_t index = 0;

    for (size_t i = 0; place.group->shape.kind == BOP_KIND_BUTTON && i < device->group_count; i++) {
        if (device->groups[i]->shape.kind == BOP_KIND_INDICATOR &&
            group_index_of(device->groups[i], group_number_of(place.group, place.index), &index)) {
            return (struct point_ref){device->groups[i], index};
        }
    }
    return place;
}

static void draw_led(struct pen pen, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];

    if (point->known == POINT_UNKNOWN) {
        pen_glyph(&pen, STYLE_MUTED, GLYPH_UNKNOWN);
    } else if (place.group->shape.kind == BOP_KIND_BUTTON) {
        pen_glyph(&pen, symbol_of_switch(point).style, symbol_of_switch(point).glyph);
    } else {
        struct pen dot = pen_take(&pen, 1);

        symbol_draw_led(&dot, point->value, point->known != POINT_STALE);
        symbol_draw_state(&pen, point);
    }
}

static void draw_value(const struct console *console, struct pen pen, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];
    const enum style style = symbol_style(point, STYLE_TITLE);

    pen_space(&pen, 1);
    if (point->known == POINT_UNKNOWN) {
        pen_space(&pen, place.group->shape.kind == BOP_KIND_LEVEL ? 2 : 0);
        pen_glyph(&pen, STYLE_MUTED, GLYPH_UNKNOWN);
    } else if (place.group->shape.kind == BOP_KIND_LEVEL) {
        pen_print(&pen, symbol_style(point, point->value > 0 ? STYLE_TITLE : STYLE_OFF), "%3u%%",
                  value_percent_of_level(point->value));
        symbol_draw_state(&pen, point);
        pen_space(&pen, 1);

        struct pen bar = pen_take(&pen, MAX_BAR_WIDTH);

        lamp_draw(&bar, console->site, place);
    } else {
        pen_text(&pen, style, value_describe_point(place.group, place.index).text);
        symbol_draw_state(&pen, point);
    }
}

static void draw_point(const struct console *console, struct pen pen, struct point_ref place,
                       int name_width)
{
    const struct point *point = &place.group->points[place.index];
    const uint32_t kind = place.group->shape.kind;
    const struct wording name = wording_of_point(place);

    if (is_switch(kind)) {
        const struct symbol symbol = symbol_of_switch(point);

        pen_glyph(&pen, symbol_style(point, symbol.style), symbol.glyph);
        pen_space(&pen, 1);
        pen_text(&pen, symbol_style(point, point->value != 0 ? STYLE_TITLE : STYLE_TEXT),
                 name.text);
    } else if (kind == BOP_KIND_BUTTON || kind == BOP_KIND_INDICATOR) {
        draw_led(pen_take(&pen, LED_WIDTH), led_of(place));
        pen_text(&pen, STYLE_TEXT, name.text);
    } else {
        pen_field(&pen, symbol_style(point, STYLE_TEXT), name.text, name_width);
        draw_value(console, pen, place);
    }
}

void named_points_draw(const struct console *console, const struct point_list *points,
                       struct area area)
{
    const struct columns columns = measure(points, area.width);
    const size_t places = (size_t)columns.count * (size_t)box_clamp(area.height, 0, area.height);

    for (size_t i = 0; i < points->count && i < places; i++) {
        struct pen line = pen_at(console->canvas, area, (int)i / columns.count);

        pen_take(&line, (int)i % columns.count * columns.width);
        struct pen pen = pen_take(&line, columns.width - GAP);

        if (i + 1 == places && points->total > places && i > 0) {
            pen_print(&pen, STYLE_MUTED, "and %zu more", points->total - i);
        } else {
            draw_point(console, pen, points->items[i], columns.name_width);
        }
    }
}
