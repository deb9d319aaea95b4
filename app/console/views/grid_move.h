/* Moving a grid's cursor. */
#ifndef CONSOLE_VIEWS_GRID_MOVE_H
#define CONSOLE_VIEWS_GRID_MOVE_H

#include "console/views/grid_paint.h"

/* Puts the cursor on a cell, and has Up and Down aim for its column from then on. */
void grid_move_to(struct grid *grid, struct cell_position position);

/* False for an action that is no move. The grid must have cells. */
bool grid_move(struct grid *grid, enum action action);

#endif
