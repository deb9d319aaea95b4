#include "engine/output/owed.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/alarms.h"
#include "engine/core/journal.h"
#include "engine/devices/causes.h"
#include "engine/output/owed_records.h"
#include "loop/timer.h"
#include "model/json.h"

#include <math.h>
#include <stdarg.h>
#include <unistd.h>

#define LONGEST_MS 1e12
#define LATEST_MS 1e15

enum {
    START_GRACE_MS = 5000
};

/* Where an owed_visit goes on. One visit can lead to another. */
struct cursor {
    struct owed *next;
    struct cursor *outer;
};

struct owed_list {
    struct engine *engine;
    struct journal *journal;
    struct list entries[OWED_KIND_COUNT];
    int64_t last_id;
    struct cursor *cursor;

    struct list unsaved;
    struct buffer endings; /* records of entries that have ended since the last commit */
    struct timer *commit_timer;
};

int64_t owed_now_ms(void)
{
    return (int64_t)clock_steady_ms();
}

static struct owed *new_entry(struct owed_list *list, enum owed_kind kind, int64_t id)
{
    struct owed *entry = memory_allocate(1, sizeof *entry);

    entry->engine = list->engine;
    entry->kind = kind;
    entry->id = id;
    entry->is_durable = true;
    list->last_id = id > list->last_id ? id : list->last_id;
    list_add(&list->entries[kind], &entry->in_list, entry);
    return entry;
}

static void free_entry(struct owed *entry)
{
    for (struct cursor *at = entry->engine->owed->cursor; at != NULL; at = at->outer) {
        at->next = at->next == entry ? list_next(&entry->in_list) : at->next;
    }

    list_remove(&entry->engine->owed->entries[entry->kind], &entry->in_list);
    list_remove(&entry->engine->owed->unsaved, &entry->in_unsaved);
    timer_free(entry->timer);
    selection_free(&entry->off.found);
    strings_free(&entry->run.lines);
    free(entry->off.points);
    free(entry->override.wanted_by);
    free(entry->source);
    free(entry->user);
    free(entry->cause);
    free(entry->alarm);
    free(entry);
}

struct owed *owed_add(struct engine *engine, enum owed_kind kind, const char *source,
                      const char *user)
{
    struct owed *entry = new_entry(engine->owed, kind, engine->owed->last_id + 1);

    entry->source = text_copy(source);
    entry->user = text_copy(user);
    entry->cause = text_copy(engine->cause);
    entry->due_ms = owed_now_ms();
    return entry;
}

void owed_end(struct owed *entry)
{
    struct owed_list *list = entry->engine->owed;

    if (entry->alarm != NULL) {
        alarms_clear(entry->engine, entry->alarm);
    }
    if (entry->is_durable) {
        journal_add(&list->endings,
                    json_pack("{s:I, s:b}", "id", (json_int_t)entry->id, "ended", true));
        timer_start(list->commit_timer, 0);
    }
    free_entry(entry);
}

struct owed *owed_next(const struct engine *engine, enum owed_kind kind, const struct owed *entry)
{
    return entry != NULL ? list_next(&entry->in_list) : list_first(&engine->owed->entries[kind]);
}

void owed_visit(struct engine *engine, enum owed_kind kind,
                void (*visit)(struct owed *entry, const void *subject), const void *subject)
{
    struct cursor cursor = {owed_next(engine, kind, NULL), engine->owed->cursor};

    engine->owed->cursor = &cursor;
    while (cursor.next != NULL) {
        struct owed *entry = cursor.next;

        cursor.next = list_next(&entry->in_list);
        visit(entry, subject);
    }
    engine->owed->cursor = cursor.outer;
}

/* The entry of any kind after another, or the first for NULL. */
static struct owed *next_of_all(const struct owed_list *list, const struct owed *entry)
{
    struct owed *next = entry != NULL ? list_next(&entry->in_list) : NULL;

    for (size_t kind = entry != NULL ? entry->kind + 1 : 0; next == NULL && kind < OWED_KIND_COUNT;
         kind++) {
        next = list_first(&list->entries[kind]);
    }
    return next;
}

void owed_wake(struct owed *entry, int64_t time_ms, void (*ring)(void *entry))
{
    const int64_t delay_ms = time_ms - owed_now_ms();

    if (entry->engine->stopping) {
        return;
    }
    if (entry->timer == NULL) {
        entry->timer = timer_new(entry->engine->loop, ring, entry);
    }
    timer_start(entry->timer, delay_ms > 0 ? (uint64_t)delay_ms : 0);
}

