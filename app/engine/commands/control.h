/* The commands that change the engine and no output. */
#ifndef ENGINE_COMMANDS_CONTROL_H
#define ENGINE_COMMANDS_CONTROL_H

#include "engine/core/request.h"
#include "language/command.h"

void control_wait(struct request *request, const struct command *command);
void control_lock(struct request *request, const struct command *command);
void control_unlock(struct request *request, const struct command *command);
void control_acknowledge(struct request *request, const struct command *command);

/* Both ask first when closing a link could switch a load off, or leave one on. */
void control_reload(struct request *request, const struct command *command);
void control_stop(struct request *request, const struct command *command);

#endif
