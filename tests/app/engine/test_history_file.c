/* The history's database alone: totals from every tier, pages, limits and damage. */
#include "base/memory.h"
#include "base/text.h"
#include "engine/history/query.h"
#include "engine/history/sql.h"
#include "fixture/fixture.h"

#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

#define START INT64_C(1767225600000) /* 2026-01-01 */
#define MINUTE INT64_C(60000)
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define MEBIBYTE INT64_C(1048576)

struct store {
    struct history_database database;
    struct history_batch batch;
    struct history_limits limits;
    struct history_query query;
};

static void free_store(void *subject)
{
    struct store *store = subject;

    history_database_close(&store->database);
    history_batch_free(&store->batch);
    history_query_free(&store->query);
    free(store->database.path);
    free(store);
}

static struct store *open_store(int64_t max_bytes, int64_t max_age_ms)
{
    struct fixture *fixture = fixture_new(NULL);
    struct store *store = memory_allocate(1, sizeof *store);

    store->database.path = text_copy(fixture_path(fixture, HISTORY_FILE));
    store->limits = (struct history_limits){max_bytes, max_age_ms};
    check_defer(free_store, store);
    return store;
}

/* Addresses that start with "t" are readings. NAN starts a gap. */
static void add(struct store *store, const char *address, int64_t time_ms, double value)
{
    history_batch_add(&store->batch, &(struct history_change){
                                         .address = address,
                                         .is_reading = address[0] == 't',
                                         .time_ms = time_ms,
                                         .state = isnan(value) ? POINT_STALE : POINT_CONFIRMED,
                                         .value = value,
                                     });
}

static bool try_write(struct store *store, int64_t now_ms, struct error *error)
{
    store->batch.ends_ms = now_ms;

    const bool is_written =
        history_database_write(&store->database, &store->batch, store->limits, error);

    history_batch_free(&store->batch);
    return is_written;
}

static void write_at(struct store *store, int64_t now_ms)
{
    struct error error;

    if (!try_write(store, now_ms, &error)) {
        FAIL("%s", error.message);
    }
}

static struct history_query *prepare(struct store *store, enum history_question question,
                                     const char *address, int64_t since_ms, int64_t until_ms)
{
    struct history_query *query = &store->query;

    history_query_free(query);
    *query = (struct history_query){
        .question = question, .since_ms = since_ms, .until_ms = until_ms, .count = 1};
    ARRAY_APPEND(query->points, query->point_count)->address = text_copy(address);
    return query;
}

static const struct history_query *ask(struct store *store, enum history_question question,
                                       const char *address, int64_t since_ms, int64_t until_ms)
{
    CHECK(history_query_answer(prepare(store, question, address, since_ms, until_ms),
                               &store->database, NULL));
    return &store->query;
}

static uint32_t next_random(uint32_t *seed, uint32_t below)
{
    *seed = *seed * 1664525 + 1013904223;
    return (*seed >> 8) % below;
}

/* The model has one value for each minute, and is added up a minute at a time. */
TEST(totals_of_any_span_equal_those_of_a_model)
{
    enum {
        MINUTES = 6 * 24 * 60
    };
    static double values[MINUTES];
    struct store *store = open_store(256 * MEBIBYTE, 400 * DAY);
    uint32_t seed = 7;

    for (int i = 0; i < MINUTES; i++) {
        const bool changes = i == 0 || (i / 2000 != 2 && next_random(&seed, 9) == 0);
        const uint32_t choice = next_random(&seed, 5);

        values[i] = !changes ? values[i - 1] : choice == 4 ? (double)NAN : choice > 1 ? choice : 0;
        if (changes) {
            add(store, "r", START + i * MINUTE + 1, values[i]);
        }
        if (i % 50 == 49 || i == MINUTES - 1) {
            write_at(store, START + i * MINUTE + 1);
        }
    }

    for (int round = 0; round < 200; round++) {
        const int first = 1 + (int)next_random(&seed, MINUTES - 2);
        const int end = first + 1 + (int)next_random(&seed, (uint32_t)(MINUTES - first));
        struct totals model = {0};
        double last = NAN;

        for (int i = 0; i < end; i++) {
            if (i >= first && !isnan(values[i])) {
                model.known_ms += MINUTE;
                model.on_ms += values[i] != 0 ? MINUTE : 0;
                model.integral += values[i] * MINUTE;
                model.starts += last == 0 && values[i] != 0;
                model.most = fmax(model.most, values[i]);
            }
            last = isnan(values[i]) ? last : values[i];
        }

        const struct history_point *point =
            ask(store, HISTORY_TOTALS, "r", START + first * MINUTE + 1, START + end * MINUTE)
                ->points;

        CHECK(fabs(point->parts->known_ms - model.known_ms) <= 1);
        CHECK(fabs(point->parts->on_ms - model.on_ms) <= 1);
        CHECK(fabs(point->parts->integral - model.integral) <= 3);
        CHECK_NUMBER(point->parts->starts, model.starts);
        CHECK_NUMBER(fmax(point->parts->most, 0), model.most);
        CHECK(!point->is_estimate);
    }
}

