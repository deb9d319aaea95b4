/* When to draw: at once after a key, at most 30 times a second for news, and never for nothing. */
#ifndef CONSOLE_REDRAW_H
#define CONSOLE_REDRAW_H

#include <stdbool.h>
#include <uv.h>

struct console;

struct frames {
    uv_timer_t timer; /* runs only while a frame is owed */
    uint64_t drawn_ms;
    uint64_t held_until_ms;
    bool urgent; /* the operator is waiting for the next frame */
};

void frames_start(struct console *console);

/* The next frame answers the operator, and does not wait its turn. */
void frames_hurry(struct console *console);

/* Draws nothing for a short while, or until frames_release. Where the answer to a command comes
 * within that time, the terminal is sent one frame, and not "pending" first. */
void frames_hold(struct console *console, uint64_t milliseconds);
void frames_release(struct console *console);

/* Something has changed: draws now, or as soon as that is due. */
void frames_request(struct console *console);

#endif
