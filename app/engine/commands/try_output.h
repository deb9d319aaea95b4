/* The operation `try`: switches one output through the guards, and puts it back when the request is
 * cancelled, its client goes, the engine stops or a minute is over. */
#ifndef ENGINE_COMMANDS_TRY_OUTPUT_H
#define ENGINE_COMMANDS_TRY_OUTPUT_H

#include "engine/core/notices.h"
#include "engine/core/request.h"

extern const struct listener try_output_listener;

void try_output_take_request(struct request *request, const json_t *message);

#endif
