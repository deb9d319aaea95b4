/* A grid's state, which grid.c changes, and its drawing. */
#ifndef CONSOLE_VIEWS_GRID_PAINT_H
#define CONSOLE_VIEWS_GRID_PAINT_H

#include "console/views/layout.h"
#include "console/views/view.h"
#include "model/address.h"

struct grid {
    struct view view;
    enum layout_kind kind;
    bool dense;
    int lines_above; /* of the body, which a view that extends the grid keeps for itself */
    struct area area;
    int scroll;

    struct layout layout;
    struct layout_request built; /* what the layout was built for, and from which state */
    uint64_t built_shape_version;
    uint64_t built_labels_version;

    /* The addresses are used to find these positions again in a new layout. */
    struct cell_position cursor;
    struct address_text cursor_address; /* "" until the grid has had a cell */
    bool has_lost_point;                /* that point has gone; the cursor waits on another */
    int goal;                           /* the column that moving up and down aims for */
    struct cell_position anchor;
    struct address_text anchor_address; /* "" when there is no range */
};

/* For a view that extends the grid, and leaves the rest to these operations. */
extern const struct view_type grid_type;

/* Scrolls to the cursor, and draws what is then in view. The layout must be up to date. */
void grid_paint(struct grid *grid);

#endif
