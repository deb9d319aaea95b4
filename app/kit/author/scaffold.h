/* `boardop plugin new`: a working plugin to start from. */
#ifndef AUTHOR_SCAFFOLD_H
#define AUTHOR_SCAFFOLD_H

#include "base/error.h"

/* Writes the folder `name` in the current one, and prints what to do next. Overwrites nothing. */
bool scaffold_write(const char *name, struct error *error);

#endif
