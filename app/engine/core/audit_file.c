#include "engine/core/audit_file.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "loop/timer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ALARM_SUBJECT "audit:file"

enum {
    /* Lines gather this long, which keeps the writer from waking while a command is in flight. */
    GATHER_MS = 20,
    RETRY_MS = 2000,
    MAX_WAITING = 4 * 1024 * 1024,
    FILE_MODE = 0640,
};

struct audit_file {
    struct engine *engine;
    bool follows_crash;
    char *folder; /* NULL until it is attached */
    uint64_t max_size;
    unsigned keep;

    int descriptor; /* -1 while it is not open */
    uint64_t size;

    struct buffer waiting;
    uint64_t lost;
    struct timer *timer;

    /* While `is_writing`, the other thread reads these and the descriptor, and sets `failure`. */
    bool is_writing;
    uv_work_t work;
    struct buffer writing;
    int failure;
};

/* 0 is the present file. The caller frees it. */
static char *path_of(const struct audit_file *file, unsigned age)
{
    return age == 0 ? text_format("%s/audit.jsonl", file->folder)
                    : text_format("%s/audit.%u.jsonl", file->folder, age);
}

/* It exists from attaching until every line is on the disk. The caller frees it. */
static char *mark_path_of(const struct audit_file *file)
{
    return text_format("%s/audit.unsynced", file->folder);
}

static void close_present(struct audit_file *file)
{
    if (file->descriptor >= 0) {
        close(file->descriptor);
        file->descriptor = -1;
    }
}

/* False leaves the cause in errno. */
static bool open_present(struct audit_file *file)
{
    struct stat status;
    char last = '\n';

    if (file->descriptor >= 0 && fstat(file->descriptor, &status) == 0 && status.st_nlink > 0) {
        file->size = (uint64_t)status.st_size;
        return true;
    }

    char *path = path_of(file, 0);

    close_present(file);
    file->descriptor = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, FILE_MODE);
    free(path);
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0) {
        return false;
    }

    /* A line that a power cut tore must not spoil the next one. */
    file->size = (uint64_t)status.st_size;
    if (file->size > 0 && pread(file->descriptor, &last, 1, status.st_size - 1) == 1 &&
        last != '\n' && file_write_all(file->descriptor, "\n", 1)) {
        file->size++;
    }
    return true;
}

static void rotate(struct audit_file *file)
{
    close_present(file);

    for (unsigned age = file->keep + 1; age-- > 0;) {
        char *path = path_of(file, age);
        char *older = path_of(file, age + 1);

        if (age == file->keep) {
            unlink(path);
        } else {
            rename(path, older);
        }
        free(path);
        free(older);
    }
}

/* The length of the waiting lines that fit in the present file. An empty file takes any one. */
static size_t measure_batch(const struct audit_file *file)
{
    const struct buffer *waiting = &file->waiting;
    const uint64_t room = file->size < file->max_size ? file->max_size - file->size : 0;
    const char *end =
        memrchr(waiting->data, '\n', room < waiting->length ? (size_t)room : waiting->length);

    if (end == NULL && file->size == 0) {
        end = memchr(waiting->data, '\n', waiting->length);
    }
    return end != NULL ? (size_t)(end - waiting->data) + 1 : 0;
}

/* Moves the next lines to `writing`. False leaves the cause in `failure`. */
static bool prepare_batch(struct audit_file *file)
{
    bool is_open = open_present(file);

    if (is_open && measure_batch(file) == 0) {
        rotate(file);
        is_open = open_present(file);
    }
    if (!is_open) {
        file->failure = errno;
        return false;
    }

    /* When the file could not be moved away, it had better grow than lose entries. */
    const size_t length = measure_batch(file) > 0 ? measure_batch(file) : file->waiting.length;

    buffer_append(&file->writing, file->waiting.data, length);
    buffer_consume(&file->waiting, length);
    return true;
}

static void write_batch(uv_work_t *work)
{
    struct audit_file *file = work->data;

    file->failure = 0;
    if (!file_write_all(file->descriptor, file->writing.data, file->writing.length)) {
        file->failure = errno;

        /* All of the batch is written again later, so no part of it may stay. */
        if (ftruncate(file->descriptor, (off_t)file->size) != 0 && errno != EINVAL) {
            file->failure = errno;
        }
    }
}

static void finish_batch(struct audit_file *file)
{
    if (file->failure == 0) {
        file->size += file->writing.length;
        buffer_free(&file->writing);
        return;
    }

    buffer_append_text(&file->writing, buffer_text(&file->waiting));
    buffer_free(&file->waiting);
    file->waiting = file->writing;
    file->writing = (struct buffer){0};
    close_present(file);
}

