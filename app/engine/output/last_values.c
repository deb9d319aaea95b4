#include "engine/output/last_values.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/state_json.h"
#include "engine/devices/records.h"
#include "engine/devices/terms.h"
#include "engine/output/pulse.h"
#include "engine/output/ties.h"
#include "loop/timer.h"
#include "model/json.h"
#include "model/value.h"

#include <math.h>
#include <stdio.h>

#define FILE_KEY "outputs"
#define ALARM_SUBJECT "outputs:file"

enum {
    FILE_MODE = 0640,
    SAVE_DELAY_MS = 100,
    SAVE_GAP_MS = 2000, /* so that a long fade does not wear out a flash card */
};

/* One row of a group, or all of a group without rows. */
struct last_value_row {
    char *key; /* "net.dmx.1", or "rack.relay.0" */
    uint32_t kind;
    uint32_t count;
    double *values; /* NAN where nothing was commanded */
};

/* A copy of the rows, on its way to the file. */
struct save {
    uv_work_t work;
    struct last_values *outputs;
    const char *path;
    struct last_value_row *rows;
    size_t count;
    bool succeeded;
    struct error error;
};

struct last_values {
    struct engine *engine;
    char *path;
    struct last_value_row **rows;
    size_t count;
    struct map rows_by_key;

    struct timer *timer;
    bool has_changed;
    bool is_saving;
    bool is_newer; /* the file is, and so is never written */
};

static void resize_row(struct last_value_row *row, uint32_t count)
{
    row->values = memory_resize(row->values, count, sizeof *row->values);
    while (row->count < count) {
        row->values[row->count++] = NAN;
    }
}

static struct last_value_row *find_row(struct last_values *outputs, const char *key, uint32_t kind,
                                       uint32_t count)
{
    struct last_value_row *row = map_get(&outputs->rows_by_key, key);

    if (row == NULL) {
        row = memory_allocate(1, sizeof *row);
        row->key = text_copy(key);
        *ARRAY_APPEND(outputs->rows, outputs->count) = row;
        map_put(&outputs->rows_by_key, key, row);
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

static double *place_of(struct last_values *outputs, const struct group *group, uint32_t index)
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
            find_row(outputs, key, group->shape.kind, row_at(group, position).count);
        free(key);
    }
    return &kept->last_value_rows[position]->values[index - start];
}

/* NULL for a row in which nothing was commanded. */
static json_t *json_of_row(const struct last_value_row *row)
{
    uint32_t count = row->count;

    while (count > 0 && isnan(row->values[count - 1])) {
        count--;
    }
    if (count == 0) {
        return NULL;
    }

    json_t *values = json_array();

    for (uint32_t i = 0; i < count; i++) {
        json_array_append_new(values,
                              isnan(row->values[i]) ? json_null() : json_quantity(row->values[i]));
    }
    return json_pack("{s:o, s:s, s:o}", "row", json_text(row->key), "kind",
                     group_kind_name(row->kind), "values", values);
}

static void write_save(uv_work_t *work)
{
    struct save *save = work->data;
    json_t *rows = json_array();
    struct buffer content = {0};

    for (size_t i = 0; i < save->count; i++) {
        json_array_append_new(rows, json_of_row(&save->rows[i]));
        clear_row(&save->rows[i]);
    }

    state_json_render(&content, FILE_KEY, rows);
    save->succeeded =
        file_replace(save->path, &content, FILE_MODE, FILE_FORGET_PREVIOUS, &save->error);
    buffer_free(&content);
    free(save->rows);
}

static struct save *new_save(struct last_values *outputs)
{
    struct save *save = memory_allocate(1, sizeof *save);

    save->work.data = save;
    save->outputs = outputs;
    save->path = outputs->path;
    save->count = outputs->count;
    save->rows = memory_allocate(outputs->count, sizeof *save->rows);

    for (size_t i = 0; i < outputs->count; i++) {
        const struct last_value_row *row = outputs->rows[i];

        save->rows[i] = *row;
        save->rows[i].key = text_copy(row->key);
        save->rows[i].values = memory_copy(row->values, row->count * sizeof *row->values);
    }

    outputs->has_changed = false;
    return save;
}

static void on_saved(uv_work_t *work, int status)
{
    struct save *save = work->data;
    struct last_values *outputs = save->outputs;

    (void)status;
    outputs->is_saving = false;
    outputs->engine->background_count--;
    timer_start(outputs->timer, SAVE_GAP_MS);

    if (save->succeeded) {
        alarms_clear(outputs->engine, ALARM_SUBJECT);
    } else {
        outputs->has_changed = true;
        alarms_raise(outputs->engine, ALARM_SUBJECT,
                     "the last commanded values would not survive a restart: %s",
                     save->error.message);
    }
    free(save);
}

static void on_timer(void *subject)
{
    struct last_values *outputs = subject;

    if (outputs->has_changed && !outputs->engine->stopping) {
        outputs->is_saving = true;
        outputs->engine->background_count++;
        uv_queue_work(outputs->engine->loop, &new_save(outputs)->work, write_save, on_saved);
    }
}

static void note_change(struct last_values *outputs)
{
    if (outputs->is_newer) {
        return;
    }

    if (!outputs->has_changed && !outputs->is_saving && !timer_is_running(outputs->timer)) {
        timer_start(outputs->timer, SAVE_DELAY_MS);
    }
    outputs->has_changed = true;
}

