/* A view of points as cells, with a cursor. All but grid_new take any view, and find nothing in
 * one that is no grid. */
#ifndef CONSOLE_VIEWS_GRID_H
#define CONSOLE_VIEWS_GRID_H

#include "console/views/layout.h"
#include "console/views/view.h"

/* A page's grid finds its points by `name`. */
struct view *grid_new(struct console *console, const char *name, enum layout_kind kind);

/* Whether the site has any points for it, shown or hidden. */
bool grid_has_points(struct view *view);

/* None while the cursor is on a folded section, or every point is hidden. */
struct point_ref grid_cursor(struct view *view);

/* Returns false, and shows a notice, while the cursor is on a folded section, and on the first call
 * after its point has been removed or hidden. A key that was meant for that point must not act on
 * another. */
bool grid_check_cursor(struct view *view);

/* The point whose label the cursor's cell shows, and where on the screen that was last drawn. */
struct point_ref grid_labelled_place(struct view *view);
struct area grid_label_area(struct view *view);

/* Shows the point if it is hidden or folded away. False when the view does not have it. */
bool grid_go_to(struct view *view, struct point_ref place);

/* Shows the cursor's point again, if grid_cursor has none because of a fold or filter. */
void grid_reveal_cursor(struct view *view);

/* How many of the points are hidden or folded away in this view. */
size_t grid_count_unseen(struct view *view, const struct selection *points);

void grid_end_range(struct view *view);

/* Adds the marks and the range: what the operator has picked out by hand. A range has only the
 * cells that are shown. */
void grid_picked(struct view *view, struct selection *points);

/* Appends the address of what a key acts on, and returns the first of that: grid_picked; or else
 * the keypad's selection while the cursor is in it; or else the point under the cursor. The view
 * must have a cursor. */
struct point_ref grid_print_targets(struct view *view, struct buffer *address);

#endif
