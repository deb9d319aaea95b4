#include "engine/output/last_value_rows.h"

#include "base/memory.h"
#include "engine/core/alarms.h"
#include "engine/core/state_file.h"
#include "engine/core/state_json.h"
#include "engine/devices/records.h"
#include "engine/devices/terms.h"
#include "engine/output/last_values.h"
#include "loop/timer.h"
#include "model/json.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILE_KEY "outputs"
#define KEY_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."
#define ALARM_SUBJECT "outputs:file"

enum {
    NUMBER_SIZE = 32,
    SAVE_DELAY_MS = 100,
    SAVE_GAP_MS = 2000, /* so that a long fade does not wear out a flash card */
};

/* One row of a group, or all of a group without rows. */
struct last_value_row {
    char *key; /* "net.dmx.1", or "rack.relay.0" */
    uint32_t kind;
    uint32_t count;
    double *values; /* before any scale, which may change; NAN where nothing was commanded */
};

/* A copy of the rows, on its way to the file. */
struct saved_rows {
    struct last_value_row *items;
    size_t count;
};

struct last_values {
    struct engine *engine;
    struct state_file *file;

    struct last_value_row **rows;
    size_t count;
    struct map rows_by_key;

    struct timer *timer;
    bool has_changed;

    bool is_newer; /* the file is from a newer release, and so is never written */
};

static void resize_row(struct last_value_row *row, uint32_t count)
{
    row->values = memory_resize(row->values, count, sizeof *row->values);
    while (row->count < count) {
        row->values[row->count++] = NAN;
    }
}

static struct last_value_row *find_row(struct last_values *last, const char *key, uint32_t kind,
                                       uint32_t count)
{
    struct last_value_row *row = map_get(&last->rows_by_key, key);

    if (row == NULL) {
        row = memory_allocate(1, sizeof *row);
        row->key = text_copy(key);
        *ARRAY_APPEND(last->rows, last->count) = row;
        map_put(&last->rows_by_key, key, row);
    }
    if (row->kind != kind) {
        row->kind = kind;
        row->count = 0;
    }
    if (row->count < count) {
        resize_row(row, count);
    }
    return row;
}

static void clear_row(struct last_value_row *row)
{
    free(row->key);
    free(row->values);
}

static uint32_t row_count_of(const struct group *group)
{
    return group_has_rows(group) ? group->shape.row_count : 1;
}

static bop_row row_at(const struct group *group, uint32_t position)
{
    return group_has_rows(group) ? group->shape.rows[position] : (bop_row){0, group->count};
}

/* The caller frees it. */
static char *key_of(const struct group *group, uint32_t position)
{
    return text_format("%s.%s.%u", group->device->name, group->shape.name,
                       row_at(group, position).number);
}

double *last_value_rows_place(struct engine *engine, const struct group *group, uint32_t index)
{
    struct group_record *kept = group_record_of(group);
    const uint32_t position = group_has_rows(group) ? group_row_of(group, index) : 0;
    const uint32_t start = group_has_rows(group) ? group->row_starts[position] : 0;

    if (kept->last_value_rows == NULL) {
        kept->last_value_rows = memory_allocate(row_count_of(group), sizeof *kept->last_value_rows);
    }
    if (kept->last_value_rows[position] == NULL) {
        char *key = key_of(group, position);

        kept->last_value_rows[position] =
            find_row(engine->last_values, key, group->shape.kind, row_at(group, position).count);
        free(key);
    }
    return &kept->last_value_rows[position]->values[index - start];
}

static void spell_value(char *text, double value)
{
    if (isnan(value)) {
        text_store(text, NUMBER_SIZE, "null");
    } else if (fabs(value) <= INT32_MAX && value == (int32_t)value) {
        snprintf(text, NUMBER_SIZE, "%d", (int)value);
    } else {
        snprintf(text, NUMBER_SIZE, "%.17g", value);
    }
}

/* As text, since a JSON value for each channel of a large rig would take megabytes. */
static void render_row(struct buffer *content, const struct last_value_row *row, uint32_t count)
{
    buffer_print(content, "{\"row\":\"%s\",\"kind\":\"%s\",\"values\":[", row->key,
                 group_kind_name(row->kind));

    char text[NUMBER_SIZE] = "";

    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || row->values[i] != row->values[i - 1]) {
            spell_value(text, row->values[i]);
        }
        buffer_append_text(content, text);
        buffer_append_byte(content, i + 1 < count ? ',' : ']');
    }
    buffer_append_byte(content, '}');
}

static bool render(const void *source, struct buffer *content, struct error *error)
{
    const struct saved_rows *rows = source;
    const char *separator = "";

    (void)error;
    buffer_print(content, "{\"format\":%d,\"" FILE_KEY "\":[", STATE_JSON_FORMAT);
    for (const struct last_value_row *row = rows->items; row < rows->items + rows->count; row++) {
        uint32_t count = row->count;

        while (count > 0 && isnan(row->values[count - 1])) {
            count--;
        }
        if (count > 0) {
            buffer_append_text(content, separator);
            render_row(content, row, count);
            separator = ",";
        }
    }
    buffer_append_text(content, "]}\n");
    return true;
}

