#include "cli/demo/past.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "config/ini.h"
#include "engine/history/database.h"
#include "language/moment.h"
#include "model/value.h"

#include <math.h>
#include <string.h>

#define RIPPLE 0.04 /* of the swing */
#define RIPPLES_A_DAY 19
#define TENTHS 10

enum {
    DAY_MS = 86400000,
    READING_INTERVAL_MS = 300000,
    MAX_BYTES = 64 * 1024 * 1024,
};

/* One section of the file on its way into the batch. */
struct series {
    const struct ini_section *section;
    struct history_batch *batch;
    int64_t now_ms;
    struct history_change change; /* with the point filled in */
};

static double number_of(const struct series *series, const char *key)
{
    const struct ini_entry *entry = ini_find_entry(series->section, key);
    double value = 0;

    return entry != NULL && number_parse_real(entry->value, &value) ? value : 0;
}

/* The last time that the clock showed this, or 0. */
static int64_t time_of(const struct series *series, const char *key)
{
    const struct ini_entry *entry = ini_find_entry(series->section, key);
    int64_t time_ms = 0;

    return entry != NULL && moment_parse(entry->value, series->now_ms, &time_ms) ? time_ms : 0;
}

/* From -1 at the lowest point of the day to about 1. */
static double wave(int64_t time_ms, int64_t lowest_ms)
{
    const double angle = 2 * M_PI * (double)(time_ms - lowest_ms) / DAY_MS;

    return RIPPLE * sin(RIPPLES_A_DAY * angle) - cos(angle);
}

static void add_readings(struct series *series)
{
    const int64_t lowest_ms = time_of(series, "lowest");
    const int64_t lost_ms = time_of(series, "lost");
    const int64_t back_ms = lost_ms + (int64_t)number_of(series, "lost_for") * 1000;
    const double swing = number_of(series, "swing");
    const double middle = number_of(series, "now") - swing * wave(series->now_ms, lowest_ms);
    struct history_change change = series->change;

    change.is_reading = true;
    for (change.time_ms = series->now_ms - DAY_MS; change.time_ms < series->now_ms;
         change.time_ms += READING_INTERVAL_MS) {
        const bool is_lost = change.time_ms >= lost_ms && change.time_ms < back_ms;

        if (!is_lost || change.state != POINT_STALE) {
            change.state = is_lost ? POINT_STALE : POINT_CONFIRMED;
            change.value =
                round(TENTHS * (middle + swing * wave(change.time_ms, lowest_ms))) / TENTHS;
            history_batch_add(series->batch, &change);
        }
    }
}

/* A line of the file. Its change borrows from its two texts. */
struct line {
    struct history_change change;
    char *text;
    struct buffer chain;
};

/* "TIME | VALUE | BY | STEP | STEP..." */
static bool read_line(const struct series *series, const char *text, struct line *line)
{
    char *rest = line->text = text_copy(text);
    const char *time = text_trim(strsep(&rest, "|"));
    const char *value = rest != NULL ? text_trim(strsep(&rest, "|")) : "";

    line->change = series->change;
    line->change.by = rest != NULL ? text_trim(strsep(&rest, "|")) : NULL;
    while (rest != NULL) {
        buffer_separate(&line->chain, "\n");
        buffer_append_text(&line->chain, text_trim(strsep(&rest, "|")));
    }
    line->change.causes = buffer_text(&line->chain);

    return moment_parse(time, series->now_ms, &line->change.time_ms) &&
           value_parse(&(bop_group){.kind = line->change.kind}, value, &line->change.value, NULL);
}

static int compare_lines(const void *left, const void *right)
{
    const int64_t left_ms = ((const struct line *)left)->change.time_ms;
    const int64_t right_ms = ((const struct line *)right)->change.time_ms;

    return (left_ms > right_ms) - (left_ms < right_ms);
}

/* The day may start at any hour, and starts with the value that it ends with. */
static bool add_changes(struct series *series)
{
    const size_t count = series->section->entry_count;
    struct line *lines = memory_allocate(count, sizeof *lines);
    struct history_change first = series->change;
    bool is_sound = count > 0;

    for (size_t i = 0; is_sound && i < count; i++) {
        is_sound = read_line(series, series->section->entries[i].wording, &lines[i]);
    }
    if (is_sound) {
        qsort(lines, count, sizeof *lines, compare_lines);
        first.time_ms = series->now_ms - DAY_MS;
        first.value = lines[count - 1].change.value;
        first.causes = HISTORY_FOUND;
        history_batch_add(series->batch, &first);
    }

    for (size_t i = 0; i < count; i++) {
        history_batch_add(series->batch, &lines[i].change);
        buffer_free(&lines[i].chain);
        free(lines[i].text);
    }
    free(lines);
    return is_sound;
}

static bool add_section(const struct ini_section *section, struct history_batch *batch)
{
    struct series series = {
        .section = section,
        .batch = batch,
        .now_ms = batch->ends_ms,
        .change = {.address = section->name,
                   .kind = group_kind_named(section->kind),
                   .state = POINT_CONFIRMED},
    };

    if (series.change.kind == BOP_KIND_SENSOR) {
        add_readings(&series);
        return true;
    }
    return add_changes(&series);
}

bool demo_past_write(const char *path, const char *state_folder, struct error *error)
{
    struct history_database database = {.path = text_format("%s/" HISTORY_FILE, state_folder)};
    struct history_batch batch = {.ends_ms = clock_wall_ms()};
    struct ini_file file = {0};
    bool is_sound = ini_file_read(&file, path, error);

    for (size_t i = 0; is_sound && i < file.section_count; i++) {
        if (!add_section(&file.sections[i], &batch)) {
            error_write(error, ERROR_WRONG, "write each change as TIME | VALUE | BY | STEP");
            is_sound = ini_blame(&file, file.sections[i].line, error);
        }
    }

    /* Without SQLite the demo still runs, and its engine's alarm says what is missing. */
    if (is_sound) {
        history_database_write(&database, &batch,
                               (struct history_limits){MAX_BYTES, INT64_C(2) * DAY_MS}, NULL);
    }

    history_database_close(&database);
    history_batch_free(&batch);
    ini_file_free(&file);
    free(database.path);
    return is_sound;
}
