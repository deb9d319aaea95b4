#include "engine/history/thinning.h"

#include "base/memory.h"

enum {
    SLICES = 16,       /* a stage removes its rows in about so many steps, the oldest first */
    FULL_PERCENT = 85, /* the rest of the limit is for what comes until the next filing */
};

/* One way to make room: remove a tier and those below it, but for the latest hours. */
struct stage {
    bool only_readings;
    enum tier tier;
    int64_t spared_hours;
};

/* Each is used up before the next. */
static const struct stage stages[] = {
    {true, TIER_CHANGES, 24}, {true, TIER_HOURS, 720},  {true, TIER_CHANGES, 1},
    {true, TIER_HOURS, 48},   {false, TIER_CHANGES, 1}, {false, TIER_HOURS, 1},
    {false, TIER_DAYS, 1},
};

/* What holds for all the points of the stage: ?1 says whether those are only the readings. */
#define CHOSEN "(SELECT id FROM points WHERE is_reading >= ?1)"

static void remove_before(struct sql *sql, struct stage stage, int64_t before_ms)
{
    const int64_t only_readings = stage.only_readings;

    sql_run(sql, "DELETE FROM changes WHERE point IN " CHOSEN " AND time < ?2", "ii", only_readings,
            before_ms);
    if (!stage.only_readings) {
        sql_run(sql, "DELETE FROM causes WHERE used <= ?", "i", before_ms);
    }
    if (stage.tier >= TIER_HOURS) {
        sql_run(sql, "DELETE FROM summaries WHERE point IN " CHOSEN " AND hours = 1 AND time < ?2",
                "ii", only_readings, before_ms);
    }

    /* A point's last day before then stays while it says what the value has been since. */
    if (stage.tier == TIER_DAYS) {
        sql_run(sql,
                "DELETE FROM summaries WHERE point IN " CHOSEN " AND hours = 24 AND time < ?2"
                " AND (NOT ends_known OR time < (SELECT max(time) FROM summaries AS later"
                " WHERE later.point = summaries.point AND hours = 24 AND time < ?2))",
                "ii", only_readings, before_ms);
    }
}

static int64_t oldest_ms(struct sql *sql, struct stage stage, int64_t otherwise_ms)
{
    if (stage.tier == TIER_CHANGES) {
        return sql_ask(sql,
                       "SELECT coalesce(min((SELECT min(time) FROM changes WHERE point = id)), ?2)"
                       " FROM " CHOSEN,
                       "ii", (int64_t)stage.only_readings, otherwise_ms);
    }
    return sql_ask(sql,
                   "SELECT coalesce(min((SELECT min(time) FROM summaries WHERE point = id"
                   " AND hours = ?3)), ?2) FROM " CHOSEN,
                   "iii", (int64_t)stage.only_readings, otherwise_ms, tier_hours(stage.tier));
}

static int64_t file_bytes(struct sql *sql)
{
    return sql_ask(sql, "PRAGMA page_count", "") * sql_ask(sql, "PRAGMA page_size", "");
}

static bool is_too_full(struct sql *sql, struct history_limits limits)
{
    const int64_t free_bytes =
        sql_ask(sql, "PRAGMA freelist_count", "") * sql_ask(sql, "PRAGMA page_size", "");

    return file_bytes(sql) - free_bytes > limits.max_bytes / 100 * FULL_PERCENT;
}

/* Only whole hours or days go, so that what is left of a summary's details is all or nothing. */
static void use_stage(struct sql *sql, struct stage stage, struct history_limits limits,
                      int64_t now_ms)
{
    const enum tier unit = stage.tier == TIER_CHANGES ? TIER_HOURS : TIER_DAYS;
    const int64_t last_ms = tier_start(unit, now_ms - stage.spared_hours * HISTORY_HOUR_MS);
    const int64_t first_ms = oldest_ms(sql, stage, last_ms);

    for (int64_t before_ms = first_ms > 0 ? first_ms : 0;
         before_ms < last_ms && is_too_full(sql, limits);) {
        before_ms = tier_start(unit, before_ms + (last_ms - before_ms) / SLICES) +
                    tier_hours(unit) * HISTORY_HOUR_MS;
        remove_before(sql, stage, before_ms < last_ms ? before_ms : last_ms);
    }
}

/* Age counts from the last day before today on which the engine ran. So a clock that is set years
 * ahead by mistake, and put right the same day, removes nothing. */
static void remove_old(struct sql *sql, struct history_limits limits, int64_t now_ms)
{
    const int64_t last_day = sql_ask(sql, "SELECT max(day) FROM days WHERE day BETWEEN 0 AND ?",
                                     "i", now_ms / HISTORY_DAY_MS - 1);
    const int64_t first_day = last_day + 1 - limits.max_age_ms / HISTORY_DAY_MS;

    if (sql_run(sql, "DELETE FROM days WHERE day < ?", "i", first_day) > 0) {
        remove_before(sql, (struct stage){.tier = TIER_DAYS}, first_day * HISTORY_DAY_MS);
    }
}

void thinning_apply(struct sql *sql, struct history_limits limits, int64_t now_ms)
{
    remove_old(sql, limits, now_ms);
    for (size_t i = 0; i < ARRAY_COUNT(stages) && is_too_full(sql, limits); i++) {
        use_stage(sql, stages[i], limits, now_ms);
    }

    /* Free pages are used again, so the file only has to shrink after its limit was lowered. */
    if (file_bytes(sql) > limits.max_bytes) {
        sql_script(sql, "PRAGMA incremental_vacuum");
    }
}
