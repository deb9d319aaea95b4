/* The row of tabs. A name's marked letter is its view's key, with Ctrl. */
#ifndef CONSOLE_CHROME_TAB_ROW_H
#define CONSOLE_CHROME_TAB_ROW_H

#include "console/terminal/canvas.h"

struct console;

void tab_row_draw(struct console *console, struct area line);

/* False when the click is not on the row. */
bool tab_row_click(struct console *console, int x, int y);

#endif
