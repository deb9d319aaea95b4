#include "console/widgets/table.h"

#include "base/memory.h"
#include "base/text.h"

#include <limits.h>
#include <stdlib.h>

enum {
    GAP = 2,
    MAX_COLUMN_WIDTH = 44,
    MIN_LAST_WIDTH = 20,
    MAX_WIDTH = 132,
};

void table_free(struct table *table)
{
    for (size_t i = 0; i < table->row_count; i++) {
        strings_free(&table->rows[i].cells);
    }
    free(table->rows);
    *table = (struct table){0};
}

static size_t last_of(const struct table_row *row)
{
    return (row->cells.count < TABLE_MAX_COLUMNS ? row->cells.count : TABLE_MAX_COLUMNS) - 1;
}

struct table_row *table_add(struct table *table, struct strings cells)
{
    if (table->row_count == TABLE_MAX_ROWS) {
        strings_free(&table->rows[0].cells);
        ARRAY_REMOVE(table->rows, table->row_count, 0);
    }
    if (cells.count == 0) {
        strings_add(&cells, "");
    }

    struct table_row *row = ARRAY_APPEND(table->rows, table->row_count);
    *row = (struct table_row){.cells = cells, .glyph = -1};

    for (size_t i = 0; i < last_of(row); i++) {
        table->widths[i] =
            box_clamp((int)text_width(cells.items[i]), table->widths[i], MAX_COLUMN_WIDTH);
    }
    return row;
}

struct table_row *table_add_text(struct table *table, enum style style, const char *text)
{
    struct strings cells = {0};

    strings_add(&cells, text);
    struct table_row *row = table_add(table, cells);
    row->style = style;
    return row;
}

struct table_row *table_add_pair(struct table *table, const char *name, const char *value)
{
    struct strings cells = {0};

    if (text_or_empty(value)[0] == '\0') {
        return NULL;
    }

    strings_add(&cells, name);
    strings_add(&cells, value);
    struct table_row *row = table_add(table, cells);
    row->first_style = STYLE_KEY;
    return row;
}

static int indent_of(const struct table *table, size_t column)
{
    int indent = 0;

    for (size_t i = 0; i < column; i++) {
        indent += table->widths[i] + GAP;
    }
    return indent;
}

int table_width(const struct table *table)
{
    int width = 0;

    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        const int natural =
            indent_of(table, last_of(row)) + (int)text_width(row->cells.items[last_of(row)]);

        width = box_clamp(natural, width, MAX_WIDTH);
    }
    return width + GAP;
}

/* The first column that is not aligned: from there on, the cells run on as text that wraps. */
static size_t tail_column(const struct table *table, const struct table_row *row, int width)
{
    size_t column = last_of(row);
    int least = box_clamp((int)text_width(row->cells.items[column]), 0, MIN_LAST_WIDTH);

    for (; column > 0 && indent_of(table, column) + least > width; column--) {
        least = MIN_LAST_WIDTH;
    }
    return column;
}

/* The caller frees the text. */
static char *tail_of(const struct table_row *row, size_t column)
{
    struct buffer joined = {0};

    for (size_t i = column; i < row->cells.count; i++) {
        buffer_separate(&joined, "  ");
        buffer_append_text(&joined, row->cells.items[i]);
    }
    return buffer_release(&joined);
}

static int height_of(const struct table *table, const struct table_row *row, int width)
{
    const size_t column = tail_column(table, row, width);
    char *tail = tail_of(row, column);
    const int height = box_wrap_height(width - indent_of(table, column), tail);

    free(tail);
    return height > 0 ? height : 1;
}

int table_height(const struct table *table, int width)
{
    int height = 0;

    for (size_t i = 0; i < table->row_count; i++) {
        height += height_of(table, &table->rows[i], width - GAP);
    }
    return height;
}

void table_scroll(struct table *table, int distance)
{
    table->first = box_clamp(table->first + distance, 0, INT_MAX / 2);
    table->follows = false;
}

static void draw_row(const struct table *table, const struct table_row *row, struct canvas *canvas,
                     struct area area, int line)
{
    struct pen pen = pen_at(canvas, area, line);
    const size_t column = tail_column(table, row, area.width);
    const int indent = indent_of(table, column);
    char *tail = tail_of(row, column);

    for (size_t i = 0; i < column; i++) {
        const enum style style = i == 0 && row->style == STYLE_TEXT ? row->first_style : row->style;
        struct pen cell = pen_take(&pen, table->widths[i]);

        if (i == 0 && row->glyph >= 0) {
            pen_glyph(&cell, style, (enum glyph)row->glyph);
        } else {
            pen_text(&cell, style, row->cells.items[i]);
        }
        pen_space(&pen, GAP);
    }

    area.x += indent;
    area.width -= indent;
    box_wrap_from(canvas, area, line, row->style, tail);
    free(tail);
}

static void draw_from(const struct table *table, struct canvas *canvas, struct area text, int first)
{
    int line = -first;

    for (size_t i = 0; i < table->row_count && line < text.height; i++) {
        const int height = height_of(table, &table->rows[i], text.width);

        if (line + height > 0) {
            draw_row(table, &table->rows[i], canvas, text, line);
        }
        line += height;
    }
}

void table_draw_columns(struct table *table, struct canvas *canvas, struct area area, int columns)
{
    const int width = area.width / columns;
    const int total = table_height(table, width);

    table->page = area.height * columns;
    table->first = box_clamp(table->follows ? total : table->first, 0, total - table->page);

    for (int i = 0; i < columns; i++) {
        draw_from(table, canvas,
                  (struct area){area.x + i * width, area.y, width - GAP, area.height},
                  table->first + i * area.height);
    }
    box_scrollbar(canvas, area, table->first / columns, (total + columns - 1) / columns);
}

void table_draw(struct table *table, struct canvas *canvas, struct area area)
{
    table_draw_columns(table, canvas, area, 1);
}
