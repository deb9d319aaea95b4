/* How one row of `rule list` is shown. */
#ifndef CONSOLE_VIEWS_AUTOMATION_ROW_H
#define CONSOLE_VIEWS_AUTOMATION_ROW_H

#include "console/widgets/table.h"

#include <jansson.h>

struct console;

/* "rule porch", which the caller frees. */
char *automation_row_source(const json_t *row);

/* One line of the list, or its column heads for NULL. */
void automation_row_draw(struct pen pen, const json_t *row);

/* Adds all that the row says. */
void automation_row_list(const struct console *console, struct table *table, const json_t *row);

#endif
