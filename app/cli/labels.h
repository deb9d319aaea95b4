/* `boardop labels` and `boardop bindings`: the engine's labels or bindings, to and from CSV. */
#ifndef CLI_LABELS_H
#define CLI_LABELS_H

#include "cli/invocation.h"

int labels_import(const struct invocation *invocation);
int labels_export(const struct invocation *invocation);

#endif