bool owed_is_waiting(const struct owed *entry)
{
    return entry->timer != NULL && timer_is_running(entry->timer);
}

void owed_raise_alarm(struct owed *entry, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    if (entry->alarm == NULL) {
        entry->alarm = text_format("%s:%s", entry->off.is_pulse ? "pulse" : "owed",
                                   entry->kind == OWED_LINES ? entry->source : entry->off.points);
    }

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);
    alarms_raise(entry->engine, entry->alarm, "%s", buffer_text(&text));
    buffer_free(&text);
}

bool owed_has_alarm(const struct owed *entry)
{
    return entry->alarm != NULL;
}

bool owed_awaits_devices(const struct engine *engine)
{
    const bool has_just_started = clock_steady_ms() < engine->started_ms + START_GRACE_MS;

    for (size_t i = 0; has_just_started && i < engine->site->device_count; i++) {
        if (engine->site->devices[i]->state == DEVICE_CONNECTING) {
            return true;
        }
    }
    return false;
}

/* --- The file. docs/safety.md has its format. --- */

static void add_record(struct buffer *records, const struct owed *entry)
{
    const int64_t left_ms = entry->due_ms - owed_now_ms();
    const int64_t due_ms = clock_wall_ms() + left_ms;
    json_t *record = json_pack("{s:I, s:o, s:o*, s:I, s:I}", "id", (json_int_t)entry->id, "source",
                               json_text(entry->source), "user", json_text(entry->user), "due",
                               (json_int_t)due_ms, "left", (json_int_t)left_ms);

    json_put(record, "causes", entry->cause != NULL ? causes_to_json(entry->cause) : NULL);
    if (entry->kind == OWED_OFF) {
        json_put(record, "off", json_text(entry->off.points));
        json_put(record, "value", entry->off.value != 0 ? json_real(entry->off.value) : NULL);
        json_put(record, "pulse", json_mark(entry->off.is_pulse));
        json_put(record, "by_device", json_mark(entry->off.by_device));
    } else if (entry->kind == OWED_OVERRIDE) {
        json_put(record, "override", json_text(entry->off.points));
        json_put(record, "value", json_real(entry->override.value));
        json_put(record, "wanted", json_real(entry->override.wanted));
        json_put(record, "wanted_by", json_text(entry->override.wanted_by));
        json_put(record, "ends", json_mark(entry->override.has_end));
        json_put(record, "until",
                 entry->override.until_ms != 0 ? json_integer(entry->override.until_ms) : NULL);
    } else {
        json_t *lines = json_array();

        for (size_t i = 0; i < entry->run.lines.count; i++) {
            json_array_append_new(lines, json_text(entry->run.lines.items[i]));
        }
        json_put(record, "lines", lines);
        json_put(record, "off", json_text(entry->off.points));
        json_put(record, "only_off", json_mark(entry->run.only_switches_off));
    }
    journal_add(records, record);
}

static void write_all(void *subject, struct buffer *records)
{
    const struct owed_list *list = subject;
    json_t *ids = json_array();

    for (const struct owed *entry = next_of_all(list, NULL); entry != NULL;
         entry = next_of_all(list, entry)) {
        if (entry->is_durable) {
            add_record(records, entry);
            json_array_append_new(ids, json_integer(entry->id));
        }
    }
    journal_add(records, json_pack("{s:o}", "only", ids));
}

void owed_touch(struct owed *entry)
{
    if (entry->is_durable) {
        list_add(&entry->engine->owed->unsaved, &entry->in_unsaved, entry);
        timer_start(entry->engine->owed->commit_timer, 0);
    }
}

void owed_commit(struct engine *engine)
{
    struct owed_list *list = engine->owed;
    struct buffer records = {0};

    /* What is new goes first: a write that is torn must not keep only the end of what it replaces.
     */
    for (struct owed *entry = NULL; (entry = list_first(&list->unsaved)) != NULL;) {
        list_remove(&list->unsaved, &entry->in_unsaved);
        add_record(&records, entry);
    }
    if (list->endings.length > 0) {
        buffer_append_text(&records, buffer_text(&list->endings));
        buffer_free(&list->endings);
    }

    if (records.length > 0) {
        journal_append(list->journal, &records);
    }
    buffer_free(&records);
}

