/* Sends what has been drawn: all of it, or on a slow line as many of its lines as there is room
 * for. Only the canvas uses it. */
#ifndef CONSOLE_TERMINAL_FRAME_H
#define CONSOLE_TERMINAL_FRAME_H

#include "console/terminal/canvas.h"

#include <curses.h>

struct frame_sender {
    int spool;     /* takes curses' output, so that it can be counted; negative if there is none */
    int terminal;  /* a copy of standard output */
    int next_line; /* the first that the last frame had no room for */
};

void frame_sender_open(struct frame_sender *sender);
void frame_sender_close(struct frame_sender *sender);

/* `cursor` has the attributes and the colours of the cell under the cursor. */
struct canvas_sent frame_send(struct frame_sender *sender, struct canvas_limit limit,
                              const cchar_t *cursor);

#endif
