#include "console/views/cell.h"

#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/views/lamp.h"
#include "console/views/symbols.h"
#include "console/widgets/box.h"
#include "model/value.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

#define TREND_HEIGHT 0.75 /* of a line, so that those of neighbours do not touch */

enum {
    TAG_WIDTH = 7 /* of " (off)" and a space */
};

struct cell {
    const struct console *console;
    const struct block *block;
    struct group *group;
    uint32_t index;
    const struct point *point;
    const char *label; /* "" for none */
    struct address_text name;
    struct pen second; /* its second line, if it has one */
};

static void draw_number(const struct cell *cell, struct pen *pen)
{
    if (cell->block->naming == NAMING_NUMBER) {
        pen_print(pen, STYLE_MUTED, "%*s ", cell->block->number_width, cell->name.text);
    }
}

/* The word where it fits beside the label, and otherwise its initial, or T for a time. */
static void draw_word(const struct cell *cell, struct pen *pen, enum style style, const char *word)
{
    const int width = (int)text_width(word);
    const int label_room = box_clamp((int)text_width(cell->label), 0, 4);

    if (pen_room(pen) > width + label_room) {
        struct pen end = pen_take_last(pen, width + 1);

        pen_print(&end, style, " %s", word);
    } else {
        struct pen end = pen_take_last(pen, 1);

        pen_print(&end, style, "%c", isalpha(word[0]) ? toupper(word[0]) : 'T');
    }
}

/* Draws the most important of the point's other facts, such as a lock or timer, at the end of the
 * line. */
static void draw_tag(const struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const int64_t left_ms = symbol_countdown_ms(pen->canvas, point);

    if (point_has(point, POINT_IN_ALARM)) {
        struct pen end = pen_take_last(pen, 1);

        pen_glyph(&end, STYLE_ERROR, GLYPH_ALARM);
    } else if (left_ms > 0) {
        draw_word(cell, pen, STYLE_PENDING, number_format_countdown(left_ms).text);
    } else if (point_has(point, POINT_LOCKED)) {
        draw_word(cell, pen, STYLE_WARNING, "locked");
    } else if (point_has(point, POINT_PARKED)) {
        draw_word(cell, pen, STYLE_WARNING, "parked");
    } else if (point_has(point, POINT_OVERRIDDEN)) {
        draw_word(cell, pen, STYLE_WARNING, "override");
    }
}

static void draw_label(const struct cell *cell, struct pen *pen, enum style style)
{
    draw_tag(cell, pen);
    pen_text(pen, symbol_style(cell->point, style), cell->label);
}

static bool is_pressed(const struct cell *cell, const struct group *buttons)
{
    const struct point *button = &buttons->points[cell->index];
    const int64_t afterglow =
        activity_press_left_ms(&cell->console->activity, buttons, cell->index);

    if (afterglow > 0) {
        canvas_expire_in(cell->console->canvas, afterglow);
    }
    return afterglow > 0 || (button->known == POINT_CONFIRMED && button->value != 0);
}

static void draw_switch(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const bool pressed =
        cell->group->shape.kind == BOP_KIND_BUTTON && is_pressed(cell, cell->group);
    const struct symbol symbol =
        pressed ? (struct symbol){GLYPH_PRESSED, STYLE_ON} : symbol_of_switch(point);

    draw_number(cell, pen);
    pen_glyph(pen, symbol_style(point, symbol.style), symbol.glyph);
    pen_space(pen, pen_room(pen) > 1);

    if (point_state(point) != POINT_STALE) {
        draw_label(cell, pen, point->value != 0 ? STYLE_TITLE : STYLE_TEXT);
    } else if (pen_room(pen) >= (int)sizeof "(off)" - 1) {
        const char *last = point->value != 0 ? "(on)" : "(off)";
        struct pen label = pen_take(
            pen, box_clamp((int)text_width(cell->label), 0, pen_room(pen) - TAG_WIDTH + 1));

        pen_text(&label, STYLE_STALE, cell->label);
        pen_print(pen, STYLE_STALE, "%s%s", cell->label[0] != '\0' ? " " : "", last);
    } else {
        pen_text(pen, STYLE_STALE, point->value != 0 ? "1" : "0");
    }
}

static void draw_percent(const struct point *point, struct pen *pen, const char *unit)
{
    if (point->known == POINT_UNKNOWN) {
        pen_space(pen, 2);
        pen_glyph(pen, STYLE_MUTED, GLYPH_UNKNOWN);
        pen_space(pen, (int)text_width(unit));
    } else {
        pen_print(pen, symbol_style(point, point->value > 0 ? STYLE_TITLE : STYLE_OFF), "%3u%s",
                  value_percent_of_level(point->value), unit);
    }
}

