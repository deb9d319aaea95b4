/* The `log` request: the entries that pass some filters, and then perhaps new ones as they come. */
#ifndef ENGINE_COMMANDS_LOG_QUERY_H
#define ENGINE_COMMANDS_LOG_QUERY_H

#include "engine/core/notices.h"
#include "engine/core/request.h"

void log_query_start(struct request *request, const json_t *message);

extern const struct listener log_query_listener;

#endif
