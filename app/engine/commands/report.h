/* The request `report`: the site as Markdown, a line to each row. */
#ifndef ENGINE_COMMANDS_REPORT_H
#define ENGINE_COMMANDS_REPORT_H

#include "engine/core/request.h"

void report_take_request(struct request *request, const json_t *message);

#endif
