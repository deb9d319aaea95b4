/* The keypad line of a lighting desk, for the group under the cursor. */
#ifndef CONSOLE_MODES_KEYPAD_H
#define CONSOLE_MODES_KEYPAD_H

#include "base/error.h"
#include "model/selection.h"

struct console;

/* `first` is a digit, or '@' to give what is selected a value. From a view with no points it goes
 * to the DMX view, and where that has none either, to the prompt. */
void keypad_mode_open(struct console *console, char first);

/* Selects the next channel, or the one before. */
void keypad_mode_advance(struct console *console, bool forward);

/* The command that a line at the prompt stands for: a keypad line with no group gets that under
 * the cursor, and any other stays as it is. The caller frees it. */
char *keypad_mode_expand(struct console *console, const char *typed);

/* Adds the points that the text names: as a keypad selection in Live, or else as an address. */
bool keypad_mode_resolve(struct console *console, const char *text, struct selection *points,
                         struct error *error);

/* Updates the console's keypad selection from a line, without waiting for the engine's answer. */
void keypad_mode_note_selection(struct console *console, const char *line);

#endif
