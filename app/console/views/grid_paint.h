/* A grid's state, which the grid's own files share, and its drawing. */
#ifndef CONSOLE_VIEWS_GRID_PAINT_H
#define CONSOLE_VIEWS_GRID_PAINT_H

#include "console/views/button_loads.h"
#include "console/views/grid_filter.h"
#include "console/views/layout.h"
#include "console/views/view.h"
#include "model/address.h"

struct grid {
    struct view view;
    enum layout_kind kind;
    bool dense;
    int lines_above;  /* of the body, which a view that extends the grid keeps for itself */
    struct area area; /* of its sections, below the line of any filter */
    int scroll;

    struct grid_filter filter;
    struct saved_selection folded; /* the first point of each folded section */
    struct button_loads loads;

    struct layout layout;
    struct layout_request built; /* what the layout was built for, and from which state */
    uint64_t built_shape_version;
    uint64_t built_labels_version;
    bool is_rearranged; /* points have been hidden, shown, folded or unfolded since */

    /* The addresses are used to find these positions again in a new layout. */
    struct cell_position cursor;
    struct address_text cursor_address; /* "" until the grid has had a cell */
    bool has_lost_point;                /* it has gone or is hidden; the cursor waits on another */
    int goal;                           /* the column that moving up and down aims for */
    struct cell_position anchor;
    struct address_text anchor_address; /* "" when there is no range */
};

/* For a view that extends the grid, and leaves the rest to these operations. */
extern const struct view_type grid_type;

/* The view as a grid whose layout is up to date, or NULL for another kind of view. */
struct grid *grid_of(struct view *view);

/* What its layout should be built for now. */
struct layout_request grid_request(const struct grid *grid);

/* The grid must have cells. */
const struct grid_section *grid_cursor_section(const struct grid *grid);

bool grid_has_range(const struct grid *grid);
void grid_add_range(const struct grid *grid, struct selection *points);

/* Folds or unfolds `count` sections from `first`. */
void grid_fold(struct grid *grid, size_t first, size_t count, bool folded);

/* Call after changing what is hidden or folded. It ends the range. */
void grid_rearrange(struct grid *grid);

/* Scrolls to the cursor, and draws what is then in view. The layout must be up to date. */
void grid_paint(struct grid *grid);

#endif
