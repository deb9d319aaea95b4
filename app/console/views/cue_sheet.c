#include "console/views/cue_sheet.h"

#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/views/desk_panels.h"
#include "console/views/lamp.h"
#include "console/views/wording.h"
#include "language/words.h"
#include "model/channel.h"
#include "model/value.h"

#include <math.h>
#include <stdlib.h>

enum {
    NAME_WIDTH = 20,
    LEAST_COLUMN_WIDTH = 13,
    MAX_COLUMN_WIDTH = 40,
    LEVEL_WIDTH = 5,
    BAR_FROM_WIDTH = 20, /* a narrower column has no bars */
    SWATCH_WIDTH = 4,
};

/* One drawing of the sheet. */
struct columns {
    const struct stored_look *looks[CUE_SHEET_COLUMNS];
    size_t at[CUE_SHEET_COLUMNS]; /* how far the rows have come in each */
    int count;
    int chosen;
    int width;
};

void cue_sheet_free(struct cue_sheet *sheet)
{
    for (size_t i = 0; i < CUE_SHEET_COLUMNS; i++) {
        stored_look_free(&sheet->looks[i]);
        query_free(&sheet->queries[i]);
    }
}

/* --- Columns --- */

/* A position keeps its query while the columns scroll, so that a step asks for one look. */
static const struct stored_look *fetch(struct cue_sheet *sheet, struct console *console,
                                       struct cue_target target, int position)
{
    struct query *query = &sheet->queries[position % CUE_SHEET_COLUMNS];
    struct stored_look *look = &sheet->looks[position % CUE_SHEET_COLUMNS];
    char *name = target.cue != NULL
                     ? text_format("%s/%s", target.list->name,
                                   number_format(target.list->cues[position].number).text)
                     : text_copy(console->site->desk.scenes.items[position]);
    struct buffer line = {0};

    buffer_append_text(&line, target.cue != NULL ? "cue show" : "scene show");
    words_append(&line, name);
    query_follow_show(console, query, line.data);
    stored_look_read(look, console->site, query->rows, console->shape_version);

    buffer_free(&line);
    free(name);
    return look;
}

static void draw_head(struct pen pen, const struct desk_summary *desk, struct cue_target target,
                      int position, bool is_chosen)
{
    pen_take_last(&pen, 1);
    pen.cover = is_chosen ? STYLE_SELECTED : STYLE_TEXT;

    struct pen ground = pen;

    pen_clear(&ground, STYLE_TEXT);
    if (target.cue == NULL) {
        pen_print(&pen, STYLE_TITLE, " %s", desk->scenes.items[position]);
        return;
    }

    const struct cue_summary *cue = &target.list->cues[position];

    pen_print(&pen, position == target.list->current ? STYLE_ON : STYLE_KEY, "%*s  ",
              LEVEL_WIDTH - 1, number_format(cue->number).text);
    pen_text(&pen, STYLE_TITLE, text_or_empty(cue->label));
}

static int position_of(const struct desk_summary *desk, struct cue_target target)
{
    int position = 0;

    while (target.cue == NULL && desk->scenes.items[position] != target.scene) {
        position++;
    }
    return target.cue != NULL ? (int)(target.cue - target.list->cues) : position;
}

static struct columns open_columns(struct cue_sheet *sheet, struct console *console, struct pen pen,
                                   struct cue_target target)
{
    const struct desk_summary *desk = &console->site->desk;
    const int total = (int)(target.cue != NULL ? target.list->cue_count : desk->scenes.count);
    const int position = position_of(desk, target);
    const int most = total < CUE_SHEET_COLUMNS ? total : CUE_SHEET_COLUMNS;
    struct columns columns = {.count = box_clamp(pen_room(&pen) / LEAST_COLUMN_WIDTH, 1, most)};
    const int first = box_clamp(position - (columns.count - 1) / 2, 0, total - columns.count);

