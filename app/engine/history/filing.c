#include "engine/history/filing.h"

#include <math.h>
#include <stdlib.h>

/* Makes the summary of one hour or day anew, from the tier below. */
static void summarise(struct sql *sql, enum tier tier, int64_t point, int64_t time_ms)
{
    const enum tier finer = tier == TIER_DAYS ? TIER_HOURS : TIER_CHANGES;
    const int64_t since_ms = tier_start(tier, time_ms);
    const int64_t until_ms = since_ms + tier_hours(tier) * HISTORY_HOUR_MS - 1;
    struct sqlite3_stmt *query = tier_query(sql, finer, point, since_ms, until_ms);
    struct totals totals;
    struct tally tally = tally_start(since_ms, until_ms, &totals, 1);
    const struct period *whole = &tally.so_far;

    for (struct stored row; tier_next(sql, query, finer, &row);) {
        tally_add(&tally, &row.period);
    }

    sql_run(sql, "DELETE FROM summaries WHERE point = ? AND hours = ? AND time BETWEEN ? AND ?",
            "iiii", point, tier_hours(tier), since_ms, until_ms);
    sql_run(sql, "INSERT INTO summaries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            "iiiiddidddddi", point, tier_hours(tier), whole->from_ms,
            whole->until_ms - whole->from_ms, whole->first, whole->last, (int64_t)whole->ends_known,
            totals.least, totals.most, totals.integral, totals.known_ms, totals.on_ms,
            totals.starts);
}

/* Changes within one millisecond are set a millisecond apart, which keeps their order. */
static void insert(struct sql *sql, struct stored_change *change)
{
    while (sql_run(sql, "INSERT INTO changes VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                   "iidin", change->point, change->time_ms, change->value, (int64_t)change->state,
                   change->cause) == 0 &&
           sql_check(sql, NULL)) {
        change->time_ms++;
    }
}

static void file_point(struct sql *sql, struct stored_change *changes, size_t count)
{
    const struct stored_change *last = &changes[count - 1];
    int64_t asked_ms = -1;

    for (size_t i = 0; i < count; i++) {
        const bool is_tied = changes[i].time_ms == asked_ms;

        asked_ms = changes[i].time_ms;
        changes[i].time_ms = is_tied ? changes[i - 1].time_ms + 1 : asked_ms;
        insert(sql, &changes[i]);
    }

    for (enum tier tier = TIER_HOURS; tier <= TIER_DAYS; tier++) {
        for (const struct stored_change *change = changes; change <= last; change++) {
            if (change == last ||
                tier_start(tier, change->time_ms) != tier_start(tier, change[1].time_ms)) {
                summarise(sql, tier, change->point, change->time_ms);
            }
        }
    }

    sql_run(sql, "UPDATE points SET is_known = ?1 WHERE id = ?2 AND is_known != ?1", "ii",
            (int64_t)!isnan(last->value), last->point);
}

void filing_file_recent(struct sql *sql)
{
    const struct recent recent = recent_read(sql, 0, INT64_MAX);
    size_t first = 0;

    for (size_t i = 1; i <= recent.count; i++) {
        if (i == recent.count || recent.items[i].point != recent.items[first].point) {
            file_point(sql, &recent.items[first], i - first);
            first = i;
        }
    }

    if (recent.count > 0) {
        sql_run(sql, "DELETE FROM recent", "");
    }
    free(recent.items);
}
