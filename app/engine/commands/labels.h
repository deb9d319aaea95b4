/* The user's own labels: the `label` command, and the `labels` request for many at once. */
#ifndef ENGINE_COMMANDS_LABELS_H
#define ENGINE_COMMANDS_LABELS_H

#include "engine/core/request.h"
#include "language/command.h"

void labelling_run(struct request *request, const struct command *command);

/* Lists the labels, or takes a part of an import, which is stored whole or not at all. */
void labelling_take(struct request *request, const json_t *message);

#endif
