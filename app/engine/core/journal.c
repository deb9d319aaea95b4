#include "engine/core/journal.h"

#include "api/protocol.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "loop/timer.h"
#include "model/json.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FILE_MODE = 0640,
    SYNC_DELAY_MS = 20, /* keeps the other thread asleep while a command is in flight */
    RETRY_MS = 2000,
    LEAST_ROTATED = 256 * 1024,
    MAX_SIZE = 256 * 1024 * 1024,
};

struct journal {
    struct engine *engine;
    struct journal_owner owner;
    char *path;
    char *older_path;
    char *mark_path;
    struct timer *timer;

    int descriptor; /* -1 until the first line is written */
    size_t size;
    size_t rotation_size;
    bool is_newer;
    bool was_behind;
    bool is_behind;  /* the next write must hold everything */
    bool has_failed; /* the mark and the alarm are there until everything has been synced */
    bool needs_sync;

    /* While `is_syncing`, the other thread uses the descriptor and sets `sync_failure`. */
    bool is_syncing;
    uv_work_t work;
    int sync_failure;
};

void journal_add(struct buffer *records, json_t *record)
{
    json_put(record, "format", json_integer(JOURNAL_FORMAT));
    protocol_write(records, record);
}

static void fail(struct journal *journal, int cause)
{
    const int mark = open(journal->mark_path, O_WRONLY | O_CREAT | O_CLOEXEC, FILE_MODE);

    if (mark >= 0) {
        close(mark);
    }
    journal->is_behind = true;
    journal->has_failed = true;
    alarms_raise(journal->engine, journal->owner.alarm, "%s would not survive a restart: %s: %s",
                 journal->owner.content, journal->path, strerror(cause));
    if (!journal->engine->stopping) {
        timer_start(journal->timer, RETRY_MS);
    }
}

/* Each batch starts a line of its own, since a crash or a full disk may have torn the last. */
static bool write_batch(struct journal *journal, const struct buffer *records)
{
    struct buffer batch = {0};

    if (journal->descriptor < 0) {
        journal->descriptor =
            open(journal->path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, FILE_MODE);
    }
    buffer_print(&batch, "\n%s", buffer_text(records));

    const bool is_written = journal->descriptor >= 0 &&
                            file_write_all(journal->descriptor, batch.data, batch.length - 1);
    const int cause = errno;

    buffer_free(&batch);
    if (!is_written) {
        fail(journal, cause);
        return false;
    }

    journal->size += records->length;
    journal->needs_sync = true;
    if (!journal->is_syncing && !timer_is_running(journal->timer)) {
        timer_start(journal->timer, SYNC_DELAY_MS);
    }
    return true;
}

static void write_everything(struct journal *journal)
{
    struct buffer records = {0};

    timer_stop(journal->timer);
    journal->owner.write_all(journal->owner.subject, &records);
    if (write_batch(journal, &records)) {
        journal->is_behind = false;
        journal->rotation_size = LEAST_ROTATED + 4 * records.length;
    }
    buffer_free(&records);
}

void journal_append(struct journal *journal, const struct buffer *records)
{
    if (journal->is_newer) {
        return;
    }
    if (journal->is_behind) {
        write_everything(journal);
    } else {
        write_batch(journal, records);
    }
}

/* A file that someone has removed still takes writes, and loses them. */
static void sync_in_thread(uv_work_t *work)
{
    struct journal *journal = work->data;
    struct stat status;

    if (fdatasync(journal->descriptor) != 0 || fstat(journal->descriptor, &status) != 0) {
        journal->sync_failure = errno;
    } else {
        journal->sync_failure = status.st_nlink == 0 ? ENOENT : 0;
    }
    file_sync_folder_of(journal->path);
}

static void close_file(struct journal *journal)
{
    if (journal->descriptor >= 0) {
        close(journal->descriptor);
        journal->descriptor = -1;
    }
}

/* The file that is set aside holds everything, so the one that it replaces is needless. */
static void rotate(struct journal *journal)
{
    if (rename(journal->path, journal->older_path) == 0) {
        close_file(journal);
        journal->size = 0;
        write_everything(journal);
    }
}

