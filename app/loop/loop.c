#include "loop/loop.h"

#include "base/memory.h"

struct hook {
    union {
        uv_signal_t signal;
        uv_prepare_t prepare;
    } handle;
    void (*on_signal)(void *subject, int number);
    void (*before_waiting)(void *subject);
    void *subject;
};

static void on_signal(uv_signal_t *handle, int number)
{
    const struct hook *hook = handle->data;

    hook->on_signal(hook->subject, number);
}

static void on_prepare(uv_prepare_t *handle)
{
    const struct hook *hook = handle->data;

    hook->before_waiting(hook->subject);
}

void loop_on_signal(uv_loop_t *loop, int number, void (*callback)(void *subject, int number),
                    void *subject)
{
    struct hook *hook = memory_allocate(1, sizeof *hook);

    *hook = (struct hook){.on_signal = callback, .subject = subject};
    uv_signal_init(loop, &hook->handle.signal);
    uv_signal_start(&hook->handle.signal, on_signal, number);
    uv_unref((uv_handle_t *)&hook->handle.signal);
    hook->handle.signal.data = hook;
}

void loop_before_waiting(uv_loop_t *loop, void (*callback)(void *subject), void *subject)
{
    struct hook *hook = memory_allocate(1, sizeof *hook);

    *hook = (struct hook){.before_waiting = callback, .subject = subject};
    uv_prepare_init(loop, &hook->handle.prepare);
    uv_prepare_start(&hook->handle.prepare, on_prepare);
    hook->handle.prepare.data = hook;
}

static void free_hook(uv_handle_t *handle)
{
    free(handle->data);
}

static void close_if_hook(uv_handle_t *handle, void *unused)
{
    (void)unused;
    if ((handle->type == UV_SIGNAL || handle->type == UV_PREPARE) && !uv_is_closing(handle)) {
        uv_close(handle, free_hook);
    }
}

void loop_close(uv_loop_t *loop)
{
    uv_walk(loop, close_if_hook, NULL);
    uv_run(loop, UV_RUN_DEFAULT);
    uv_loop_close(loop);
}
