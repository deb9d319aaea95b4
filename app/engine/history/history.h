/* The history: what values were, and why. It is written in batches on another thread, and when that
 * fails it raises the alarm "history:file" and holds up nothing else.
 *
 * database.h says how to copy it for a backup. */
#ifndef ENGINE_HISTORY_HISTORY_H
#define ENGINE_HISTORY_HISTORY_H

#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "engine/history/query.h"

enum {
    /* In a group of more levels, only those with a label or `history = yes` are recorded. */
    HISTORY_MAX_LEVELS = 8192,

    /* Changes that share a millisecond are stored a little later, so look this far ahead. */
    HISTORY_TIE_MS = 1000,
};

extern const struct listener history_listener;

/* False when the site file has switched it off. */
bool history_is_kept(const struct engine *engine);

/* True, with the request refused, while too many questions wait for the disk. */
bool history_refuses(struct request *request);

bool history_covers(const struct engine *engine, const struct group *group, uint32_t index);

/* Whether the group's values are measurements, which nobody causes. */
bool history_is_reading(const struct group *group);

/* `error` is NULL when the query has its answer. */
typedef void history_answered(void *subject, const struct error *error);

/* Writes what is waiting, and then answers the query, which is not to be touched meanwhile.
 * `answered` is called exactly once, in a later turn of the loop. */
void history_ask(struct engine *engine, struct history_query *query, history_answered *answered,
                 void *subject);

/* The earliest time that the limit on age keeps. */
int64_t history_oldest_ms(const struct engine *engine);

#endif
