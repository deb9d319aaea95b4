/* What the cell of each kind of point shows. */
#ifndef CONSOLE_VIEWS_CELL_H
#define CONSOLE_VIEWS_CELL_H

#include "console/terminal/canvas.h"
#include "console/views/cell_size.h"

struct console;

struct cell_style {
    enum style cover; /* STYLE_TEXT for none */
    bool marked;
};

/* Draws a cell at `area` of the screen, as far as its lines are among those of `view`. */
void cell_draw(const struct console *console, const struct grid_section *section, uint32_t item,
               struct area view, struct area area, struct cell_style cell_style);

#endif
