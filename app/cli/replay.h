/* `boardop replay`: a capture through its plugin, with no device. */
#ifndef CLI_REPLAY_H
#define CLI_REPLAY_H

#include "cli/invocation.h"

int replay_command(const struct invocation *invocation);

#endif