TEST(pages_give_every_change_of_several_points_once_and_in_order)
{
    enum {
        COUNT = 21000
    };
    static const char *const names[] = {"a", "b", "c"};
    struct store *store = open_store(256 * MEBIBYTE, 400 * DAY);
    struct history_query *query = prepare(store, HISTORY_CHANGES, "a", START, START + DAY);
    int seen = 0;

    for (int i = 0; i < COUNT; i++) {
        add(store, names[i % 3], START + i / 3 * INT64_C(1000), i);
        if (i == COUNT - 3001 || i == COUNT - 1) {
            write_at(store, START + HOUR);
        }
    }

    ARRAY_APPEND(query->points, query->point_count)->address = text_copy("b");
    ARRAY_APPEND(query->points, query->point_count)->address = text_copy("c");
    do {
        CHECK(history_query_answer(query, &store->database, NULL));
        CHECK(query->entry_count < COUNT / 2);
        for (size_t i = 0; i < query->entry_count; i++, seen++) {
            if (query->entries[i].period.last != seen) {
                FAIL("change %d is %g", seen, query->entries[i].period.last);
            }
        }
    } while (query->has_more);
    CHECK_NUMBER(seen, COUNT);
}

TEST(a_full_file_loses_the_detail_of_old_readings_first)
{
    struct store *store = open_store(MEBIBYTE, 400 * DAY);
    const int64_t end_ms = START + 10 * DAY;
    struct stat facts;

    for (int64_t time_ms = START; time_ms < end_ms; time_ms += 15000) {
        add(store, "temp", time_ms, time_ms == START + HOUR ? -7.5 : 20.5 + (int)(time_ms % 7));
        if (time_ms % (6 * HOUR) == 0) {
            add(store, "relay", time_ms, (int)(time_ms / (6 * HOUR) % 2));
            write_at(store, time_ms);
        }
    }

    history_database_close(&store->database);
    CHECK(stat(store->database.path, &facts) == 0 && facts.st_size <= MEBIBYTE);
    CHECK(ask(store, HISTORY_CHANGES, "temp", START, end_ms)->entries[0].is_summary);
    CHECK(!ask(store, HISTORY_CHANGES, "temp", end_ms - DAY, end_ms)->entries[0].is_summary);
    CHECK_NUMBER(ask(store, HISTORY_TOTALS, "temp", START, end_ms)->points->parts->least, -7.5);
    CHECK(ask(store, HISTORY_TOTALS, "temp", START + MINUTE, end_ms)->points->is_estimate);
    CHECK_NUMBER(ask(store, HISTORY_CHANGES, "relay", START, end_ms)->entry_count, 40);
    CHECK(!store->query.entries[0].is_summary);
}

TEST(old_days_go_but_a_value_that_still_holds_is_known)
{
    struct store *store = open_store(256 * MEBIBYTE, 3 * DAY);

    add(store, "steady", START, 1);
    for (int day = 0; day <= 10; day++) {
        add(store, "daily", START + day * DAY, day);
        write_at(store, START + day * DAY);
    }

    CHECK_NUMBER(ask(store, HISTORY_CHANGES, "daily", START, START + 5 * DAY)->entry_count, 0);
    CHECK_NUMBER(ask(store, HISTORY_CHANGES, "daily", START + 7 * DAY, INT64_MAX - 1)->entry_count,
                 4);
    CHECK_NUMBER(ask(store, HISTORY_TOTALS, "steady", START + 9 * DAY, START + 10 * DAY)
                     ->points->parts->on_ms,
                 DAY);
}

TEST(a_clock_that_is_years_ahead_for_a_while_removes_nothing)
{
    struct store *store = open_store(256 * MEBIBYTE, 30 * DAY);

    add(store, "r", START, 1);
    add(store, "r", START + HOUR, 0);
    write_at(store, START + HOUR);
    write_at(store, START + 3000 * DAY);
    write_at(store, START + 3000 * DAY + 2 * HOUR);
    write_at(store, START + DAY);
    CHECK_NUMBER(ask(store, HISTORY_CHANGES, "r", START, START + DAY)->entry_count, 2);
}

TEST(a_newer_format_is_left_alone)
{
    struct store *store = open_store(MEBIBYTE, DAY);
    struct error error;

    write_at(store, START);
    history_database_close(&store->database);

    struct sql *sql = sql_open(store->database.path, NULL);

    CHECK_NUMBER(sql_ask(sql, "PRAGMA user_version", ""), 1);
    sql_script(sql, "PRAGMA user_version = 2");
    sql_close(sql);

    CHECK(!try_write(store, START, &error));
    CHECK_CONTAINS(error.message, "newer boardop");
    CHECK_NUMBER(store->database.damage.code, ERROR_NONE);
}

TEST(damage_anywhere_in_the_file_ends_in_an_answer_or_a_new_file)
{
    struct store *store = open_store(MEBIBYTE, 400 * DAY);
    uint32_t seed = 3;

    for (int round = 0; round < 40; round++) {
        const int64_t now_ms = START + round * DAY;
        struct stat facts;

        for (int i = 0; i < 300; i++) {
            add(store, "temp", now_ms + i * MINUTE, i);
        }
        if (!try_write(store, now_ms + DAY - 1, NULL)) {
            write_at(store, now_ms + DAY - 1);
        }
        history_database_close(&store->database);

        FILE *file = fopen(store->database.path, "r+");

        CHECK(file != NULL && fstat(fileno(file), &facts) == 0);
        for (int i = 0; i < 20; i++) {
            fseek(file, 100 + next_random(&seed, (uint32_t)facts.st_size - 100), SEEK_SET);
            fputc((int)next_random(&seed, 256), file);
        }
        fclose(file);

        for (enum history_question question = 0; question <= HISTORY_TOTALS; question++) {
            CHECK(history_query_answer(prepare(store, question, "temp", START, now_ms + DAY),
                                       &store->database, NULL) ||
                  store->database.damage.code != ERROR_NONE);
        }
    }
}
