/* Bindings that the engine stores: the verbs `bind` and `unbind`, and the `bindings` request. */
#ifndef ENGINE_COMMANDS_BINDINGS_H
#define ENGINE_COMMANDS_BINDINGS_H

#include "engine/core/request.h"

/* Lists every button with its binding, or takes a part of an import, which is stored whole or not
 * at all. */
void bindings_take_request(struct request *request, const json_t *message);

#endif
