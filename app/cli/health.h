/* `boardop health`: one line and an exit status, for monitoring systems. */
#ifndef CLI_HEALTH_H
#define CLI_HEALTH_H

#include "cli/invocation.h"

int health_command(const struct invocation *invocation);

#endif
