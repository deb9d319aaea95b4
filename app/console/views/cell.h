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

/* `line` is where it starts in `column`, which is as wide as the cell and as high as the grid. */
void cell_draw(const struct console *console, const struct block *block, uint32_t item,
               struct area column, int line, struct cell_style cell_style);

#endif
