/* Keeps ages, countdowns and cue bars true when the wall clock is set. They are all differences of
 * wall-clock times, so every stored time is moved by as much as the clock has jumped against the
 * steady one. */
#ifndef CONSOLE_SITE_WALL_CLOCK_H
#define CONSOLE_SITE_WALL_CLOCK_H

struct console;

/* Call before drawing, and before storing a time: one that is new must not be moved. */
void wall_clock_follow(struct console *console);

#endif
