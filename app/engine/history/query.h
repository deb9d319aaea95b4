/* Questions to the database. A query refers to nothing outside itself, so another thread can answer
 * it. */
#ifndef ENGINE_HISTORY_QUERY_H
#define ENGINE_HISTORY_QUERY_H

#include "engine/history/database.h"
#include "engine/history/tally.h"

enum history_question {
    HISTORY_CHANGES, /* the first changes in the span, of all the points, in order of time */
    HISTORY_LATEST,  /* the last `count` changes of one point, the newest first */
    HISTORY_TOTALS,  /* for each point, the totals of `count` equal parts of the span */
};

struct history_point {
    char *address;
    uint32_t kind;

    /* The answer to HISTORY_TOTALS. */
    struct totals *parts;
    bool is_estimate;
};

/* A change; or, where changes have been thinned, the summary of an hour or a day. */
struct history_entry {
    size_t point; /* its position in the query */
    struct period period;
    bool is_summary;
    enum point_state state;
    char *by;     /* may be NULL */
    char *causes; /* one a line; may be NULL */

    /* Private. */
    int64_t cause;
    size_t order;
};

struct history_query {
    enum history_question question;
    struct history_point *points;
    size_t point_count;
    int64_t since_ms; /* both ends are included */
    int64_t until_ms;
    size_t count;

    bool starts_at_first; /* totals: `since_ms` is moved up to the first record of any point */

    struct history_entry *entries;
    size_t entry_count;
    bool has_more; /* changes: `since_ms` has been moved on, so ask again for the next */
};

/* Replaces any earlier answer. */
bool history_query_answer(struct history_query *query, struct history_database *database,
                          struct error *error);

void history_query_free(struct history_query *query);

#endif
