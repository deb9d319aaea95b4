#include "engine/history/query.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/history/tiers.h"

#include <math.h>

enum {
    PAGE = 8192 /* changes in one answer, and any more of the same millisecond */
};

struct reader {
    struct sql *sql;
    struct history_query *query;
    int64_t *ids; /* of the query's points; 0 for one that was never recorded */
    struct recent recent;

    size_t point;        /* the position of the one that is being read */
    struct tally *tally; /* NULL when entries are wanted */
    int64_t until_ms;    /* comes closer as the page fills */
    size_t taken;
    size_t next_cut; /* the number of entries at which the page is cut next */
};

/* --- Entries --- */

static void add_entry(struct reader *reader, const struct stored *row)
{
    struct history_query *query = reader->query;
    const bool is_known = !isnan(row->period.totals.least);
    const enum point_state gap = row->state == POINT_STALE ? POINT_STALE : POINT_UNKNOWN;
    const enum point_state known = row->state == POINT_ASSUMED ? POINT_ASSUMED : POINT_CONFIRMED;

    *ARRAY_APPEND(query->entries, query->entry_count) = (struct history_entry){
        .point = reader->point,
        .period = row->period,
        .is_summary = row->tier != TIER_CHANGES,
        .state = is_known ? known : gap,
        .cause = row->cause,
        .order = reader->taken++,
    };
}

static int compare_entries(const void *left, const void *right)
{
    const struct history_entry *one = left;
    const struct history_entry *other = right;

    if (one->period.from_ms != other->period.from_ms) {
        return one->period.from_ms < other->period.from_ms ? -1 : 1;
    }
    return (one->order > other->order) - (one->order < other->order);
}

static int compare_newest_first(const void *left, const void *right)
{
    return -compare_entries(left, right);
}

static void sort_entries(struct history_query *query, int (*compare)(const void *, const void *))
{
    if (query->entry_count > 1) {
        qsort(query->entries, query->entry_count, sizeof *query->entries, compare);
    }
}

/* Keeps the earliest entries, and has all later ones passed over from now on. */
static void cut_page(struct reader *reader)
{
    struct history_query *query = reader->query;

    sort_entries(query, compare_entries);
    if (query->entry_count > PAGE) {
        reader->until_ms = query->entries[PAGE - 1].period.from_ms;
    }
    while (query->entry_count > 0 &&
           query->entries[query->entry_count - 1].period.from_ms > reader->until_ms) {
        query->entry_count--;
    }
    reader->next_cut = query->entry_count + PAGE;
}

static void name_causes(struct reader *reader)
{
    for (size_t i = 0; i < reader->query->entry_count; i++) {
        struct history_entry *entry = &reader->query->entries[i];
        struct sqlite3_stmt *query = sql_query(
            reader->sql, "SELECT author, chain FROM causes WHERE id = ?", "i", entry->cause);

        if (entry->cause != 0 && sql_next(reader->sql, query)) {
            entry->by = text_clean_copy(sql_text(query, 0));
            entry->causes = text_copy(sql_text(query, 1));
        }
        sql_finish(query);
    }
}

/* --- Walking through a point's past --- */

static void take(struct reader *reader, const struct stored *row)
{
    const int64_t time_ms = row->period.from_ms;

    if (reader->tally != NULL) {
        tally_add(reader->tally, &row->period);
    } else if (time_ms >= reader->query->since_ms && time_ms <= reader->until_ms) {
        add_entry(reader, row);
        if (reader->query->entry_count >= reader->next_cut) {
            cut_page(reader);
        }
    }
}

static bool wants_details(const struct reader *reader, const struct period *period)
{
    return reader->tally != NULL ? tally_is_split(reader->tally, period)
                                 : period->until_ms >= reader->query->since_ms;
}

/* Takes the rows of a tier, each replaced by those of the tier below where that helps and they are
 * still there. False when the tier has none. */
// NOLINTNEXTLINE(misc-no-recursion): there are three tiers
static bool walk_tier(struct reader *reader, enum tier tier, int64_t since_ms, int64_t until_ms)
{
    struct sqlite3_stmt *query =
        tier_query(reader->sql, tier, reader->ids[reader->point], since_ms, until_ms);
    bool has_rows = false;

    for (struct stored row; tier_next(reader->sql, query, tier, &row);) {
        has_rows = true;
        if (row.period.from_ms > reader->until_ms) {
            sql_finish(query);
            break;
        }
        if (tier == TIER_CHANGES || !wants_details(reader, &row.period) ||
            !walk_tier(reader, tier - 1, row.period.from_ms, row.period.until_ms)) {
            take(reader, &row);
        }
    }
    return has_rows;
}

