/* The commands that only tell. */
#ifndef ENGINE_COMMANDS_QUERIES_H
#define ENGINE_COMMANDS_QUERIES_H

#include "engine/core/request.h"
#include "language/command.h"

void queries_status(struct request *request, const struct command *command);
void queries_get(struct request *request, const struct command *command);
void queries_alarms(struct request *request, const struct command *command);
void queries_help(struct request *request, const struct command *command);

#endif
