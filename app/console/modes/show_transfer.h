/* `show import` and `show export` at the prompt. The console reads and writes the file, so the
 * operator's own permissions apply. With no arguments, each opens a form. */
#ifndef CONSOLE_MODES_SHOW_TRANSFER_H
#define CONSOLE_MODES_SHOW_TRANSFER_H

#include "console/console.h"

/* These are the `run` and `complete` of a struct console_command, whose context is the console. */
bool show_transfer_run(void *console, const struct site *site, const struct strings *words,
                       struct buffer *reply, struct error *error);
void show_transfer_complete(void *console, const struct site *site, const struct strings *words,
                            struct strings *candidates);

#endif