static void read_row(struct last_values *outputs, const json_t *entry)
{
    const json_t *values = json_object_get(entry, "values");
    const char *key = json_get_text(entry, "row");
    const size_t count = json_array_size(values);
    const uint32_t kind = group_kind_named(json_get_text(entry, "kind"));

    if (key == NULL || kind == 0 || count == 0 || count > BOP_MAX_POINTS) {
        return;
    }

    struct last_value_row *row = find_row(outputs, key, kind, (uint32_t)count);

    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_array_get(values, i);

        row->values[i] = json_is_number(value) ? json_number_value(value) : NAN;
    }
}

static void set_file_aside(struct last_values *outputs, const struct error *error)
{
    char *aside = text_format("%s.unreadable", outputs->path);

    rename(outputs->path, aside);
    alarms_raise(outputs->engine, ALARM_SUBJECT, "%s, so no output is restored; it is now %s",
                 error->message, aside);
    alarms_clear(outputs->engine, ALARM_SUBJECT);
    free(aside);
}

struct last_values *last_values_open(struct engine *engine)
{
    struct last_values *outputs = memory_allocate(1, sizeof *outputs);
    struct error error;

    outputs->engine = engine;
    outputs->path = text_format("%s/outputs.json", engine->state_path);
    outputs->timer = timer_new(engine->loop, on_timer, outputs);

    json_t *rows = state_json_read(outputs->path, FILE_KEY, &outputs->is_newer, &error);

    if (outputs->is_newer) {
        alarms_raise(
            engine, ALARM_SUBJECT,
            "%s, so no output is restored after a restart; to start afresh, remove it and restart",
            error.message);
    } else if (rows == NULL) {
        set_file_aside(outputs, &error);
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        read_row(outputs, json_array_get(rows, i));
    }

    json_decref(rows);
    return outputs;
}

void last_values_close(struct last_values *outputs)
{
    if (outputs == NULL) {
        return;
    }

    if (outputs->has_changed) {
        struct save *save = new_save(outputs);

        write_save(&save->work);
        if (!save->succeeded) {
            fprintf(stderr, "boardop: %s\n", save->error.message);
        }
        free(save);
    }

    for (size_t i = 0; i < outputs->count; i++) {
        clear_row(outputs->rows[i]);
        free(outputs->rows[i]);
    }
    timer_free(outputs->timer);
    map_free(&outputs->rows_by_key);
    free(outputs->rows);
    free(outputs->path);
    free(outputs);
}

bool last_values_are_kept(const struct group *group)
{
    /* A shutter's value is a movement, which must not start again by itself. */
    return group_has(group, BOP_GROUP_WRITABLE) && group->shape.kind != BOP_KIND_SHUTTER &&
           (group_has(group, BOP_GROUP_WRITE_ONLY) || device_record_of(group->device)->restores);
}

void last_values_remember(struct engine *engine, struct group *group, uint32_t index, double value)
{
    if (!last_values_are_kept(group)) {
        return;
    }

    double *place = place_of(engine->last_values, group, index);

    /* What a pulse or a timer commands in the end is "off". */
    if (pulse_is_timed(engine, group, index)) {
        value = 0;
    }
    if (*place != value) {
        *place = value;
        note_change(engine->last_values);
    }
}

void last_values_forget_points(struct engine *engine, struct span span)
{
    for (uint32_t index = span.first; index < span_end(span); index++) {
        *place_of(engine->last_values, span.group, index) = NAN;
    }
    note_change(engine->last_values);
}

bool last_values_recall(struct engine *engine, struct group *group, uint32_t index, double *value)
{
    *value = *place_of(engine->last_values, group, index);
    return !isnan(*value) && value_is_writable(&group->shape, *value);
}

void last_values_doubt(struct engine *engine, struct group *group, uint32_t index, double value)
{
    double kept;

    if (last_values_are_kept(group) && !group_has(group, BOP_GROUP_WRITE_ONLY) &&
        last_values_recall(engine, group, index, &kept) && kept != value) {
        last_values_forget_points(engine, (struct span){group, index, 1});
    }
}

void last_values_renew(struct engine *engine, struct span span)
{
    if (!last_values_are_kept(span.group)) {
        return;
    }

    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct point *point = &span.group->points[index];
        double kept;

        if (point_is_live(point) && last_values_recall(engine, span.group, index, &kept)) {
            last_values_remember(engine, span.group, index, point->value);
        }
    }
}

void last_values_forget_tied(struct engine *engine, struct span span)
{
    struct selection tied = {0};

    ties_add_tied(span, &tied);
    for (struct walk at = {0}; selection_next(&tied, &at);) {
        double kept;

        if (at.group->shape.kind == BOP_KIND_SWITCH && last_values_are_kept(at.group) &&
            last_values_recall(engine, at.group, at.index, &kept)) {
            last_values_forget_points(engine, (struct span){at.group, at.index, 1});
        }
    }
    selection_free(&tied);
}

void last_values_forget(struct engine *engine, const struct group *group)
{
    for (uint32_t position = 0; position < row_count_of(group); position++) {
        char *key = key_of(group, position);
        struct last_value_row *row = map_get(&engine->last_values->rows_by_key, key);

        if (row != NULL && row->count > 0) {
            row->count = 0;
            note_change(engine->last_values);
        }
        free(key);
    }
}

void last_values_prune(struct engine *engine)
{
    struct last_values *outputs = engine->last_values;

    for (size_t i = outputs->count; i-- > 0;) {
        struct last_value_row *row = outputs->rows[i];

        if (terms_device(engine->site, row->key) == NULL) {
            map_remove(&outputs->rows_by_key, row->key);
            ARRAY_REMOVE(outputs->rows, outputs->count, i);
            clear_row(row);
            free(row);
            note_change(outputs);
        }
    }
}
