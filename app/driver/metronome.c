#include "driver/metronome.h"

#include "base/clock.h"
#include "base/memory.h"
#include "loop/watch.h"

#include <sys/timerfd.h>
#include <unistd.h>

#define NO_BEAT UINT64_MAX

enum {
    WAKING_US = 120
};

struct metronome {
    struct watch watch;
    uint64_t due_us;
    bool is_exact;
    void (*beat)(void *subject);
    void *subject;
};

static void on_readable(struct watch *watch, int events)
{
    struct metronome *metronome = CONTAINER_OF(watch, struct metronome, watch);
    uint64_t expirations = 0;

    (void)events;
    if (read(watch->descriptor, &expirations, sizeof expirations) <= 0) {
        return;
    }

    while (metronome->is_exact && clock_steady_us() < metronome->due_us) {
    }
    metronome->due_us = NO_BEAT;
    metronome->beat(metronome->subject);
}

struct metronome *metronome_new(uv_loop_t *loop, void (*beat)(void *subject), void *subject)
{
    const int descriptor = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);

    if (descriptor < 0) {
        return NULL;
    }

    struct metronome *metronome = memory_allocate(1, sizeof *metronome);

    *metronome = (struct metronome){.due_us = NO_BEAT, .beat = beat, .subject = subject};
    if (!watch_adopt(&metronome->watch, loop, descriptor, UV_READABLE, on_readable)) {
        free(metronome);
        return NULL;
    }
    return metronome;
}

void metronome_free(struct metronome *metronome)
{
    if (metronome != NULL) {
        watch_close(&metronome->watch);
        free(metronome);
    }
}

void metronome_make_exact(struct metronome *metronome)
{
    metronome->is_exact = true;
}

void metronome_set(struct metronome *metronome, uint64_t time_us)
{
    const bool is_early = metronome->is_exact && time_us > WAKING_US;
    const uint64_t wake_us = is_early ? time_us - WAKING_US : time_us;
    const struct itimerspec when = {
        .it_value = {(time_t)(wake_us / 1000000), (long)(wake_us % 1000000 * 1000)},
    };

    metronome->due_us = time_us > 0 ? time_us : NO_BEAT;
    timerfd_settime(metronome->watch.descriptor, TFD_TIMER_ABSTIME, &when, NULL);
}

void metronome_hasten(struct metronome *metronome, uint64_t time_us)
{
    if (time_us < metronome->due_us) {
        metronome_set(metronome, time_us > 0 ? time_us : 1);
    }
}
