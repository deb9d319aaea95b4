/* A grid's state, which grid.c changes, and its drawing. */
#ifndef CONSOLE_VIEWS_GRID_PAINT_H
#define CONSOLE_VIEWS_GRID_PAINT_H

#include "console/views/layout.h"
#include "console/views/view.h"
#include "model/address.h"

struct grid {
    struct view view;
    enum sheet_kind kind;
    bool dense;
    struct area area;
    int scroll;

    struct sheet sheet;
    struct sheet_request built; /* what the sheet was built for, and from which state */
    uint64_t built_layout;
    uint64_t built_labels;

    /* The addresses carry the spots over to a new sheet. */
    struct spot cursor;
    struct address_text cursor_address; /* "" until the grid has had a cell */
    bool strayed; /* that point has gone, and the cursor stands in on another until it is back */
    int goal;     /* the column that moving up and down aims for */
    struct spot anchor;
    struct address_text anchor_address; /* "" when there is no range */
};

/* Scrolls to the cursor, and draws what is then in view. The sheet must be up to date. */
void grid_paint(struct grid *grid, struct area area);

#endif