static void on_synced(uv_work_t *work, int status)
{
    struct journal *journal = work->data;

    (void)status;
    journal->is_syncing = false;
    if (journal->size > journal->rotation_size && !journal->is_behind) {
        rotate(journal);
    }

    if (journal->sync_failure != 0) {
        close_file(journal);
        timer_stop(journal->timer);
        fail(journal, journal->sync_failure);
    } else if (journal->needs_sync && !journal->is_behind) {
        timer_start(journal->timer, SYNC_DELAY_MS);
    } else if (journal->has_failed && !journal->is_behind) {
        journal->has_failed = false;
        unlink(journal->mark_path);
        alarms_clear(journal->engine, journal->owner.alarm);
    }
}

static void on_timer(void *subject)
{
    struct journal *journal = subject;

    if (journal->is_behind) {
        write_everything(journal);
    } else if (!journal->is_syncing) {
        journal->is_syncing = true;
        journal->needs_sync = false;
        uv_queue_work(journal->engine->loop, &journal->work, sync_in_thread, on_synced);
    }
}

/* A line that does not parse was torn by a crash, before its load was switched. */
bool journal_read_file(const char *path, json_t *records, struct error *error)
{
    struct buffer content = {0};
    const bool is_read = !file_exists(path) || file_read(path, MAX_SIZE, &content, error);

    for (size_t start = 0, length = 0; start < content.length; start += length + 1) {
        const char *end = memchr(content.data + start, '\n', content.length - start);

        length = end != NULL ? (size_t)(end - content.data) - start : content.length - start;

        json_t *record = json_loadb(content.data + start, length, 0, NULL);

        if (json_is_object(record)) {
            json_array_append(records, record);
        }
        json_decref(record);
    }

    buffer_free(&content);
    return is_read;
}

static void read_files(struct journal *journal)
{
    json_t *records = json_array();
    struct error error;

    journal->was_behind = !journal_read_file(journal->older_path, records, &error);
    journal->was_behind |= !journal_read_file(journal->path, records, &error);
    if (file_exists(journal->mark_path) && !journal->was_behind) {
        journal->was_behind = true;
        error_write(&error, ERROR_FAILED, "the last engine could not write %s", journal->path);
    }
    if (journal->was_behind) {
        alarms_raise(journal->engine, journal->owner.alarm, "%s may have been lost: %s",
                     journal->owner.content, error.message);
    }

    for (size_t i = 0; i < json_array_size(records); i++) {
        journal->is_newer |=
            json_get_integer(json_array_get(records, i), "format") > JOURNAL_FORMAT;
    }
    for (size_t i = 0; i < json_array_size(records); i++) {
        json_t *record = json_array_get(records, i);

        if (json_get_integer(record, "format") == JOURNAL_FORMAT) {
            journal->owner.read(journal->owner.subject, record, journal_was_behind(journal));
        }
    }
    json_decref(records);
}

bool journal_was_behind(const struct journal *journal)
{
    return journal->was_behind || journal->is_newer;
}

struct journal *journal_open(struct engine *engine, const char *name,
                             const struct journal_owner *owner)
{
    struct journal *journal = memory_allocate(1, sizeof *journal);
    struct stat status;

    *journal = (struct journal){
        .engine = engine,
        .owner = *owner,
        .path = text_format("%s/%s.jsonl", engine->state_path, name),
        .older_path = text_format("%s/%s.1.jsonl", engine->state_path, name),
        .mark_path = text_format("%s/%s.behind.jsonl", engine->state_path, name),
        .timer = timer_new(engine->loop, on_timer, journal),
        .descriptor = -1,
        .rotation_size = LEAST_ROTATED,
        .work.data = journal,
    };

    read_files(journal);
    journal->size = stat(journal->path, &status) == 0 ? (size_t)status.st_size : 0;
    if (journal->is_newer) {
        alarms_raise(engine, owner->alarm,
                     "%s is from a newer boardop, so %s would not survive a restart; to start "
                     "afresh, remove %s*.jsonl and restart",
                     journal->path, owner->content, name);
        return journal;
    }

    /* A crash may have come between setting a file aside and starting the next. */
    journal->has_failed = journal->was_behind;
    journal->is_behind = journal->was_behind || file_exists(journal->older_path);
    if (journal->is_behind) {
        timer_start(journal->timer, 0);
    }
    return journal;
}

void journal_halt(struct journal *journal)
{
    if (journal->is_behind) {
        write_everything(journal);
    }
}

void journal_close(struct journal *journal, bool is_needless)
{
    if (is_needless && !journal->is_newer) {
        unlink(journal->older_path);
        unlink(journal->path);
        unlink(journal->mark_path);
    }
    close_file(journal);

    timer_free(journal->timer);
    free(journal->mark_path);
    free(journal->older_path);
    free(journal->path);
    free(journal);
}