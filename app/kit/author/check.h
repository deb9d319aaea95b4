/* `boardop plugin check`: whether a plugin keeps the rules of the ABI. */
#ifndef AUTHOR_CHECK_H
#define AUTHOR_CHECK_H

#include "base/error.h"

#include <stddef.h>

/* Prints a line for each check. Each runs in a child process, so a crash or a hang is one more
 * finding. `words` are settings for the device or its simulator, as KEY=VALUE. No link is opened.
 */
bool check_plugin(const char *path, char *const *words, size_t count, struct error *error);

#endif
