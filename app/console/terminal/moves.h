/* curses moves the cursor along a line by naming the new place, unless the step is very short. In a
 * grid of changing numbers that is most of what it sends, and ESC [ COUNT C is half as long. */
#ifndef CONSOLE_TERMINAL_MOVES_H
#define CONSOLE_TERMINAL_MOVES_H

#include "base/buffer.h"

/* Appends `output`, with each such move in its shorter form. */
void moves_shorten(struct buffer *out, const struct buffer *output);

#endif
