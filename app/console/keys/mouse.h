/* The mouse moves the cursor, picks a view and opens a menu. Changing an output always takes a key,
 * so a stray or repeated click is harmless. */
#ifndef CONSOLE_KEYS_MOUSE_H
#define CONSOLE_KEYS_MOUSE_H

#include "console/terminal/key.h"

enum {
    MOUSE_WHEEL_LINES = 3
};

struct console;

/* Takes a click or a turn of the wheel on the view, and passes over any other key. */
void mouse_act(struct console *console, const struct key *key);

#endif