static void read_entry(struct owed_list *list, const json_t *record)
{
    const json_t *lines = json_object_get(record, "lines");
    const char *overridden = json_get_text(record, "override");
    const enum owed_kind kind = lines != NULL        ? OWED_LINES
                                : overridden != NULL ? OWED_OVERRIDE
                                                     : OWED_OFF;
    struct owed *entry = new_entry(list, kind, json_get_u32(record, "id"));

    /* A clock that has been set back since must not make it longer than it was. */
    const double left_ms = fmin(json_get_number(record, "due") - (double)clock_wall_ms(),
                                json_get_number(record, "left"));

    entry->source = text_required_copy(json_get_text(record, "source"));
    entry->user = text_clean_copy(json_get_text(record, "user"));
    entry->cause = causes_from_json(json_object_get(record, "causes"));
    entry->due_ms = owed_now_ms() + (int64_t)fmax(fmin(left_ms, LONGEST_MS), -LONGEST_MS);

    entry->off.points =
        text_required_copy(overridden != NULL ? overridden : json_get_text(record, "off"));
    entry->off.value = json_get_number(record, "value");
    entry->off.is_pulse = json_get_boolean(record, "pulse");
    entry->off.by_device = json_get_boolean(record, "by_device");
    entry->off.must_send = entry->off.is_pulse && !entry->off.by_device;

    entry->override = (struct owed_override){
        .value = json_get_number(record, "value"),
        .wanted = json_get_number(record, "wanted"),
        .wanted_by = text_clean_copy(json_get_text(record, "wanted_by")),
        .has_end = json_get_boolean(record, "ends"),
        .until_ms = (int64_t)fmax(fmin(json_get_number(record, "until"), LATEST_MS), 0),
    };

    for (size_t i = 0; i < json_array_size(lines); i++) {
        *ARRAY_APPEND(entry->run.lines.items, entry->run.lines.count) =
            text_required_copy(json_string_value(json_array_get(lines, i)));
    }
    entry->run.only_switches_off = json_get_boolean(record, "only_off");
    entry->run.has_waited = true;
    entry->run.is_resumed = true;
}

/* An override that was ended while the disk was full must not switch its load on again. */
static void read_record(void *subject, json_t *record, bool may_be_behind)
{
    struct owed_list *list = subject;

    if (may_be_behind) {
        owed_record_disarm(record);
    }

    for (struct owed *next = next_of_all(list, NULL); next != NULL;) {
        struct owed *entry = next;

        next = next_of_all(list, entry);
        if (owed_record_supersedes(record, entry->id)) {
            free_entry(entry);
        }
    }

    if (json_get_text(record, "source") != NULL) {
        read_entry(list, record);
    }
}

static void on_commit_timer(void *subject)
{
    owed_commit(subject);
}

static void on_open(struct engine *engine)
{
    struct owed_list *list = memory_allocate(1, sizeof *list);
    const struct journal_owner owner = {
        .subject = list,
        .read = read_record,
        .write_all = write_all,
        .alarm = "owed:file",
        .content = "overrides and the ends of pulses and waits",
    };

    engine->owed = list;
    list->engine = engine;
    list->commit_timer = timer_new(engine->loop, on_commit_timer, engine);
    list->journal = journal_open(engine, "owed", &owner);
}

static void on_stopping(struct engine *engine)
{
    for (struct owed *entry = next_of_all(engine->owed, NULL); entry != NULL;
         entry = next_of_all(engine->owed, entry)) {
        timer_free(entry->timer);
        entry->timer = NULL;
    }
}

static void on_stopped(struct engine *engine)
{
    owed_commit(engine);
    journal_halt(engine->owed->journal);
}

static void on_close(struct engine *engine)
{
    struct owed_list *list = engine->owed;

    journal_close(list->journal, next_of_all(list, NULL) == NULL);
    while (next_of_all(list, NULL) != NULL) {
        free_entry(next_of_all(list, NULL));
    }
    timer_free(list->commit_timer);
    buffer_free(&list->endings);
    free(list);
}

/* The file has due times by the wall clock. */
static void on_clock_set(struct engine *engine, int64_t shift_ms)
{
    (void)shift_ms;
    for (struct owed *entry = next_of_all(engine->owed, NULL); entry != NULL;
         entry = next_of_all(engine->owed, entry)) {
        owed_touch(entry);
    }
}

const struct listener owed_listener = {
    .clock_set = on_clock_set,
    .open = on_open,
    .stopping = on_stopping,
    .stopped = on_stopped,
    .close = on_close,
};