/* `boardop agenda`, from the site file with no engine; or from the engine that -S names. */
#ifndef CLI_AGENDA_H
#define CLI_AGENDA_H

#include "cli/invocation.h"

int agenda_command(const struct invocation *invocation);

#endif
