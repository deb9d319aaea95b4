/* Find as you type. */
#ifndef CONSOLE_MODES_FINDER_H
#define CONSOLE_MODES_FINDER_H

struct console;

/* Points, views, scenes, cues, submasters, groups and rules. Enter only ever goes somewhere. */
void finder_open(struct console *console);

/* The same, and every command and key. */
void finder_open_anything(struct console *console);

#endif
