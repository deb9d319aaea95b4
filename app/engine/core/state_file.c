#include "engine/core/state_file.h"

#include "base/memory.h"
#include "engine/core/alarms.h"
#include "loop/timer.h"

enum {
    FILE_MODE = 0640,
    PRIVATE_MODE = 0600,
    RETRY_MS = 2000,
};

struct waiters {
    struct request **items;
    size_t count;
};

struct state_file {
    struct engine *engine;
    char *path;
    struct state_file_owner owner;

    /* While `writing`, the copy, content, result and error belong to the worker thread. */
    uv_work_t work;
    bool writing;
    void *copy;
    struct buffer content;
    bool succeeded;
    struct error error;
    struct waiters current;

    bool wanted_again;
    struct waiters next;
    struct timer *retry; /* NULL unless a failed write waits to be tried again */
};

static void start(struct state_file *file);

struct state_file *state_file_new(struct engine *engine, const char *name,
                                  const struct state_file_owner *owner)
{
    struct state_file *file = memory_allocate(1, sizeof *file);

    file->engine = engine;
    file->path = text_format("%s/%s", engine->state_path, name);
    file->owner = *owner;
    file->work.data = file;
    return file;
}

const char *state_file_path(const struct state_file *file)
{
    return file->path;
}

void state_file_halt(struct state_file *file)
{

    if (file->retry != NULL) {
        start(file);
    }
}

void state_file_free(struct state_file *file)
{
    free(file->path);
    free(file);
}

bool state_file_is_idle(const struct state_file *file)
{
    return !file->writing;
}

static void release_all(struct waiters waiters, const struct state_file_owner *owner,
                        const struct error *error)
{
    for (size_t i = 0; i < waiters.count; i++) {
        if (error != NULL) {
            owner->tell_failure(waiters.items[i], error);
        }
        request_release(waiters.items[i]);
    }
    free(waiters.items);
}

static void on_retry(void *subject)
{
    start(subject);
}

static void report(struct state_file *file, const struct error *failure)
{
    if (file->owner.alarm == NULL) {
        return;
    }
    if (failure == NULL) {
        alarms_clear(file->engine, file->owner.alarm);
        return;
    }

    alarms_raise(file->engine, file->owner.alarm, "%s would not survive a restart: %s",
                 file->owner.content, failure->message);
    if (!file->engine->stopping) {
        file->retry = timer_new(file->engine->loop, on_retry, file);
        timer_start(file->retry, RETRY_MS);
    }
}

/* A failure ends the later changes too, since the owner may take back all that is unsaved. */
static void finish(struct state_file *file)
{
    const struct error error = file->error;
    const struct error *failure = file->succeeded ? NULL : &error;
    const struct waiters current = file->current;
    const struct waiters next = failure != NULL ? file->next : (struct waiters){0};

    file->current = (struct waiters){0};
    if (failure != NULL) {
        file->next = (struct waiters){0};
        file->wanted_again = false;
    }

    report(file, failure);
    if (file->owner.written != NULL) {
        file->owner.written(file->owner.subject, file->copy, failure);
    }
    buffer_free(&file->content);
    file->writing = false;
    if (file->wanted_again) {
        start(file);
    }

    release_all(current, &file->owner, failure);
    release_all(next, &file->owner, failure);
}

static void write_in_thread(uv_work_t *work)
{
    struct state_file *file = work->data;

    if (file->owner.copy != NULL) {
        file->succeeded = file->owner.render(file->copy, &file->content, &file->error);
    }
    file->succeeded =
        file->succeeded &&
        file_replace(file->path, &file->content, file->owner.is_private ? PRIVATE_MODE : FILE_MODE,
                     file->owner.history, &file->error);
}

static void on_written(uv_work_t *work, int status)
{
    (void)status;
    finish(work->data);
}

static void start(struct state_file *file)
{
    timer_free(file->retry);
    file->retry = NULL;

    file->writing = true;
    file->wanted_again = false;
    file->current = file->next;
    file->next = (struct waiters){0};

    if (file->owner.copy != NULL) {
        file->copy = file->owner.copy(file->owner.subject);
    } else {
        file->succeeded = file->owner.render(file->owner.subject, &file->content, &file->error);
    }
    uv_queue_work(file->engine->loop, &file->work, write_in_thread, on_written);
}

void state_file_save(struct state_file *file, struct request *request)
{
    if (request != NULL) {
        request_hold(request);
        *ARRAY_APPEND(file->next.items, file->next.count) = request;
    }

    file->wanted_again = true;
    if (!file->writing) {
        start(file);
    }
}
