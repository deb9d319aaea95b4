/* `boardop rehearse`: the console on one's own site, with simulators for its devices. */
#ifndef CLI_REHEARSE_REHEARSE_H
#define CLI_REHEARSE_REHEARSE_H

#include "cli/invocation.h"

#define REHEARSE_SOCKET "rehearsal"

int rehearse_command(const struct invocation *invocation);

#endif
