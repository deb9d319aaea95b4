/* `boardop edit`. The editor works on a draft, which takes the site file's place only once it has
 * been checked, and stays there only if the engine takes it. */
#ifndef CLI_EDIT_EDIT_H
#define CLI_EDIT_EDIT_H

#include "cli/invocation.h"

int edit_command(const struct invocation *invocation);

#endif
