/* A line cut into its verb, its options and the words that remain. */
#ifndef LANGUAGE_LINE_H
#define LANGUAGE_LINE_H

#include "language/command.h"

/* Sets the command's verb and options, and adds the other words to `words`. */
bool line_read(const char *line, struct command *command, struct strings *words,
               struct error *error);

/* Appends the verb's usage to the error. Always false. */
bool line_append_usage(const struct command *command, struct error *error);

/* A time for a fade, delay or wait. `name` is for the message. */
bool line_parse_seconds(const char *name, const char *text, double *seconds, struct error *error);

#endif