static void report_failure(struct audit_file *file)
{
    timer_start(file->timer, file->engine->stopping ? 0 : RETRY_MS);
    alarms_raise(file->engine, ALARM_SUBJECT,
                 "the audit log cannot be written in %s: %s; control goes on", file->folder,
                 strerror(file->failure));
}

static void report_success(struct audit_file *file)
{
    const uint64_t lost = file->lost;

    file->lost = 0;
    alarms_clear(file->engine, ALARM_SUBJECT);
    if (lost > 0) {
        audit_note(file->engine, AUDIT_NOTICE, BOP_LOG_ERROR,
                   "%llu entries are missing from this log: they could not be written in time",
                   (unsigned long long)lost);
    }

    if (file->waiting.length > 0) {
        timer_start(file->timer, 0);
    } else {
        buffer_free(&file->waiting);
    }
}

static void on_written(uv_work_t *work, int status)
{
    struct audit_file *file = work->data;

    (void)status;
    file->is_writing = false;
    file->engine->background_count--;
    finish_batch(file);

    if (file->failure != 0) {
        report_failure(file);
    } else {
        report_success(file);
    }
}

static void on_timer(void *subject)
{
    struct audit_file *file = subject;

    if (file->folder == NULL || file->waiting.length == 0 || file->engine->stopping) {
        return;
    }
    if (!prepare_batch(file)) {
        report_failure(file);
        return;
    }

    file->is_writing = true;
    file->engine->background_count++;
    uv_queue_work(file->engine->loop, &file->work, write_batch, on_written);
}

struct audit_file *audit_file_new(struct engine *engine)
{
    struct audit_file *file = memory_allocate(1, sizeof *file);

    file->engine = engine;
    file->max_size = UINT64_MAX;
    file->descriptor = -1;
    file->timer = timer_new(engine->loop, on_timer, file);
    file->work.data = file;
    return file;
}

void audit_file_attach(struct audit_file *file, const char *folder)
{
    file->folder = text_copy(folder);
    timer_start(file->timer, GATHER_MS);

    char *mark_path = mark_path_of(file);
    const int mark = open(mark_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);

    if (mark >= 0) {
        close(mark);
    } else if (errno == EEXIST) {
        file->follows_crash = true;
        audit_note(file->engine, AUDIT_NOTICE, BOP_LOG_WARNING,
                   "the last engine did not stop in order, so its last entries may be missing");
    }
    free(mark_path);
}

bool audit_file_follows_crash(const struct audit_file *file)
{
    return file->follows_crash;
}

void audit_file_set_limits(struct audit_file *file, uint64_t max_size, unsigned keep)
{
    file->max_size = max_size;
    file->keep = keep;
}

void audit_file_append(struct audit_file *file, const struct buffer *line)
{
    if (file->waiting.length >= MAX_WAITING) {
        file->lost++;
        return;
    }

    buffer_append(&file->waiting, line->data, line->length);
    if (!file->is_writing && !timer_is_running(file->timer)) {
        timer_start(file->timer, GATHER_MS);
    }
}

static void add_to_reader(const struct audit_file *file, unsigned age, struct audit_reader *reader)
{
    char *path = path_of(file, age);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status = {0};

    free(path);
    if (descriptor < 0) {
        return;
    }

    fstat(descriptor, &status);
    audit_reader_add_file(reader, descriptor,
                          age == 0 && file->is_writing ? file->size : (uint64_t)status.st_size);
}

void audit_file_read(const struct audit_file *file, struct audit_reader *reader)
{
    *reader = (struct audit_reader){0};
    for (unsigned age = file->keep + 1; age-- > 0;) {
        add_to_reader(file, age, reader);
    }

    buffer_append_text(&reader->unwritten, buffer_text(&file->writing));
    buffer_append_text(&reader->unwritten, buffer_text(&file->waiting));
}

static void write_rest(struct audit_file *file)
{
    file->failure = 0;
    while (file->waiting.length > 0 && file->failure == 0 && prepare_batch(file)) {
        write_batch(&file->work);
        finish_batch(file);
    }

    if (file->failure != 0) {
        fprintf(stderr, "boardop: the last entries of the audit log in %s are lost: %s\n",
                file->folder, strerror(file->failure));
        return;
    }

    char *mark_path = mark_path_of(file);

    if (file->descriptor < 0 || fdatasync(file->descriptor) == 0) {
        unlink(mark_path);
    }
    free(mark_path);
}

void audit_file_close(struct audit_file *file)
{
    if (file->folder != NULL) {
        write_rest(file);
    }

    close_present(file);
    timer_free(file->timer);
    buffer_free(&file->waiting);
    free(file->folder);
    free(file);
}
