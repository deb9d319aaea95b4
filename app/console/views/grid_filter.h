/* Which of a grid's points are hidden. The set is chosen when the operator asks, and then stays as
 * it is: a cell that went away by itself would leave another load under the cursor. */
#ifndef CONSOLE_VIEWS_GRID_FILTER_H
#define CONSOLE_VIEWS_GRID_FILTER_H

#include "console/picks.h"
#include "console/views/layout.h"

struct grid;

enum filter_kind {
    FILTER_NONE,
    FILTER_ON,
    FILTER_CHANGED,
    FILTER_STALE,
    FILTER_OVERRIDDEN,
    FILTER_COUNT,
};

struct filter_choice {
    enum filter_kind kind;
    bool hides_unused;
};

struct grid_filter {
    struct filter_choice choice;
    struct saved_selection hidden;
};

bool grid_filter_is_active(const struct grid_filter *filter);

/* Hides the points that do not pass now, and shows the rest. The grid must be up to date. */
void grid_filter_apply(struct grid *grid, struct filter_choice choice);

/* Opens the menu of filters for the current view. */
void grid_filter_open_menu(struct grid *grid);

/* One line that says what is hidden, and how many of those points would pass by now. */
void grid_filter_draw(const struct grid *grid, struct pen pen);

#endif
