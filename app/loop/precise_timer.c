#include "loop/precise_timer.h"

#include "base/clock.h"
#include "base/memory.h"
#include "loop/watch.h"

#include <sys/timerfd.h>
#include <unistd.h>

#define NOT_SET UINT64_MAX

enum {
    WAKING_US = 120
};

struct precise_timer {
    struct watch watch;
    uint64_t due_us;
    bool is_exact;
    void (*callback)(void *subject);
    void *subject;
};

static void on_readable(struct watch *watch, int events)
{
    struct precise_timer *timer = CONTAINER_OF(watch, struct precise_timer, watch);
    uint64_t expirations = 0;

    (void)events;
    if (read(watch->descriptor, &expirations, sizeof expirations) <= 0) {
        return;
    }

    while (timer->is_exact && clock_steady_us() < timer->due_us) {
    }
    timer->due_us = NOT_SET;
    timer->callback(timer->subject);
}

struct precise_timer *precise_timer_new(uv_loop_t *loop, void (*callback)(void *subject),
                                        void *subject)
{
    const int descriptor = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);

    if (descriptor < 0) {
        return NULL;
    }

    struct precise_timer *timer = memory_allocate(1, sizeof *timer);

    *timer = (struct precise_timer){.due_us = NOT_SET, .callback = callback, .subject = subject};
    if (!watch_adopt(&timer->watch, loop, descriptor, UV_READABLE, on_readable)) {
        free(timer);
        return NULL;
    }
    return timer;
}

void precise_timer_free(struct precise_timer *timer)
{
    if (timer != NULL) {
        watch_close(&timer->watch);
        free(timer);
    }
}

void precise_timer_make_exact(struct precise_timer *timer)
{
    timer->is_exact = true;
}

void precise_timer_set(struct precise_timer *timer, uint64_t time_us)
{
    const bool is_early = timer->is_exact && time_us > WAKING_US;
    const uint64_t wake_us = is_early ? time_us - WAKING_US : time_us;
    const struct itimerspec when = {
        .it_value = {(time_t)(wake_us / 1000000), (long)(wake_us % 1000000 * 1000)},
    };

    timer->due_us = time_us > 0 ? time_us : NOT_SET;
    timerfd_settime(timer->watch.descriptor, TFD_TIMER_ABSTIME, &when, NULL);
}

void precise_timer_set_if_sooner(struct precise_timer *timer, uint64_t time_us)
{
    if (time_us < timer->due_us) {
        precise_timer_set(timer, time_us > 0 ? time_us : 1);
    }
}
