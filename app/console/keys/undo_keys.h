/* The undo and redo keys. The engine has one history for outputs and one for the show, and these
 * keys go to the one that this console changed last. */
#ifndef CONSOLE_KEYS_UNDO_KEYS_H
#define CONSOLE_KEYS_UNDO_KEYS_H

#include <stddef.h>

struct console;

struct undo_keys {
    size_t edits;  /* of the show, since this console last changed an output */
    size_t undone; /* of those */
};

/* Call for each line that has succeeded. */
void undo_keys_note(struct console *console, const char *line);

/* The same for an edit of the show that is no line of the grammar. */
void undo_keys_note_edit(struct console *console);

void undo_keys_undo(struct console *console);
void undo_keys_redo(struct console *console);

#endif
