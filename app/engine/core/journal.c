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
#include <unistd.h>

enum {
    FORMAT = 1,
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
    struct timer *timer;

    int descriptor; /* -1 until the first line is written */
    size_t size;
    size_t rotation_size;
    bool is_newer;
    bool is_behind; /* a write has failed, so the next must hold everything */
    bool needs_sync;

    /* While `is_syncing`, the other thread uses the descriptor and sets `sync_failure`. */
    bool is_syncing;
    uv_work_t work;
    int sync_failure;
};

void journal_add(struct buffer *records, json_t *record)
{
    json_put(record, "format", json_integer(FORMAT));
    protocol_write(records, record);
}

static void fail(struct journal *journal, int cause)
{
    journal->is_behind = true;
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
        alarms_clear(journal->engine, journal->owner.alarm);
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

static void sync_in_thread(uv_work_t *work)
{
    struct journal *journal = work->data;

    journal->sync_failure = fdatasync(journal->descriptor) == 0 ? 0 : errno;
    file_sync_folder_of(journal->path);
}

/* The file that is set aside has just been synced, so the one that it replaces is needless. */
static void rotate(struct journal *journal)
{
    if (rename(journal->path, journal->older_path) == 0) {
        close(journal->descriptor);
        journal->descriptor = -1;
        journal->size = 0;
        write_everything(journal);
    }
}

static void on_synced(uv_work_t *work, int status)
{
    struct journal *journal = work->data;

    (void)status;
    journal->is_syncing = false;
    if (journal->sync_failure != 0) {
        fail(journal, journal->sync_failure);
    } else if (journal->size > journal->rotation_size) {
        rotate(journal);
    } else if (journal->needs_sync && !journal->is_behind) {
        timer_start(journal->timer, SYNC_DELAY_MS);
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
static void read_file(struct journal *journal, const char *path)
{
    struct buffer content = {0};
    struct error error;

    if (file_exists(path) && !file_read(path, MAX_SIZE, &content, &error)) {
        alarms_raise(journal->engine, journal->owner.alarm, "%s may have been lost: %s",
                     journal->owner.content, error.message);
        alarms_clear(journal->engine, journal->owner.alarm);
    }

    for (size_t start = 0, length = 0; start < content.length; start += length + 1) {
        const char *end = memchr(content.data + start, '\n', content.length - start);

        length = end != NULL ? (size_t)(end - content.data) - start : content.length - start;

        json_t *record = json_loadb(content.data + start, length, 0, NULL);

        journal->is_newer |= json_get_integer(record, "format") > FORMAT;
        if (json_get_integer(record, "format") == FORMAT) {
            journal->owner.read(journal->owner.subject, record);
        }
        json_decref(record);
    }

    journal->size = content.length;
    buffer_free(&content);
}

struct journal *journal_open(struct engine *engine, const char *name,
                             const struct journal_owner *owner)
{
    struct journal *journal = memory_allocate(1, sizeof *journal);

    *journal = (struct journal){
        .engine = engine,
        .owner = *owner,
        .path = text_format("%s/%s.jsonl", engine->state_path, name),
        .older_path = text_format("%s/%s.1.jsonl", engine->state_path, name),
        .timer = timer_new(engine->loop, on_timer, journal),
        .descriptor = -1,
        .rotation_size = LEAST_ROTATED,
        .work.data = journal,
    };

    read_file(journal, journal->older_path);
    read_file(journal, journal->path);
    if (journal->is_newer) {
        alarms_raise(engine, owner->alarm,
                     "%s is from a newer boardop, so %s would not survive a restart; to start "
                     "afresh, remove it and restart",
                     journal->path, owner->content);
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
    }
    if (journal->descriptor >= 0) {
        close(journal->descriptor);
    }

    timer_free(journal->timer);
    free(journal->older_path);
    free(journal->path);
    free(journal);
}