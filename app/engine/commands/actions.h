/* `do`: runs an action that a plugin has declared, or lists them. */
#ifndef ENGINE_COMMANDS_ACTIONS_H
#define ENGINE_COMMANDS_ACTIONS_H

#include "engine/core/request.h"
#include "language/command.h"

void actions_run(struct request *request, const struct command *command);

#endif