static void walk_point(struct reader *reader)
{
    const int64_t id = reader->ids[reader->point];
    const struct recent *recent = &reader->recent;

    /* The last day before the span that has a value gives the one that the span starts with. */
    const int64_t first_ms = sql_ask(reader->sql,
                                     "SELECT time FROM summaries WHERE point = ? AND hours = 24 AND"
                                     " time <= ? AND last NOT NULL ORDER BY time DESC LIMIT 1",
                                     "ii", id, reader->query->since_ms);

    walk_tier(reader, TIER_DAYS, first_ms, reader->until_ms);
    for (size_t i = recent_find(recent, id); i < recent->count && recent->items[i].point == id;
         i++) {
        const struct stored row = recent_at(recent, i);

        if (row.period.from_ms <= reader->until_ms) {
            take(reader, &row);
        }
    }
}

/* --- The questions --- */

static void answer_changes(struct reader *reader)
{
    struct history_query *query = reader->query;

    for (reader->point = 0; reader->point < query->point_count; reader->point++) {
        walk_point(reader);
    }

    cut_page(reader);
    query->has_more = reader->until_ms < query->until_ms;
    query->since_ms = reader->until_ms + 1;
}

static void answer_latest(struct reader *reader)
{
    struct history_query *query = reader->query;
    struct sqlite3_stmt *filed = sql_query(
        reader->sql,
        "SELECT * FROM changes WHERE point = ? AND time BETWEEN ? AND ? ORDER BY time DESC LIMIT ?",
        "iiii", reader->ids[0], query->since_ms, query->until_ms, (int64_t)query->count);

    for (struct stored row; tier_next(reader->sql, filed, TIER_CHANGES, &row);) {
        add_entry(reader, &row);
    }
    for (size_t i = 0; i < reader->recent.count; i++) {
        const struct stored row = recent_at(&reader->recent, i);

        add_entry(reader, &row);
    }

    sort_entries(query, compare_newest_first);
    query->entry_count = query->entry_count < query->count ? query->entry_count : query->count;
}

static int64_t first_record_ms(const struct reader *reader)
{
    const struct recent *recent = &reader->recent;
    int64_t first_ms = reader->until_ms;

    for (size_t i = 0; i < reader->query->point_count; i++) {
        const size_t position = recent_find(recent, reader->ids[i]);

        if (position < recent->count && recent->items[position].point == reader->ids[i] &&
            recent->items[position].time_ms < first_ms) {
            first_ms = recent->items[position].time_ms;
        }
        first_ms = sql_ask(reader->sql,
                           "SELECT coalesce(min(time), ?2) FROM summaries WHERE point = ?1 AND"
                           " hours = 24 AND time < ?2",
                           "ii", reader->ids[i], first_ms);
    }
    return first_ms > reader->query->since_ms ? first_ms : reader->query->since_ms;
}

static void answer_totals(struct reader *reader)
{
    struct history_query *query = reader->query;

    if (query->starts_at_first) {
        query->since_ms = first_record_ms(reader);
    }

    for (reader->point = 0; reader->point < query->point_count; reader->point++) {
        struct history_point *point = &query->points[reader->point];

        point->parts = memory_resize(point->parts, query->count, sizeof *point->parts);

        struct tally tally =
            tally_start(query->since_ms, query->until_ms, point->parts, query->count);

        reader->tally = &tally;
        walk_point(reader);
        reader->tally = NULL;
        tally_finish(&tally);
        point->is_estimate = tally.is_estimate;
    }
}

static void find_points(struct reader *reader)
{
    const struct history_query *query = reader->query;
    int64_t first = INT64_MAX;
    int64_t last = 0;

    for (size_t i = 0; i < query->point_count; i++) {
        const int64_t id =
            sql_ask(reader->sql, "SELECT id FROM points WHERE address = ? AND kind = ?", "ti",
                    query->points[i].address, (int64_t)query->points[i].kind);

        reader->ids[i] = id;
        first = id != 0 && id < first ? id : first;
        last = id > last ? id : last;
    }
    reader->recent = recent_read(reader->sql, first, last);
}

static void free_entries(struct history_query *query)
{
    for (size_t i = 0; i < query->entry_count; i++) {
        free(query->entries[i].by);
        free(query->entries[i].causes);
    }
    free(query->entries);
    query->entries = NULL;
    query->entry_count = 0;
}

bool history_query_answer(struct history_query *query, struct history_database *database,
                          struct error *error)
{
    static void (*const answers[])(struct reader * reader) = {
        [HISTORY_CHANGES] = answer_changes,
        [HISTORY_LATEST] = answer_latest,
        [HISTORY_TOTALS] = answer_totals,
    };
    struct reader reader = {.sql = history_database_begin(database, error),
                            .query = query,
                            .until_ms = query->until_ms,
                            .next_cut = PAGE};

    free_entries(query);
    if (reader.sql == NULL) {
        return false;
    }

    reader.ids = memory_allocate(query->point_count, sizeof *reader.ids);
    find_points(&reader);
    answers[query->question](&reader);
    name_causes(&reader);

    free(reader.recent.items);
    free(reader.ids);
    return history_database_end(database, error);
}

void history_query_free(struct history_query *query)
{
    for (size_t i = 0; i < query->point_count; i++) {
        free(query->points[i].address);
        free(query->points[i].parts);
    }
    free(query->points);
    free_entries(query);
}
