#include "engine/history/history.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/audit_file.h"
#include "engine/devices/policy.h"
#include "engine/history/recorder.h"
#include "engine/history/tiers.h"
#include "loop/timer.h"

#include <malloc.h>

#define ALARM "history:file"

/* Why nothing was recorded for a time. */
#define NO_ENGINE "no engine was running"
#define CRASHED "the engine crashed or lost power, then or later"
#define SWITCHED_OFF "the history was switched off"
#define CLOCK_SET "the clock was set"
#define NOT_WRITTEN "the history could not be written"

enum {
    /* How long each may wait to be written. A write also notes that the engine is still running. */
    SWITCHING_WAIT_MS = 5000,
    READINGS_WAIT_MS = 60000,
    IDLE_WAIT_MS = 300000,

    LARGE_BATCH = 1024 * 1024,        /* bytes; it is written at once */
    MAX_UNWRITTEN = 32 * 1024 * 1024, /* beyond that it is dropped, and becomes a gap */
    MAX_QUESTIONS = 64,
    SMALL_CLOCK_SHIFT_MS = 5000, /* is no gap */
};

struct question {
    struct history_query *query;
    history_answered *answered;
    void *subject;
};

struct history {
    struct engine *engine;
    struct recorder recorder;
    bool is_kept;
    bool is_failing;

    struct timer *write_timer;
    uint64_t write_due_ms;
    struct timer *settle_timer;

    struct history_batch *sealed; /* wait for the other thread, the oldest first */
    size_t sealed_count;
    struct question *questions;
    size_t question_count;

    /* While `is_working`, all of this belongs to another thread. */
    bool is_working;
    struct disk_work {
        uv_work_t uv_work;
        struct history_database database;
        struct history_limits limits;
        struct history_batch *batches; /* those that are written are taken out */
        size_t batch_count;
        struct question question; /* its query may be NULL */
        struct error write_error;
        struct error query_error;
    } work;
};

static void start_work(struct history *history);

bool history_is_kept(const struct engine *engine)
{
    return engine->history->is_kept;
}

bool history_refuses(struct request *request)
{
    const bool is_full = request->engine->history->question_count >= MAX_QUESTIONS;

    if (is_full) {
        request_refuse(request, ERROR_FAILED, "the history is busy; ask again in a moment");
    }
    return is_full;
}

bool history_covers(const struct engine *engine, const struct group *group, uint32_t index)
{
    return history_is_kept(engine) && recorder_covers(group, index);
}

bool history_is_reading(const struct group *group)
{
    return recorder_is_reading(group);
}

static struct history_limits limits_of(const struct engine *engine)
{
    const struct site_history *settings = &engine->policy->file->history;

    return (struct history_limits){(int64_t)settings->max_size.value,
                                   (int64_t)settings->keep_days.value * HISTORY_DAY_MS};
}

int64_t history_oldest_ms(const struct engine *engine)
{
    return clock_wall_ms() - limits_of(engine).max_age_ms;
}

/* --- Batches --- */

static void drop_batches(struct history_batch **batches, size_t *count)
{
    for (size_t i = 0; i < *count; i++) {
        history_batch_free(&(*batches)[i]);
    }
    free(*batches);
    *batches = NULL;
    *count = 0;
}

static void seal(struct history *history, int64_t ends_ms)
{
    struct recorder *recorder = &history->recorder;

    if (history->is_kept) {
        recorder->batch.ends_ms = ends_ms;
        *ARRAY_APPEND(history->sealed, history->sealed_count) = recorder->batch;
        recorder->batch = (struct history_batch){0};
        recorder->has_switching = false;
    }
    timer_stop(history->write_timer);
}

static void join_all(struct history *history)
{
    const struct site *site = history->engine->site;

    for (size_t i = 0; i < site->device_count; i++) {
        recorder_join(&history->recorder, site->devices[i]);
    }
    recorder_end_left(&history->recorder);
}

/* Ends every value with a gap, and records each again as it is now. */
static void interrupt(struct history *history, const char *reason)
{
    history_batch_free(&history->recorder.batch);
    history->recorder.batch.interruption = reason;
    recorder_forget(&history->recorder);
    if (history->is_kept) {
        join_all(history);
    }
}

static size_t unwritten_bytes(const struct history *history)
{
    size_t bytes = history->recorder.batch.changes.length;

    for (size_t i = 0; i < history->sealed_count; i++) {
        bytes += sizeof *history->sealed + history->sealed[i].changes.length;
    }
    return bytes;
}

static void write_now(void *subject)
{
    struct history *history = subject;

    if (unwritten_bytes(history) > MAX_UNWRITTEN) {
        drop_batches(&history->sealed, &history->sealed_count);
        interrupt(history, NOT_WRITTEN);
    }
    seal(history, clock_wall_ms());
    start_work(history);
}

