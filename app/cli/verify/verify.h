/* `boardop verify`: how a device answers, and a capture of it. */
#ifndef CLI_VERIFY_VERIFY_H
#define CLI_VERIFY_VERIFY_H

#include "cli/invocation.h"

int verify_command(const struct invocation *invocation);

#endif
