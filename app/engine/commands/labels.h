/* The user's own labels: the verb `label`, and the `labels` request for many at once. */
#ifndef ENGINE_COMMANDS_LABELS_H
#define ENGINE_COMMANDS_LABELS_H

#include "engine/core/request.h"

/* Lists the labels, or takes a part of an import, which is stored whole or not at all. */
void labels_take_request(struct request *request, const json_t *message);

#endif