static void *copy_rows(void *subject)
{
    const struct last_values *last = subject;
    struct saved_rows *rows = memory_allocate(1, sizeof *rows);

    rows->count = last->count;
    rows->items = memory_allocate(last->count, sizeof *rows->items);
    for (size_t i = 0; i < last->count; i++) {
        const struct last_value_row *row = last->rows[i];

        rows->items[i] = *row;
        rows->items[i].key = text_copy(row->key);
        rows->items[i].values = memory_copy(row->values, row->count * sizeof *row->values);
    }
    return rows;
}

static void on_written(void *subject, void *copy, const struct error *error)
{
    struct last_values *last = subject;
    struct saved_rows *rows = copy;

    for (size_t i = 0; i < rows->count; i++) {
        clear_row(&rows->items[i]);
    }
    free(rows->items);
    free(rows);

    /* The old file may say that a load is on which is now off. Emptying it needs no free space. */
    if (error != NULL && truncate(state_file_path(last->file), 0) != 0) {
        unlink(state_file_path(last->file));
    }
    if (!last->engine->stopping) {
        timer_start(last->timer, SAVE_GAP_MS);
    }
}

static void save_changes(void *subject)
{
    struct last_values *last = subject;

    if (last->has_changed) {
        last->has_changed = false;
        state_file_save(last->file, NULL);
    }
}

void last_value_rows_save_soon(struct engine *engine)
{
    struct last_values *last = engine->last_values;

    if (!last->has_changed && !engine->stopping && !timer_is_running(last->timer)) {
        timer_start(last->timer, SAVE_DELAY_MS);
    }
    last->has_changed = !last->is_newer;
}

void last_value_rows_save_at_once(struct engine *engine)
{
    last_value_rows_save_soon(engine);
    if (!engine->stopping) {
        timer_start(engine->last_values->timer, 0);
    }
}

void last_values_forget(struct engine *engine, const struct group *group)
{
    for (uint32_t position = 0; position < row_count_of(group); position++) {
        char *key = key_of(group, position);
        struct last_value_row *row = map_get(&engine->last_values->rows_by_key, key);

        if (row != NULL && row->count > 0) {
            row->count = 0;
            last_value_rows_save_soon(engine);
        }
        free(key);
    }
}

static void read_row(struct last_values *last, const json_t *entry)
{
    const json_t *values = json_object_get(entry, "values");
    const char *key = json_get_text(entry, "row");
    const size_t count = json_array_size(values);
    const uint32_t kind = group_kind_named(json_get_text(entry, "kind"));

    if (key == NULL || key[strspn(key, KEY_CHARACTERS)] != '\0' || kind == 0 || count == 0 ||
        count > BOP_MAX_POINTS) {
        return;
    }

    struct last_value_row *row = find_row(last, key, kind, (uint32_t)count);

    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_array_get(values, i);

        row->values[i] = json_is_number(value) ? json_number_value(value) : NAN;
    }
}

static void set_file_aside(struct engine *engine, const char *path, const struct error *error)
{
    char *aside = text_format("%s.unreadable", path);
    struct stat status;

    if (stat(path, &status) == 0 && status.st_size == 0) {
        unlink(path);
        alarms_raise_momentary(engine, ALARM_SUBJECT,
                               "%s could not be kept up to date, so no output is restored", path);
    } else {
        rename(path, aside);
        alarms_raise_momentary(engine, ALARM_SUBJECT, "%s, so no output is restored; it is now %s",
                               error->message, aside);
    }
    free(aside);
}

void last_value_rows_on_open(struct engine *engine)
{
    struct last_values *last = memory_allocate(1, sizeof *last);
    const struct state_file_owner owner = {
        .subject = last,
        .copy = copy_rows,
        .render = render,
        .written = on_written,
        .alarm = ALARM_SUBJECT,
        .content = "the last commanded values",
    };
    struct error error;

    engine->last_values = last;
    last->engine = engine;
    last->file = state_file_new(engine, "outputs.json", &owner);
    last->timer = timer_new(engine->loop, save_changes, last);

    json_t *rows = state_json_read(state_file_path(last->file), FILE_KEY, &last->is_newer, &error);

    if (last->is_newer) {
        alarms_raise(
            engine, ALARM_SUBJECT,
            "%s, so no output is restored after a restart; to start afresh, remove it and restart",
            error.message);
    } else if (rows == NULL) {
        set_file_aside(engine, state_file_path(last->file), &error);
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        read_row(last, json_array_get(rows, i));
    }
    json_decref(rows);
}

void last_value_rows_on_stopped(struct engine *engine)
{
    timer_stop(engine->last_values->timer);
    state_file_halt(engine->last_values->file);
    save_changes(engine->last_values);
}

void last_value_rows_on_close(struct engine *engine)
{
    struct last_values *last = engine->last_values;

    for (size_t i = 0; i < last->count; i++) {
        clear_row(last->rows[i]);
        free(last->rows[i]);
    }
    timer_free(last->timer);
    state_file_free(last->file);
    map_free(&last->rows_by_key);
    free(last->rows);
    free(last);
}

void last_value_rows_on_configured(struct engine *engine)
{
    struct last_values *last = engine->last_values;

    for (size_t i = last->count; i-- > 0;) {
        struct last_value_row *row = last->rows[i];

        if (terms_device(engine->site, row->key) == NULL) {
            map_remove(&last->rows_by_key, row->key);
            ARRAY_REMOVE(last->rows, last->count, i);
            clear_row(row);
            free(row);
            last_value_rows_save_soon(engine);
        }
    }
}