    columns.width = box_clamp(pen_room(&pen) / columns.count, 0, MAX_COLUMN_WIDTH);
    columns.chosen = position - first;
    for (int i = 0; i < columns.count; i++) {
        columns.looks[i] = fetch(sheet, console, target, first + i);
        draw_head(pen_take(&pen, columns.width), desk, target, first + i, i == columns.chosen);
    }
    return columns;
}

/* --- Rows --- */

/* Steps to the next point that any column has. `cells` gets each column's, or NULL. */
static struct point_ref next_row(struct columns *columns, const struct stored_point **cells)
{
    struct point_ref place = {0};

    for (int i = 0; i < columns->count; i++) {
        const struct stored_look *look = columns->looks[i];

        cells[i] = columns->at[i] < look->count ? &look->points[columns->at[i]] : NULL;
        if (cells[i] != NULL &&
            (place.group == NULL || stored_look_compare(cells[i]->place, place) < 0)) {
            place = cells[i]->place;
        }
    }

    for (int i = 0; i < columns->count; i++) {
        if (cells[i] != NULL && stored_look_compare(cells[i]->place, place) == 0) {
            columns->at[i]++;
        } else {
            cells[i] = NULL;
        }
    }
    return place;
}

/* A cue that was saved whole holds every lamp, so its own values alone do not say what it moves. */
static bool is_moved(const struct stored_point *const *cells, int column)
{
    const struct stored_point *cell = cells[column];
    const struct stored_point *before = column > 0 ? cells[column - 1] : NULL;

    if (cell == NULL || (!cell->is_own && !cell->owns_attributes)) {
        return false;
    }
    if (before == NULL) {
        return !text_equal(cell->value, "0");
    }
    return !text_equal(cell->value, before->value) ||
           !text_equal(cell->colour_palette, before->colour_palette) ||
           !text_equal(cell->position_palette, before->position_palette) ||
           stored_look_rgb(cell) != stored_look_rgb(before);
}

static void draw_attributes(struct pen *pen, const struct stored_point *cell)
{
    const enum style style = cell->owns_attributes ? STYLE_READING : STYLE_MUTED;

    if (cell->colour_palette != NULL) {
        pen_print(pen, style, "%s ", cell->colour_palette);
    } else if (cell->has_colour) {
        struct pen swatch = pen_take(pen, SWATCH_WIDTH);

        lamp_draw_colour(&swatch, stored_look_rgb(cell), 1);
        pen_space(pen, 1);
    }
    if (cell->has_position) {
        pen_text(pen, style, cell->position_palette != NULL ? cell->position_palette : "aim");
    }
}

/* A value that only tracks into the cue stands in brackets. */
static void draw_cell(struct pen pen, const struct stored_point *cell, bool has_moved)
{
    const bop_group *shape = &cell->place.group->shape;
    const bool has_attributes =
        cell->colour_palette != NULL || cell->has_colour || cell->has_position;
    const enum style style = !cell->is_own ? STYLE_MUTED : has_moved ? STYLE_TITLE : STYLE_TEXT;
    const bool has_bar = pen_room(&pen) >= BAR_FROM_WIDTH && !has_attributes;
    struct number_text percent = {""};
    double level = 0;
    const bool is_level = cell->value != NULL && shape->kind == BOP_KIND_LEVEL &&
                          value_parse(shape, cell->value, &level, NULL);

    if (is_level) {
        percent = number_format(value_percent_of_level(round(level)));
    }

    char *text = text_format(cell->is_own || cell->value == NULL ? "%s " : "(%s)",
                             is_level ? percent.text : text_or_empty(cell->value));

    pen_take_last(&pen, 1);
    if (is_level && level == 0 && !cell->is_own) {
        pen_space(&pen, LEVEL_WIDTH - 2);
        pen_glyph(&pen, STYLE_RULE, GLYPH_DOT);
        pen_space(&pen, 2);
    } else {
        pen_print(&pen, style, "%*s ", LEVEL_WIDTH, text);
    }
    if (is_level && has_bar && level > 0) {
        pen_take_last(&pen, 1);
        pen_bar(&pen, cell->is_own ? STYLE_LEVEL : STYLE_OFF, level / VALUE_FULL);
    }
    draw_attributes(&pen, cell);
    free(text);
}

