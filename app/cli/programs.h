/* Runs other programs to their end, with no shell. */
#ifndef CLI_PROGRAMS_H
#define CLI_PROGRAMS_H

#include "base/error.h"

/* One of boardop's own helpers, on these two descriptors. The arguments start with its name, and
 * end with NULL. What it says on standard error becomes the error. */
bool programs_run_helper(const char *const *arguments, int input, int output, struct error *error);

/* $VISUAL, $EDITOR or the system's editor, on the terminal. A line of 0 is left out. */
bool programs_run_editor(const char *path, unsigned line, struct error *error);

#endif
