/* How one row of `rule list` is shown. */
#ifndef CONSOLE_VIEWS_AUTOMATION_ROW_H
#define CONSOLE_VIEWS_AUTOMATION_ROW_H

#include "console/widgets/table.h"

#include <jansson.h>

struct console;

/* "rule porch", which the caller frees. */
char *automation_row_source(const json_t *row);

/* Widths. The summary has what they leave. */
struct automation_columns {
    int name;
    int state;
    int conditions;
    int last;
    int next;
    int gap;
    bool is_wide; /* the last and next action have their text beside their time */
};

struct automation_columns automation_row_measure(const json_t *rows, int width);

void automation_row_draw_heads(struct pen pen, const struct automation_columns *columns);
void automation_row_draw(struct pen pen, const struct automation_columns *columns,
                         const json_t *row);

/* Adds all that the row says. */
void automation_row_list(const struct console *console, struct table *table, const json_t *row);

#endif
