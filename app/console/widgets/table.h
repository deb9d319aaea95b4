/* Rows of text in aligned columns, which scroll. The last cell of a row wraps. A row of one cell
 * takes the whole width. A zeroed table is empty. */
#ifndef CONSOLE_WIDGETS_TABLE_H
#define CONSOLE_WIDGETS_TABLE_H

#include "base/buffer.h"
#include "base/strings.h"
#include "console/widgets/box.h"

enum {
    TABLE_MAX_ROWS = 5000, /* then the oldest go */
    TABLE_MAX_COLUMNS = 16,
};

struct table_row {
    struct strings cells;
    enum style style;
    enum style first_style; /* of the first cell */
    int glyph;              /* an enum glyph that stands for the first cell, or -1 */
};

struct table {
    struct table_row *rows;
    size_t row_count;
    int widths[TABLE_MAX_COLUMNS]; /* of the cells that are not the last of their row */

    int first;    /* the first line in view */
    int page;     /* lines in view */
    bool follows; /* it keeps its last line in view */
};

void table_free(struct table *table);

/* Takes ownership of the cells. */
struct table_row *table_add(struct table *table, struct strings cells);

struct table_row *table_add_text(struct table *table, enum style style, const char *text);

/* Adds nothing, and gives NULL, for a value that is NULL or "". */
struct table_row *table_add_pair(struct table *table, const char *name, const char *value);

int table_width(const struct table *table);
int table_height(const struct table *table, int width);

/* By lines; it stops at either end. */
void table_scroll(struct table *table, int distance);

void table_draw(struct table *table, struct canvas *canvas, struct area area);

/* The same in columns side by side, as in a newspaper. */
void table_draw_columns(struct table *table, struct canvas *canvas, struct area area, int columns);

#endif