static uint64_t longest_wait_ms(const struct history *history)
{
    const struct recorder *recorder = &history->recorder;

    if (recorder->batch.changes.length > LARGE_BATCH) {
        return 0;
    }
    if (history->is_failing) {
        return READINGS_WAIT_MS;
    }
    if (recorder->has_switching || history->sealed_count > 0) {
        return SWITCHING_WAIT_MS;
    }
    return recorder->batch.count > 0 ? READINGS_WAIT_MS : IDLE_WAIT_MS;
}

/* Call it whenever the recorder may have done something. */
static void schedule_write(struct history *history)
{
    if (!history->is_kept || history->engine->stopping) {
        return;
    }

    const uint64_t wait_ms = longest_wait_ms(history);
    const uint64_t due_ms = clock_steady_ms() + wait_ms;

    if (!timer_is_running(history->write_timer) || due_ms < history->write_due_ms) {
        history->write_due_ms = due_ms;
        timer_start(history->write_timer, wait_ms);
    }
    if (history->recorder.has_moving_levels && !timer_is_running(history->settle_timer)) {
        timer_start(history->settle_timer, RECORDER_REST_MS);
    }
}

static void settle(void *subject)
{
    struct history *history = subject;

    recorder_settle(&history->recorder, false);
    schedule_write(history);
}

/* --- Work on another thread --- */

static bool write_batches(struct disk_work *work)
{
    while (work->batch_count > 0) {
        if (!history_database_write(&work->database, &work->batches[0], work->limits,
                                    &work->write_error)) {
            return false;
        }
        history_batch_free(&work->batches[0]);
        ARRAY_REMOVE(work->batches, work->batch_count, 0);
    }
    return true;
}

static void work_in_thread(uv_work_t *uv_work)
{
    struct disk_work *work = CONTAINER_OF(uv_work, struct disk_work, uv_work);
    const bool is_large = work->batch_count > 0 && work->batches[0].changes.length > LARGE_BATCH;

    /* A damaged file has been set aside by now, so a second try writes to a new one. */
    if (!write_batches(work) && work->database.damage.code != ERROR_NONE) {
        work->write_error.code = ERROR_NONE;
        write_batches(work);
    }

    /* The first values of a large site would otherwise leave megabytes in the heap. */
    if (is_large) {
        malloc_trim(0);
    }

    /* Without the latest changes, an answer would show old values as holding until now. */
    work->query_error = work->write_error;
    if (work->question.query != NULL && work->write_error.code == ERROR_NONE) {
        history_query_answer(work->question.query, &work->database, &work->query_error);
    }
}

/* What could not be written goes before all that has come since. */
static void take_back_batches(struct history *history)
{
    struct disk_work *work = &history->work;

    for (size_t i = 0; i < history->sealed_count; i++) {
        *ARRAY_APPEND(work->batches, work->batch_count) = history->sealed[i];
    }
    free(history->sealed);
    history->sealed = work->batches;
    history->sealed_count = work->batch_count;
}

static void tell_of_trouble(struct history *history)
{
    struct engine *engine = history->engine;
    struct history_database *database = &history->work.database;
    const bool is_new_file = database->damage.code != ERROR_NONE || database->was_lost;

    if (database->damage.code != ERROR_NONE) {
        alarms_raise(engine, ALARM,
                     "%s was damaged (%s); it is now " HISTORY_FILE ".damaged, and the history "
                     "starts anew",
                     database->path, database->damage.message);
    } else if (database->was_lost) {
        alarms_raise(engine, ALARM, "%s was removed or replaced", database->path);
    }
    database->damage.code = ERROR_NONE;
    database->was_lost = false;

    if (history->is_failing) {
        alarms_raise(engine, ALARM, "%s cannot be written: %s", database->path,
                     history->work.write_error.message);
    } else {
        alarms_clear(engine, ALARM);
    }

    if (is_new_file && history->is_kept && !engine->stopping) {
        seal(history, clock_wall_ms());
        interrupt(history, NOT_WRITTEN);
    }
}

static void on_worked(uv_work_t *uv_work, int status)
{
    struct history *history = CONTAINER_OF(uv_work, struct history, work.uv_work);
    const struct question question = history->work.question;
    struct error error = history->work.query_error;
    const bool has_more = history->sealed_count > 0;

    (void)status;
    history->is_working = false;
    history->is_failing = history->work.write_error.code != ERROR_NONE;
    take_back_batches(history);
    tell_of_trouble(history);

    if (history->question_count > 0 || (has_more && !history->is_failing)) {
        start_work(history);
    }
    schedule_write(history);

    if (question.query != NULL) {
        error_prefix(&error, "the history cannot be read: ");
        question.answered(question.subject, error.code != ERROR_NONE ? &error : NULL);
    }
    history->engine->background_count--;
}

