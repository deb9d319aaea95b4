#include "engine/core/state_file.h"

#include "base/memory.h"
#include "base/text.h"
#include "loop/timer.h"

enum {
    FILE_MODE = 0640,
    RETRY_MS = 2000,
};

struct waiters {
    struct request **items;
    size_t count;
};

struct state_file {
    uv_loop_t *loop;
    char *path;
    struct state_file_owner owner;

    /* While `writing`, the content, result and error belong to the worker thread. */
    uv_work_t work;
    bool writing;
    struct buffer content;
    bool succeeded;
    struct error error;
    struct waiters current;

    bool wanted_again;
    struct waiters next;
    struct timer *retry; /* NULL unless a failed write waits to be tried again */
};

static void start(struct state_file *file);

struct state_file *state_file_new(uv_loop_t *loop, const char *path,
                                  const struct state_file_owner *owner)
{
    struct state_file *file = memory_allocate(1, sizeof *file);

    file->loop = loop;
    file->path = text_copy(path);
    file->owner = *owner;
    file->work.data = file;
    return file;
}

void state_file_halt(struct state_file *file)
{
    file->owner.retries = false;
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
            owner->disappoint(waiters.items[i], error);
        }
        request_release(waiters.items[i]);
    }
    free(waiters.items);
}

static void on_retry(void *subject)
{
    start(subject);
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
    if (failure != NULL && file->owner.retries) {
        file->retry = timer_new(file->loop, on_retry, file);
        timer_start(file->retry, RETRY_MS);
    }

    file->owner.written(file->owner.subject, &file->content, failure);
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

    file->succeeded =
        file_replace(file->path, &file->content, FILE_MODE, file->owner.history, &file->error);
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
    file->succeeded = file->owner.render(file->owner.subject, &file->content, &file->error);

    if (file->succeeded) {
        uv_queue_work(file->loop, &file->work, write_in_thread, on_written);
    } else {
        finish(file);
    }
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
