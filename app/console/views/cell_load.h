/* The load in a button's cell. */
#ifndef CONSOLE_VIEWS_CELL_LOAD_H
#define CONSOLE_VIEWS_CELL_LOAD_H

#include "console/views/button_loads.h"

struct console;

/* Takes the end of the pen's line for the load's state: that of its one point, how many of several
 * are on, or whether its scene is. */
void cell_load_draw_state(const struct console *console, struct pen *pen,
                          const struct button_load *load);

#endif
