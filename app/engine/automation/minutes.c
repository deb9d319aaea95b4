/* Tells rules of each minute of local time. */
#include "base/clock.h"
#include "engine/automation/kind.h"
#include "loop/timer.h"

#include <stdlib.h>
#include <time.h>

enum {
    MINUTE_MS = 60000,

    /* A jump of the local clock up to this many minutes is summer time, and a longer one a
     * correction. */
    LONGEST_SEASONAL_JUMP = 61,
};

static void await_minute(const struct automations *all)
{
    timer_start(all->minute_timer, (uint64_t)(MINUTE_MS - clock_wall_ms() % MINUTE_MS));
}

/* A time that summer time skips fires as the clock jumps, and one that it repeats fires once. */
static void on_minute(void *subject)
{
    struct automations *all = subject;

    /* The machine's time zone may have been set since the engine started. */
    tzset();

    const int64_t now = clock_local_minute(clock_wall_ms());

    if (llabs(now - all->last_minute) > LONGEST_SEASONAL_JUMP) {
        all->last_minute = now - 1;
    }

    while (all->last_minute < now) {
        all->last_minute++;
        for (size_t i = 0; i < all->count; i++) {
            if (all->items[i]->needs_minutes) {
                all->items[i]->kind->minute(all->items[i], all->last_minute);
            }
        }
    }
    await_minute(all);
}

void minutes_configure(struct engine *engine)
{
    struct automations *all = engine->automations;
    bool is_needed = false;

    for (size_t i = 0; i < all->count; i++) {
        is_needed = is_needed || all->items[i]->needs_minutes;
    }

    if (!is_needed) {
        timer_free(all->minute_timer);
        all->minute_timer = NULL;
    } else if (all->minute_timer == NULL) {
        all->minute_timer = timer_new(engine->loop, on_minute, all);
        all->last_minute = clock_local_minute(clock_wall_ms());
        await_minute(all);
    }
}