#include "loop/watch.h"

#include "base/memory.h"

#include <unistd.h>

static void on_ready(uv_poll_t *poll, int status, int events)
{
    struct watch *watch = poll->data;

    /* libuv stops the handle on an error, but a datagram socket lives on after one. */
    if (status < 0) {
        uv_poll_start(poll, watch->events, on_ready);
    }
    watch->callback(watch, status < 0 ? watch->events : events);
}

bool watch_start(struct watch *watch, uv_loop_t *loop, int descriptor, int events,
                 watch_callback *callback)
{
    uv_poll_t *poll = memory_allocate(1, sizeof *poll);

    watch_stop(watch);
    if (uv_poll_init(loop, poll, descriptor) != 0) {
        free(poll);
        return false;
    }

    poll->data = watch;
    *watch = (struct watch){.poll = poll, .callback = callback, .descriptor = descriptor};
    watch_change(watch, events);
    return true;
}

bool watch_adopt(struct watch *watch, uv_loop_t *loop, int descriptor, int events,
                 watch_callback *callback)
{
    if (!watch_start(watch, loop, descriptor, events, callback)) {
        close(descriptor);
        return false;
    }
    return true;
}

void watch_change(struct watch *watch, int events)
{
    if (events != watch->events) {
        watch->events = events;
        uv_poll_start(watch->poll, events, on_ready);
    }
}

bool watch_is_active(const struct watch *watch)
{
    return watch->poll != NULL;
}

static void on_closed(uv_handle_t *handle)
{
    free(handle);
}

void watch_stop(struct watch *watch)
{
    if (watch->poll != NULL) {
        uv_close((uv_handle_t *)watch->poll, on_closed);
        watch->poll = NULL;
    }
}

void watch_close(struct watch *watch)
{
    if (watch->poll != NULL) {
        watch_stop(watch);
        close(watch->descriptor);
    }
}
