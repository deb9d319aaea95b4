#include "loop/timer.h"

#include "base/memory.h"

#include <math.h>

static const double LONGEST_SECONDS = 1e9;

struct timer {
    uv_timer_t handle;
    void (*ring)(void *subject);
    void *subject;
};

static void on_ring(uv_timer_t *handle)
{
    const struct timer *timer = handle->data;

    timer->ring(timer->subject);
}

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

struct timer *timer_new(uv_loop_t *loop, void (*ring)(void *subject), void *subject)
{
    struct timer *timer = memory_allocate(1, sizeof *timer);

    uv_timer_init(loop, &timer->handle);
    timer->handle.data = timer;
    timer->ring = ring;
    timer->subject = subject;
    return timer;
}

void timer_free(struct timer *timer)
{
    if (timer != NULL) {
        uv_close((uv_handle_t *)&timer->handle, on_closed);
    }
}

void timer_start(struct timer *timer, uint64_t delay_ms)
{
    /* The loop's clock is as old as the work done since it last woke. */
    uv_update_time(timer->handle.loop);
    uv_timer_start(&timer->handle, on_ring, delay_ms, 0);
}

void timer_start_at(struct timer *timer, uint64_t time_us)
{
    /* The loop counts whole milliseconds of the same clock. */
    const uint64_t time_ms = (time_us + 999) / 1000;

    uv_update_time(timer->handle.loop);

    const uint64_t now_ms = uv_now(timer->handle.loop);

    uv_timer_start(&timer->handle, on_ring, time_ms > now_ms ? time_ms - now_ms : 0, 0);
}

void timer_stop(struct timer *timer)
{
    uv_timer_stop(&timer->handle);
}

bool timer_is_running(const struct timer *timer)
{
    return uv_is_active((const uv_handle_t *)&timer->handle) != 0;
}

uint64_t timer_ms_of_seconds(double seconds)
{
    return (uint64_t)llround(fmin(fmax(seconds, 0), LONGEST_SECONDS) * 1000);
}
