/* Answers from the history, as programs and people read them. */
#ifndef ENGINE_COMMANDS_HISTORY_ROWS_H
#define ENGINE_COMMANDS_HISTORY_ROWS_H

#include "engine/core/request.h"
#include "engine/history/query.h"

#define HISTORY_TIME_FORMAT "%Y-%m-%d %H:%M:%S"

/* One change: {time, point, value, state, by, label, causes}. */
json_t *history_row_of_entry(struct span point, const struct history_entry *entry);

/* Its value for people, or "stale". The caller frees it. */
char *history_describe_value(struct span point, const struct history_entry *entry);

/* Sends the names of the columns of a CSV file. */
void history_send_csv_heading(struct request *request, enum history_question question);

void history_send_entry(struct request *request, struct span point,
                        const struct history_entry *entry, bool as_csv);

/* One part of the totals of the query's point at this position. */
void history_send_totals(struct request *request, struct span point,
                         const struct history_query *query, size_t position, size_t part,
                         bool as_csv);

#endif
