/* Reads keys on the console's loop, drops repeats that must not act, and dispatches the rest. */
#ifndef CONSOLE_KEYS_KEYBOARD_H
#define CONSOLE_KEYS_KEYBOARD_H

#include "console/keys/repeat.h"
#include "loop/timer.h"
#include "loop/watch.h"

struct console;

struct keyboard {
    struct watch watch;
    struct timer *escape_timer; /* runs while an escape sequence may be unfinished */
    struct timer *repeat_timer; /* runs while a press waits to be told from a repeat */
    struct repeat_filter repeats;

    uint64_t empty_ms; /* when no input was last known to be waiting, on the steady clock */
};

void keyboard_start(struct console *console);
void keyboard_stop(struct console *console);

/* Call at least once in every heartbeat interval, for keyboard_is_late. */
void keyboard_note_time(struct console *console);

/* Whether the key in hand may have waited so long, in a console that was stopped or blocked, that a
 * command from it would have expired. */
bool keyboard_is_late(const struct console *console);

#endif
