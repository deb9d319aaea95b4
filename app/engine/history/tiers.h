/* The three tiers in which a point's past is stored: each change, a summary of each hour that has
 * changes, and one of each such day. Thinning removes the finer ones. Private to this folder. */
#ifndef ENGINE_HISTORY_TIERS_H
#define ENGINE_HISTORY_TIERS_H

#include "engine/history/sql.h"
#include "engine/history/tally.h"
#include "model/point.h"

#define HISTORY_HOUR_MS INT64_C(3600000)
#define HISTORY_DAY_MS (24 * HISTORY_HOUR_MS)

enum tier {
    TIER_CHANGES,
    TIER_HOURS,
    TIER_DAYS, /* of UTC */
};

/* A row of any tier. */
struct stored {
    int64_t point;
    struct period period;
    enum tier tier;
    enum point_state state; /* these two only of a change */
    int64_t cause;
};

/* The `hours` of a summary in the file. */
int64_t tier_hours(enum tier tier);

/* The start of the hour or day that holds this time. */
int64_t tier_start(enum tier tier, int64_t time_ms);

/* A point's rows from one time to another, both included, in order. */
struct sqlite3_stmt *tier_query(struct sql *sql, enum tier tier, int64_t point, int64_t since_ms,
                                int64_t until_ms);

/* Also for any other query of point, time, value, state and cause, as TIER_CHANGES. */
bool tier_next(struct sql *sql, struct sqlite3_stmt *query, enum tier tier, struct stored *row);

/* The changes that are not filed yet, by point and then in the order in which they came. */
struct recent {
    struct stored_change *items;
    size_t count;
};

struct stored_change {
    int64_t point;
    int64_t time_ms;
    double value;
    int64_t cause;
    uint32_t order;
    enum point_state state;
};

/* Of the points with ids in this range. The caller frees the items. */
struct recent recent_read(struct sql *sql, int64_t first_point, int64_t last_point);

/* The position of a point's first change, or of the next point's when it has none. */
size_t recent_find(const struct recent *recent, int64_t point);

struct stored recent_at(const struct recent *recent, size_t position);

#endif
