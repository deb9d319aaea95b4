/* A request's task that asks the history, as those of `history` and `why` do.
 *
 * Another thread may still hold the query when the request ends, so the task then lives on until
 * the answer comes. It must be the first member of an allocated struct, which is freed with it. */
#ifndef ENGINE_COMMANDS_HISTORY_TASK_H
#define ENGINE_COMMANDS_HISTORY_TASK_H

#include "engine/core/request.h"
#include "engine/devices/records.h"
#include "engine/history/query.h"

struct history_task {
    struct request *request; /* NULL once it has ended */
    struct history_query query;
    struct stable_span *points; /* one for each of the query's */
    struct error failure;       /* why there is no answer; its code is ERROR_NONE otherwise */
    bool is_asking;
};

void history_task_add_point(struct history_task *task, struct span point);

/* Has the request's task resumed once the query has its answer, or has failed. */
void history_task_ask(struct history_task *task);

/* Ends the request's task, and frees this one as soon as it can. */
void history_task_end(struct history_task *task);

/* For one that was never started. */
void history_task_free(struct history_task *task);

/* Says why a point has no history. Always false. */
bool history_task_blame_uncovered(const struct engine *engine, struct error *error);

#endif