static void draw_dense_level(const struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const enum point_state state = point_state(point);

    draw_percent(point, pen, "");
    if (point_has(point, POINT_PARKED) && state != POINT_STALE) {
        pen_text(pen, STYLE_WARNING, "P");
    } else if (point_has(point, POINT_OVERRIDDEN) && state != POINT_STALE) {
        pen_text(pen, STYLE_WARNING, "O");
    } else if (state == POINT_CONFIRMED && point->value > 0) {
        pen_level_column(pen, point->value / VALUE_FULL);
    } else {
        symbol_draw_state(pen, point);
    }
}

static void draw_level(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;

    if (cell->block->dense) {
        draw_dense_level(cell, pen);
        return;
    }

    draw_number(cell, pen);
    draw_label(cell, pen, STYLE_TEXT);

    draw_percent(point, &cell->second, "%");
    symbol_draw_state(&cell->second, point);
    if (point->known != POINT_UNKNOWN) {
        pen_bar(&cell->second, symbol_style(point, STYLE_LEVEL), point->value / VALUE_FULL);
    }
}

/* The lamp stands beside the number, unless a label does. */
static void draw_live_level(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const struct lamp_source source = lamp_source(point);
    struct pen *lamp = cell->block->label_width > 0 ? &cell->second : pen;

    draw_number(cell, pen);
    draw_label(cell, pen, STYLE_TEXT);

    draw_percent(point, &cell->second, "%");
    symbol_draw_state(&cell->second, point);
    pen_field(&cell->second, source.style, source.word, LAMP_SOURCE_WIDTH);
    pen_space(&cell->second, 1);
    lamp_draw(lamp, cell->console->site, (struct point_ref){cell->group, cell->index});
}

/* Ends at `width`, or runs on beyond that. */
static void draw_value(const struct cell *cell, struct pen *pen, int width, enum style style)
{
    const struct point *point = cell->point;
    const struct point_text value = value_describe_point(cell->group, cell->index);

    if (point->known == POINT_UNKNOWN) {
        pen_space(pen, width - 1);
        pen_glyph(pen, STYLE_MUTED, GLYPH_UNKNOWN);
    } else {
        pen_space(pen, width - (int)text_width(value.text));
        pen_text(pen, symbol_style(point, style), value.text);
    }
    symbol_draw_state(pen, point);
}

/* From its lowest reading to its highest. */
static void draw_trend(const struct cell *cell, struct pen pen)
{
    const struct trend *trend = activity_trend(&cell->console->activity, cell->group, cell->index);

    if (trend == NULL || trend->count < 2) {
        return;
    }

    const int first = box_clamp(trend->count - pen_room(&pen), 0, trend->count);
    double low = INFINITY;
    double high = -INFINITY;

    for (int i = first; i < trend->count; i++) {
        low = fmin(low, trend->readings[i]);
        high = fmax(high, trend->readings[i]);
    }
    for (int i = first; i < trend->count; i++) {
        pen_step(&pen, symbol_style(cell->point, STYLE_READING), GLYPH_COLUMN,
                 high > low ? TREND_HEIGHT * (trend->readings[i] - low) / (high - low) : 0);
    }
}

static void draw_sensor(struct cell *cell, struct pen *pen)
{
    const struct point_details *details = point_read_details(cell->point);
    const bool scaled = details->minimum != details->maximum;
    const double low = scaled ? details->minimum : cell->group->shape.minimum;
    const double high = scaled ? details->maximum : cell->group->shape.maximum;

    draw_number(cell, pen);
    struct pen label = pen_take(pen, cell->block->label_width > 0 ? CELL_MAX_LABEL_WIDTH : 1);
    draw_label(cell, &label, STYLE_TEXT);
    draw_value(cell, pen,
               cell->block->label_width > 0 ? CELL_READING_WIDTH : CELL_READING_WIDTH - 3,
               STYLE_TITLE);
    pen_space(pen, 1);

    struct pen bar = pen_take(pen, low != high ? pen_room(pen) / 2 : 0);
    if (pen_room(&bar) > 0 && cell->point->known != POINT_UNKNOWN) {
        pen_bar(&bar, symbol_style(cell->point, STYLE_READING),
                (cell->point->value - low) / (high - low));
    }
    pen_space(pen, 1);
    draw_trend(cell, *pen);
}