static void draw_row(struct pen pen, const struct columns *columns, struct point_ref place,
                     const struct stored_point *const *cells)
{
    struct pen name = pen_take(&pen, NAME_WIDTH);

    if (channel_is_group(place.group)) {
        pen_print(&name, STYLE_KEY, "%4u ", group_number_of(place.group, place.index).row);
        pen_text(&name, STYLE_TEXT, text_or_empty(point_label(&place.group->points[place.index])));
    } else {
        pen_print(&name, STYLE_TEXT, " %s", wording_of_point(place).text);
    }

    for (int i = 0; i < columns->count; i++) {
        const struct pen cell = pen_take(&pen, columns->width);

        if (cells[i] != NULL) {
            draw_cell(cell, cells[i], is_moved(cells, i));
        }
    }
}

/* Where not all fit, the points that the chosen cue moves have the first claim. Returns how many
 * were left out. */
static int draw_rows(struct canvas *canvas, struct area area, const struct columns *start)
{
    const struct stored_point *cells[CUE_SHEET_COLUMNS] = {0};
    struct columns columns = *start;
    int total = 0;
    int spare = area.height;
    int line = 0;

    for (; next_row(&columns, cells).group != NULL; total++) {
        spare -= is_moved(cells, columns.chosen);
    }

    columns = *start;
    for (struct point_ref place;
         line < area.height && (place = next_row(&columns, cells)).group != NULL;) {
        if (is_moved(cells, columns.chosen) || spare-- > 0) {
            draw_row(pen_at(canvas, area, line++), &columns, place, cells);
        }
    }
    return total - line;
}

/* False when no column has an effect. */
static bool draw_effects(struct pen pen, const struct columns *columns)
{
    struct pen name = pen_take(&pen, NAME_WIDTH);
    bool has_any = false;

    for (int i = 0; i < columns->count; i++) {
        struct pen cell = pen_take(&pen, columns->width);

        if (columns->looks[i]->effect != NULL) {
            pen_print(&cell, STYLE_READING, " %s", columns->looks[i]->effect);
            has_any = true;
        }
    }
    pen_text(&name, STYLE_MUTED, has_any ? " Effect" : "");
    return has_any;
}

void cue_sheet_draw(struct cue_sheet *sheet, struct console *console, struct area area,
                    struct cue_target target)
{
    struct buffer hints = {0};

    if (target.cue != NULL && console->engine_link.may_operate) {
        keymap_hint(&hints, &console->preferences.keymap, ACTION_BLIND, "edit blind");
    }
    keymap_hint(&hints, &console->preferences.keymap, ACTION_SHOW_CUE, "list all");

    struct area inside = desk_panels_frame(
        console->canvas, area, target.cue != NULL ? "In the cues" : "In the scenes",
        target.cue != NULL ? "percent; (tracked from an earlier cue)" : "percent",
        buffer_text(&hints));
    struct pen heads = pen_at(console->canvas, inside, 0);

    pen_take(&heads, NAME_WIDTH);

    const struct columns columns = open_columns(sheet, console, heads, target);
    const int above = 1 + draw_effects(pen_at(console->canvas, inside, 1), &columns);
    struct pen foot =
        pen_at(console->canvas, (struct area){inside.x, area.y, inside.width, area.height},
               area.height - 1);

    inside.y += above;
    inside.height -= above;

    const int more = draw_rows(console->canvas, inside, &columns);

    if (more > 0) {
        char *text = text_format(" %d more point%s ", more, more == 1 ? "" : "s");
        struct pen end = pen_take_last(&foot, (int)text_width(text));

        pen_text(&end, STYLE_MUTED, text);
        free(text);
    }
    buffer_free(&hints);
}
