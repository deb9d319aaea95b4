#include "console/views/cell.h"

#include "base/clock.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/views/cell_load.h"
#include "console/views/detail.h"
#include "console/views/lamp.h"
#include "console/views/symbols.h"
#include "console/widgets/box.h"
#include "model/value.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>

#define TREND_HEIGHT 0.75 /* of a line, so that those of neighbours do not touch */

enum {
    TAG_WIDTH = 7,         /* of " (off)" and a space */
    MAX_SWATCH_WIDTH = 6,  /* each step of a level sends all of it again */
    MIN_PADDED_WIDTH = 12, /* of a cell that leaves a column free at its end */
};

struct cell {
    const struct console *console;
    const struct grid_section *section;
    struct group *group;
    uint32_t index;
    const struct point *point;
    const struct button_load *load; /* NULL for none */
    const char *label;              /* what stands of it beside the number; "" for none */
    struct pen foot;                /* its last line, if it has one besides the label's */
};

static void draw_number(const struct cell *cell, struct pen *pen)
{
    if (cell->section->naming == NAMING_NUMBER) {
        pen_print(pen, cell->group->shape.kind == BOP_KIND_LEVEL ? STYLE_KEY : STYLE_MUTED, "%*u ",
                  cell->section->number_width, cell_number(cell->group, cell->index));
    }
}

static void pad(const struct cell *cell, struct pen *pen)
{
    pen_take_last(pen, cell->section->cell_width >= MIN_PADDED_WIDTH);
}

/* The columns that labels take beside the numbers. */
static int label_width(const struct cell *cell)
{
    return cell->section->has_labels_below ? 0 : cell->section->label_width;
}

static enum style label_style(const struct cell *cell)
{
    const uint32_t kind = cell->group->shape.kind;
    const bool is_on =
        (kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT) && cell->point->value != 0;

    /* An LED that was never set says nothing against its button. */
    if (kind == BOP_KIND_INDICATOR && cell->point->known == POINT_UNKNOWN) {
        return STYLE_TEXT;
    }
    return symbol_style(cell->point, is_on ? STYLE_TITLE : STYLE_TEXT);
}

/* The word where it fits beside the label, and otherwise its initial. A time may cut the label
 * short, and is a T where there is no room for it at all. */
