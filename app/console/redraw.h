/* Decides when to draw: at once after a key, at most 30 times a second for other changes, and never
 * while idle. On a slow line it draws only when the line has room, and then the newest state. */
#ifndef CONSOLE_REDRAW_H
#define CONSOLE_REDRAW_H

#include "console/terminal/pacer.h"
#include "loop/timer.h"

struct console;

struct redraw {
    struct timer *timer; /* runs only while a frame is scheduled */
    uint64_t drawn_ms;
    uint64_t held_until_ms;
    bool urgent;        /* the operator is waiting for the next frame */
    bool is_unfinished; /* the last frame had no room for some lines */
    struct pacer pacer;
};

void redraw_start(struct console *console);
void redraw_stop(struct console *console);

/* Exempts the next frame from the rate limit, because it answers a key. */
void redraw_hurry(struct console *console);

/* Delays drawing for this long, or until redraw_release. If a command is answered within that time,
 * the terminal gets one frame with the result, in place of "pending" and then the result. */
void redraw_hold(struct console *console, uint64_t milliseconds);
void redraw_release(struct console *console);

/* Something has changed: draws now, or as soon as that is due. */
void redraw_request(struct console *console);

#endif
