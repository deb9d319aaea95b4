/* The `show` request: the show as the text of its file, and sections to be added to it. A client
 * converts other desks' files, so the engine opens none and knows none of their formats. */
#ifndef ENGINE_COMMANDS_SHOW_TEXT_H
#define ENGINE_COMMANDS_SHOW_TEXT_H

#include "engine/core/request.h"

void show_text_take_request(struct request *request, const json_t *message);

#endif