static void draw_word(const struct cell *cell, struct pen *pen, enum style style, const char *word)
{
    const bool is_time = !isalpha(word[0]);
    const int width = (int)text_width(word);
    const int label = (int)text_width(cell->label);
    const int spare = pen_room(pen) - width - 1 - (is_time ? box_clamp(label, 0, 4) : label);

    if (spare >= 0) {
        struct pen end = pen_take_last(pen, width + 1 + (spare > 0));

        pen_print(&end, style, " %s", word);
    } else {
        struct pen end = pen_take_last(pen, 1);

        pen_print(&end, style, "%c", is_time ? 'T' : toupper(word[0]));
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

static void draw_label(const struct cell *cell, struct pen *pen)
{
    draw_tag(cell, pen);
    pen_text(pen, label_style(cell), cell->label);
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

/* "on since 17:55 by alice", or as much of that as fits. */
static void draw_state_in_words(const struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const char *author = site_author(cell->console->site, point->author);
    const struct point_text value = value_describe_point(cell->group, cell->index);
    struct buffer since = {0};

    if (point_state(point) != POINT_CONFIRMED && point_state(point) != POINT_ASSUMED) {
        pen_text(pen, symbol_style(point, STYLE_MUTED), point_state_name(point_state(point)));
        return;
    }

    buffer_append_text(&since, "since ");
    detail_print_time(&since, cell->console, point->since_ms);
    if (since.length > sizeof "since 17:55") {
        buffer_truncate(&since, 0);
        buffer_print(&since, "since %s", clock_format_local(point->since_ms, "%d %b").text);
    }

    if (cell->label[0] == '\0' ||
        pen_room(pen) > (int)since.length + box_clamp((int)text_width(value.text), 3, INT_MAX)) {
        pen_print(pen, symbol_of_switch(point).style, "%s ", value.text);
    }
    if (author != NULL &&
        pen_room(pen) >= (int)(since.length + text_width(author) + sizeof " by")) {
        buffer_print(&since, " by %s", author);
    }
    if (pen_room(pen) >= (int)text_width(buffer_text(&since))) {
        pen_text(pen, STYLE_MUTED, buffer_text(&since));
    }
    buffer_free(&since);
}

/* One line of it. A value that is not confirmed is shown by its symbol, over and over. */
static void draw_lamp(const struct point *point, struct pen pen)
{
    const enum point_state state = point_state(point);
    const struct symbol symbol = symbol_of_switch(point);

    pen_take(&pen, 1);
    pen_take_last(&pen, 1);
    while (pen_room(&pen) > 0) {
        if (state != POINT_CONFIRMED) {
            pen_glyph(&pen, symbol.style, symbol.glyph);
            pen_space(&pen, 1);
        } else if (point->value != 0) {
            pen_step(&pen, symbol_style(point, STYLE_ON), GLYPH_COLUMN, 1);
        } else {
            pen_step(&pen, symbol_style(point, STYLE_RULE), GLYPH_SHADE, 0);
        }
    }
}

static void draw_switch(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const struct symbol symbol = symbol_of_switch(point);

    draw_number(cell, pen);
    pen_glyph(pen, symbol_style(point, symbol.style), symbol.glyph);
    pen_space(pen, pen_room(pen) > 1);

    if (point_state(point) != POINT_STALE) {
        draw_label(cell, pen);
        if (cell->label[0] == '\0' && cell_has_state_in_words(cell->section)) {
            draw_state_in_words(cell, pen);
        }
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

    if (cell_is_bare(cell->section)) {
        draw_dense_level(cell, pen);
        return;
    }

    draw_number(cell, pen);
    draw_label(cell, pen);

    draw_percent(point, &cell->foot, "%");
    symbol_draw_state(&cell->foot, point);
    pad(cell, &cell->foot);
    if (point->known != POINT_UNKNOWN) {
        pen_bar(&cell->foot, symbol_style(point, STYLE_LEVEL), point->value / VALUE_FULL);
    }
}

/* The lamp stands beside the number, unless a label does. */
static void draw_live_level(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const struct point_ref place = {cell->group, cell->index};
    uint32_t rgb = 0;
    const struct lamp_source source = lamp_source(point);

    /* On a slow line, a word beside every level would double what the start of a fade costs. */
    const bool is_left_out = canvas_is_plain(pen->canvas) &&
                             (text_equal(source.word, "cue") || text_equal(source.word, "man"));
    struct pen *lamp = label_width(cell) > 0 ? &cell->foot : pen;

    draw_number(cell, pen);
    draw_label(cell, pen);

    draw_percent(point, &cell->foot, "%");
    symbol_draw_state(&cell->foot, point);
    pen_field(&cell->foot, source.style, is_left_out ? "" : source.word, LAMP_SOURCE_WIDTH);
    pen_space(&cell->foot, 1);
    pad(cell, lamp);
    if (lamp_colour(cell->console->site, place, &rgb)) {
        *lamp = pen_take(lamp, MAX_SWATCH_WIDTH);
    }
    lamp_draw(lamp, cell->console->site, place);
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
    struct pen label = pen_take(pen, label_width(cell) + 1);
    draw_label(cell, &label);
    draw_value(cell, pen, CELL_READING_WIDTH, STYLE_TITLE);
    pen_space(pen, 1);

    struct pen bar = pen_take(pen, low != high ? pen_room(pen) / 2 : 0);
    if (pen_room(&bar) > 0 && cell->point->known != POINT_UNKNOWN) {
        pen_bar(&bar, symbol_style(cell->point, STYLE_READING),
                (cell->point->value - low) / (high - low));
    }
    pen_space(pen, 1);
    pad(cell, pen);
    draw_trend(cell, *pen);
}

static void draw_load(struct cell *cell, struct pen *pen)
{
    if (!cell->section->has_load_line) {
        cell_load_draw_state(cell->console, pen, cell->load);
        return;
    }

    pen_space(&cell->foot, box_clamp(cell->section->number_width, 1, INT_MAX));
    pen_glyph(&cell->foot, STYLE_MUTED, GLYPH_ARROW);
    pen_space(&cell->foot, 1);
    cell_load_draw_state(cell->console, &cell->foot, cell->load);
    pen_text(&cell->foot, STYLE_MUTED, cell->load->name);
}

/* An LED, a button, or the two in one. */
static void draw_button(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const bool is_led = cell->group->shape.kind == BOP_KIND_INDICATOR;
    const struct group *buttons = is_led ? cell->section->buttons : cell->group;
    const bool pressed = buttons != NULL && is_pressed(cell, buttons);

    draw_number(cell, pen);
    if (is_led && point->known != POINT_UNKNOWN) {
        symbol_draw_led(pen, point->value, point->known != POINT_STALE);
    } else {
        pen_glyph(pen, symbol_of_switch(point).style, symbol_of_switch(point).glyph);
        pen_space(pen, 1);
    }

    if (cell->load != NULL) {
        draw_load(cell, pen);
    }
    if (pressed) {
        pen->cover = STYLE_NOTICE;
        pen_glyph(pen, STYLE_NOTICE, GLYPH_PRESSED);
    } else if (is_led) {
        symbol_draw_state(pen, point);
    } else {
        pen_space(pen, 1);
    }
    pen_space(pen, pen_room(pen) > 1);
    draw_label(cell, pen);
    pen_space(pen, pen_room(pen));
}

/* Shutters, choices and numbers. */
static void draw_plain(struct cell *cell, struct pen *pen)
{
    const bool moving = cell->group->shape.kind == BOP_KIND_SHUTTER && cell->point->value != 0;

    draw_number(cell, pen);
    draw_tag(cell, pen);
    if (label_width(cell) > 0) {
        pen_field(pen, label_style(cell), cell->label, label_width(cell));
        pen_space(pen, 2);
    } else {
        pen_text(pen, STYLE_MUTED, "= ");
    }
    draw_value(cell, pen, 0, moving ? STYLE_ON : STYLE_TITLE);
}

/* In a panel, each point is its group's name and its value. */
static void draw_panel_part(struct cell *cell, struct pen *pen)
{
    const struct point *point = cell->point;
    const uint32_t kind = cell->group->shape.kind;

    draw_tag(cell, pen);
    pen_field(pen, STYLE_MUTED, cell->group->shape.name, CELL_PART_NAME_WIDTH - 1);
    pen_space(pen, 1);

    if ((kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT) &&
        point_state(point) == POINT_CONFIRMED) {
        pen_glyph(pen, symbol_of_switch(point).style, symbol_of_switch(point).glyph);
        pen_space(pen, 1);
    }
    draw_value(cell, pen, 0, STYLE_TITLE);
    if (kind == BOP_KIND_SENSOR) {
        pen_space(pen, 1);
        pad(cell, pen);
        draw_trend(cell, *pen);
    }
}

typedef void cell_drawer(struct cell *cell, struct pen *pen);

static cell_drawer *drawer_of(const struct grid_section *section)
{
    static cell_drawer *const drawers[] = {
        [BOP_KIND_SWITCH] = draw_switch, [BOP_KIND_CONTACT] = draw_switch,
        [BOP_KIND_BUTTON] = draw_button, [BOP_KIND_LEVEL] = draw_level,
        [BOP_KIND_SENSOR] = draw_sensor, [BOP_KIND_INDICATOR] = draw_button,
        [BOP_KIND_SHUTTER] = draw_plain, [BOP_KIND_CHOICE] = draw_plain,
        [BOP_KIND_NUMBER] = draw_plain,  [BOP_KIND_TEXT] = draw_plain,
    };

    if (section->is_live) {
        return draw_live_level;
    }
    return section->naming == NAMING_GROUP ? draw_panel_part
                                           : drawers[section->span.group->shape.kind];
}

/* A pen for one line of a cell, after the column of its mark. */
static struct pen start_line(const struct cell *cell, struct area column, int line,
                             struct cell_style cell_style)
{
    struct pen pen = pen_at(cell->console->canvas, column, line);

    pen.cover = cell_style.cover;

    struct pen ground = pen;
    struct pen mark = pen_take(&pen, !cell_is_bare(cell->section));

    pen_space(&ground, cell_style.cover != STYLE_TEXT ? pen_room(&ground) : 0);
    if (cell_style.marked) {
        pen_glyph(&mark, STYLE_KEY, GLYPH_MARK);
    }
    return pen;
}

void cell_draw(const struct console *console, const struct grid_section *section, uint32_t item,
               struct area view, struct area area, struct cell_style cell_style)
{
    const struct point_ref place = section_place(section, item);
    const struct label_lines label = cell_label_lines(section, item);
    const struct area column = {area.x, view.y, area.width, view.height};
    const int top = area.y - view.y;
    const int text_lines = area.height - cell_lamp_lines(section);
    const int below = section->has_labels_below;
    struct cell cell = {console,
                        section,
                        place.group,
                        place.index,
                        &place.group->points[place.index],
                        cell_load(section, item),
                        below ? "" : label.lines[0].text,
                        pen_at(console->canvas, column, -1)};
    struct pen head = start_line(&cell, column, top, cell_style);

    for (int line = text_lines; line < area.height; line++) {
        draw_lamp(cell.point, pen_at(console->canvas, column, top + line));
    }
    for (int line = 1; line < text_lines; line++) {
        struct pen pen = start_line(&cell, column, top + line, cell_style);

        if (line == area.height - 1 && cell_has_foot(section)) {
            cell.foot = pen;
        } else if (line - below < label.count) {
            pen_take(&pen, below ? 0 : cell_label_offset(section) - 1);
            pen_text(&pen, label_style(&cell), label.lines[line - below].text);
        } else if (line == label.count && cell_has_state_in_words(section)) {
            pen_take(&pen, cell_label_offset(section) - 1);
            draw_state_in_words(&cell, &pen);
        }
    }
    drawer_of(section)(&cell, &head);
}