static void draw_led(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const bool pressed = cell->block->buttons != NULL && is_pressed(cell, cell->block->buttons);

    draw_number(cell, pen);
    if (point->known == POINT_UNKNOWN) {
        pen_glyph(pen, STYLE_MUTED, GLYPH_UNKNOWN);
        pen_space(pen, 1);
    } else {
        symbol_draw_led(pen, point->value, point->known != POINT_STALE);
    }

    if (pressed) {
        pen->cover = STYLE_NOTICE;
        pen_glyph(pen, STYLE_NOTICE, GLYPH_PRESSED);
    } else {
        symbol_draw_state(pen, point);
    }
    pen_space(pen, 1);
    draw_tag(cell, pen);
    pen_field(pen, point->known == POINT_STALE ? STYLE_STALE : STYLE_TEXT, cell->label,
              pen_room(pen));
}

/* Shutters, choices and numbers. */
static void draw_plain(struct cell *cell, struct pen *pen)
{
    const bool moving = cell->group->shape.kind == BOP_KIND_SHUTTER && cell->point->value != 0;

    draw_number(cell, pen);
    draw_tag(cell, pen);
    if (cell->block->label_width > 0) {
        pen_field(pen, symbol_style(cell->point, STYLE_TEXT), cell->label,
                  cell->block->label_width);
        pen_space(pen, 1);
    } else {
        pen_text(pen, STYLE_MUTED, "= ");
    }
    draw_value(cell, pen, 0, moving ? STYLE_ON : STYLE_TITLE);
}

/* In a panel, each point is its group's name over its value. */
static void draw_panel_part(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const uint32_t kind = cell->group->shape.kind;

    draw_tag(cell, pen);
    pen_text(pen, STYLE_MUTED, cell->group->shape.name);

    if ((kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT) &&
        point_state(point) == POINT_CONFIRMED) {
        pen_glyph(&cell->second, symbol_of_switch(point).style, symbol_of_switch(point).glyph);
        pen_space(&cell->second, 1);
    }
    draw_value(cell, &cell->second, 0, STYLE_TITLE);
}

typedef void cell_drawer(struct cell *cell, struct pen *pen);

static cell_drawer *drawer_of(const struct block *block)
{
    static cell_drawer *const drawers[] = {
        [BOP_KIND_SWITCH] = draw_switch, [BOP_KIND_CONTACT] = draw_switch,
        [BOP_KIND_BUTTON] = draw_switch, [BOP_KIND_LEVEL] = draw_level,
        [BOP_KIND_SENSOR] = draw_sensor, [BOP_KIND_INDICATOR] = draw_led,
        [BOP_KIND_SHUTTER] = draw_plain, [BOP_KIND_CHOICE] = draw_plain,
        [BOP_KIND_NUMBER] = draw_plain,  [BOP_KIND_TEXT] = draw_plain,
    };

    if (block->is_live) {
        return draw_live_level;
    }
    return block->naming == NAMING_GROUP ? draw_panel_part : drawers[block->span.group->shape.kind];
}

void cell_draw(const struct console *console, const struct block *block, uint32_t item,
               struct area column, int line, struct cell_style cell_style)
{
    const struct point_ref place = block_place(block, item);
    const char *label = block->label_width > 0 ? cell_label(block, item) : NULL;
    struct pen pens[2];
    struct cell cell = {
        console, block, place.group, place.index, &place.group->points[place.index], .label = ""};

    if (block->naming == NAMING_NUMBER) {
        snprintf(cell.name.text, sizeof cell.name.text, "%u",
                 cell_number(place.group, place.index));
    } else if (block->naming == NAMING_ADDRESS) {
        cell.name = address_of(place.group, place.index);
        cell.label = cell.name.text;
    }
    cell.label = label != NULL ? label : cell.label;

    for (int i = 0; i < 2; i++) {
        pens[i] = pen_at(console->canvas, column, i < block->cell_height ? line + i : -1);
        pens[i].cover = cell_style.cover;

        struct pen ground = pens[i];
        pen_space(&ground, cell_style.cover != STYLE_TEXT ? pen_room(&ground) : 0);
        if (cell_is_bare(block)) {
            continue;
        }

        struct pen mark = pen_take(&pens[i], 1);
        if (cell_style.marked) {
            pen_glyph(&mark, STYLE_KEY, GLYPH_MARK);
        }
        pen_take_last(&pens[i], block->is_live && block->label_width == 0 ? 0 : 1);
    }

    cell.second = pens[1];
    drawer_of(block)(&cell, &pens[0]);
}
