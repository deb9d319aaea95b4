#include "engine/history/tiers.h"

#include "base/memory.h"

#include <math.h>

/* Whatever a damaged file holds, sums of these cannot overflow. */
#define LATEST_MS INT64_C(253402300800000)
#define MOST_STARTS INT64_C(1000000000)

enum change_column {
    CHANGE_POINT,
    CHANGE_TIME,
    CHANGE_VALUE,
    CHANGE_STATE,
    CHANGE_CAUSE,
};

enum summary_column {
    SUMMARY_POINT,
    SUMMARY_HOURS,
    SUMMARY_TIME,
    SUMMARY_LENGTH,
    SUMMARY_FIRST,
    SUMMARY_LAST,
    SUMMARY_ENDS_KNOWN,
    SUMMARY_LEAST,
    SUMMARY_MOST,
    SUMMARY_INTEGRAL,
    SUMMARY_KNOWN,
    SUMMARY_TIME_ON,
    SUMMARY_STARTS,
};

int64_t tier_hours(enum tier tier)
{
    return tier == TIER_DAYS ? HISTORY_DAY_MS / HISTORY_HOUR_MS : 1;
}

int64_t tier_start(enum tier tier, int64_t time_ms)
{
    return time_ms - time_ms % (tier_hours(tier) * HISTORY_HOUR_MS);
}

struct sqlite3_stmt *tier_query(struct sql *sql, enum tier tier, int64_t point, int64_t since_ms,
                                int64_t until_ms)
{
    /* Summaries of both tiers are read at once, which takes a statement for each. */
    static const char *const texts[] = {
        "SELECT * FROM changes WHERE point = ? AND time BETWEEN ? AND ? ORDER BY time",
        "SELECT * FROM summaries WHERE point = ? AND hours = 1 AND time BETWEEN ? AND ?"
        " ORDER BY time",
        "SELECT * FROM summaries WHERE point = ? AND hours = 24 AND time BETWEEN ? AND ?"
        " ORDER BY time",
    };

    return sql_query(sql, texts[tier], "iii", point, since_ms, until_ms);
}

static int64_t read_up_to(struct sqlite3_stmt *query, int column, int64_t most)
{
    const int64_t value = sql_integer(query, column);

    return value < 0 ? 0 : value < most ? value : most;
}

static double read_finite(struct sqlite3_stmt *query, int column, double otherwise)
{
    const double value = sql_real(query, column);

    return isfinite(value) ? value : otherwise;
}

static struct stored read_change(struct sqlite3_stmt *query)
{
    return (struct stored){
        .point = sql_integer(query, CHANGE_POINT),
        .period = period_of_change(read_up_to(query, CHANGE_TIME, LATEST_MS),
                                   read_finite(query, CHANGE_VALUE, NAN)),
        .state = (enum point_state)read_up_to(query, CHANGE_STATE, POINT_STALE),
        .cause = sql_integer(query, CHANGE_CAUSE),
    };
}

static struct period read_summary(struct sqlite3_stmt *query)
{
    const int64_t from_ms = read_up_to(query, SUMMARY_TIME, LATEST_MS);
    const double last = read_finite(query, SUMMARY_LAST, NAN);

    return (struct period){
        .from_ms = from_ms,
        .until_ms = from_ms + read_up_to(query, SUMMARY_LENGTH, HISTORY_DAY_MS),
        .first = read_finite(query, SUMMARY_FIRST, NAN),
        .last = last,
        .ends_known = sql_integer(query, SUMMARY_ENDS_KNOWN) != 0 && !isnan(last),
        .totals = {.least = read_finite(query, SUMMARY_LEAST, NAN),
                   .most = read_finite(query, SUMMARY_MOST, NAN),
                   .integral = read_finite(query, SUMMARY_INTEGRAL, 0),
                   .known_ms = (double)read_up_to(query, SUMMARY_KNOWN, HISTORY_DAY_MS),
                   .on_ms = (double)read_up_to(query, SUMMARY_TIME_ON, HISTORY_DAY_MS),
                   .starts = read_up_to(query, SUMMARY_STARTS, MOST_STARTS)},
    };
}

bool tier_next(struct sql *sql, struct sqlite3_stmt *query, enum tier tier, struct stored *row)
{
    if (!sql_next(sql, query)) {
        return false;
    }

    *row = tier == TIER_CHANGES ? read_change(query)
                                : (struct stored){.point = sql_integer(query, SUMMARY_POINT),
                                                  .period = read_summary(query),
                                                  .tier = tier};
    return true;
}

static int compare_recent(const void *left, const void *right)
{
    const struct stored_change *one = left;
    const struct stored_change *other = right;

    if (one->point != other->point) {
        return one->point < other->point ? -1 : 1;
    }
    return (one->order > other->order) - (one->order < other->order);
}

struct recent recent_read(struct sql *sql, int64_t first_point, int64_t last_point)
{
    struct sqlite3_stmt *query =
        sql_query(sql, "SELECT * FROM recent WHERE point BETWEEN ? AND ? ORDER BY rowid", "ii",
                  first_point, last_point);
    struct recent recent = {0};
    uint32_t order = 0;

    for (struct stored row; tier_next(sql, query, TIER_CHANGES, &row); order++) {
        *ARRAY_APPEND(recent.items, recent.count) = (struct stored_change){
            row.point, row.period.from_ms, row.period.last, row.cause, order, row.state};
    }
    if (recent.count > 1) {
        qsort(recent.items, recent.count, sizeof *recent.items, compare_recent);
    }
    return recent;
}

size_t recent_find(const struct recent *recent, int64_t point)
{
    size_t low = 0;
    size_t high = recent->count;

    while (low < high) {
        const size_t middle = low + (high - low) / 2;

        if (recent->items[middle].point < point) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

struct stored recent_at(const struct recent *recent, size_t position)
{
    const struct stored_change *change = &recent->items[position];

    return (struct stored){.point = change->point,
                           .period = period_of_change(change->time_ms, change->value),
                           .state = change->state,
                           .cause = change->cause};
}