static void start_work(struct history *history)
{
    struct disk_work *work = &history->work;

    if (history->is_working || (history->sealed_count == 0 && history->question_count == 0)) {
        return;
    }

    *work = (struct disk_work){.database = work->database,
                               .limits = limits_of(history->engine),
                               .batches = history->sealed,
                               .batch_count = history->sealed_count};
    history->sealed = NULL;
    history->sealed_count = 0;
    if (history->question_count > 0) {
        work->question = history->questions[0];
        ARRAY_REMOVE(history->questions, history->question_count, 0);
    }

    history->is_working = true;
    history->engine->background_count++;
    uv_queue_work(history->engine->loop, &work->uv_work, work_in_thread, on_worked);
}

void history_ask(struct engine *engine, struct history_query *query, history_answered *answered,
                 void *subject)
{
    struct history *history = engine->history;
    const struct history_batch *batch = &history->recorder.batch;

    recorder_settle(&history->recorder, true);
    if (batch->count > 0 || batch->interruption != NULL) {
        seal(history, clock_wall_ms());
    }

    *ARRAY_APPEND(history->questions, history->question_count) =
        (struct question){query, answered, subject};
    start_work(history);
}

/* --- Notices --- */

static void on_open(struct engine *engine)
{
    struct history *history = memory_allocate(1, sizeof *history);

    history->engine = engine;
    history->recorder.engine = engine;
    history->recorder.batch.interruption =
        audit_file_follows_crash(audit_file_of(engine->audit)) ? CRASHED : NO_ENGINE;
    history->write_timer = timer_new(engine->loop, write_now, history);
    history->settle_timer = timer_new(engine->loop, settle, history);
    history->work.database.path = text_format("%s/" HISTORY_FILE, engine->state_path);
    engine->history = history;
}

static void on_configured(struct engine *engine)
{
    struct history *history = engine->history;
    const struct site *site = engine->site;
    const bool is_wanted =
        engine->policy->file->history.enabled.value && engine->only_device == NULL;

    if (history->is_kept && !is_wanted) {
        write_now(history);
        history->is_kept = false;
        interrupt(history, SWITCHED_OFF);
    }

    history->is_kept = is_wanted;
    for (size_t i = 0; is_wanted && i < site->device_count; i++) {
        recorder_leave(&history->recorder, site->devices[i]);
        recorder_join(&history->recorder, site->devices[i]);
    }
    recorder_end_left(&history->recorder);
    schedule_write(history);
}

static void on_pending(struct engine *engine, struct span span)
{
    if (engine->history->is_kept) {
        recorder_take(&engine->history->recorder, span);
        schedule_write(engine->history);
    }
}

static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    (void)report;
    on_pending(engine, span);
}

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    recorder_leave(&engine->history->recorder, device);
}

static void on_layout_changed(struct engine *engine, const struct device *device)
{
    if (engine->history->is_kept) {
        recorder_join(&engine->history->recorder, device);
        recorder_end_left(&engine->history->recorder);
        schedule_write(engine->history);
    }
}

/* The time that a clock skips was never observed, and must not count as hours on. */
static void on_clock_set(struct engine *engine, int64_t shift_ms)
{
    struct history *history = engine->history;

    if (history->is_kept && llabs(shift_ms) > SMALL_CLOCK_SHIFT_MS) {
        seal(history, clock_wall_ms() - shift_ms);
        interrupt(history, CLOCK_SET);
        schedule_write(history);
    }
}

static void on_stopping(struct engine *engine)
{
    timer_stop(engine->history->write_timer);
    timer_stop(engine->history->settle_timer);
}

static void on_stopped(struct engine *engine)
{
    if (engine->history->is_kept) {
        recorder_settle(&engine->history->recorder, true);
        write_now(engine->history);
    }
}

static void on_close(struct engine *engine)
{
    struct history *history = engine->history;

    recorder_forget(&history->recorder);
    history_batch_free(&history->recorder.batch);
    drop_batches(&history->sealed, &history->sealed_count);
    history_database_close(&history->work.database);
    timer_free(history->write_timer);
    timer_free(history->settle_timer);
    free(history->work.database.path);
    free(history->questions);
    free(history);
}

const struct listener history_listener = {
    .open = on_open,
    .configured = on_configured,
    .stopping = on_stopping,
    .stopped = on_stopped,
    .close = on_close,
    .clock_set = on_clock_set,
    .values = on_values,
    .pending = on_pending,
    .layout_changing = on_layout_changing,
    .layout_changed = on_layout_changed,
};
