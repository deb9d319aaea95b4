/* The operation `capture`: the recent frames of one device or of all, from their drivers. */
#ifndef ENGINE_COMMANDS_CAPTURES_H
#define ENGINE_COMMANDS_CAPTURES_H

#include "engine/core/request.h"

void captures_take_request(struct request *request, const json_t *message);

/* The device that the message's "device" names. NULL refuses the request. */
struct device *captures_find_device(struct request *request, const json_t *message);

#endif
