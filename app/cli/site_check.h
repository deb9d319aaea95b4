/* What `boardop check` does, for another command. */
#ifndef CLI_SITE_CHECK_H
#define CLI_SITE_CHECK_H

#include "base/error.h"

/* Checks the file at `draft` as if it were the one at `site_path`, with this state folder. Either
 * of those two may be NULL. It prints the warnings, and nothing else. */
bool site_check(const char *site_path, const char *draft, const char *state, struct error *error);

#endif
