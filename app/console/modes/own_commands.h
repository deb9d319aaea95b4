/* The prompt's commands that are no part of the grammar: the console's, and its caller's. */
#ifndef CONSOLE_MODES_OWN_COMMANDS_H
#define CONSOLE_MODES_OWN_COMMANDS_H

#include "console/console.h"

struct console;

/* NULL past the last. */
const struct console_command *own_command_at(const struct console *console, size_t position);

/* The one whose name, of one word or two, starts the line. NULL when there is none. */
const struct console_command *own_command_find(const struct console *console,
                                               const struct strings *words);

/* Runs it, and shows its reply or its error. */
void own_command_run(struct console *console, const struct console_command *command,
                     const struct strings *words);

/* Adds what the last word could become. */
void own_command_complete(struct console *console, const struct console_command *command,
                          const struct strings *words, struct strings *candidates);

#endif
