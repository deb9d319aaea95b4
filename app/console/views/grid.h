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

struct point_ref grid_cursor(struct view *view);

/* Returns false, and shows a notice, on the first call after a reload has removed the cursor's
 * point. A key that was meant for that point must not act on another. */
bool grid_check_cursor(struct view *view);

/* The point whose label the cursor's cell shows, and where on the screen that was last drawn. */
struct point_ref grid_labelled_place(struct view *view);
struct area grid_label_area(struct view *view);

/* False when the view does not have the point. */
bool grid_go_to(struct view *view, struct point_ref place);

void grid_end_range(struct view *view);

/* Adds the marks and the range: what the operator has picked out by hand. */
void grid_picked(struct view *view, struct selection *points);

/* Appends the address of what a key acts on, and returns the first of that: grid_picked; or else
 * the keypad's selection while the cursor is in it; or else the point under the cursor. The view
 * must have a cursor. */
struct point_ref grid_print_targets(struct view *view, struct buffer *address);

#endif
