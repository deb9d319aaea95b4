/* The `log` request: the entries that pass some filters, and then perhaps new ones as they come. */
#ifndef ENGINE_COMMANDS_LOG_QUERY_H
#define ENGINE_COMMANDS_LOG_QUERY_H

#include "engine/core/request.h"

void log_query_start(struct request *request, const json_t *message);

/* Hands a new line of the log to the queries in this list. */
void log_query_offer(const struct list *followers, const struct buffer *line);

#endif
