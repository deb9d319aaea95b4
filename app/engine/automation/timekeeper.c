#include "engine/automation/timekeeper.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/automation/conditions.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/clock_jumps.h"
#include "engine/core/desk_file.h"
#include "loop/timer.h"

#include <time.h>

#define SUBJECT "the clock"
#define SECTION "clock"
#define KEY "not_before"
#define MINUTES "%Y-%m-%d %H:%M"

/* The start of 2001. A board with no battery wakes in 1970 or 2000. */
#define EARLIEST_MS INT64_C(978307200000)

enum {
    MINUTE_MS = 60000,
    TOLERANCE_MS = MINUTE_MS,
};

struct timekeeper {
    struct timer *timer;
    bool must_replan;
    int64_t zone_minutes; /* by which local time was ahead */

    /* A time that had come before this engine started; 0 once the clock has passed it or been set.
     * It is saved while the clock is wrong, since the audit log then ends with wrong times. */
    int64_t not_before_ms;
    bool is_wrong;
};

static bool has_schedules(const struct automations *all)
{
    for (size_t i = 0; i < all->count; i++) {
        if (all->items[i]->kind == &schedule_kind) {
            return true;
        }
    }
    return false;
}

static void judge_clock(struct engine *engine, int64_t now_ms)
{
    struct timekeeper *timekeeper = engine->automations->timekeeper;
    const bool was_wrong = timekeeper->is_wrong;

    if (now_ms >= timekeeper->not_before_ms - TOLERANCE_MS) {
        timekeeper->not_before_ms = 0;
    }
    timekeeper->is_wrong = (timekeeper->not_before_ms != 0 || now_ms < EARLIEST_MS) &&
                           has_schedules(engine->automations);
    if (timekeeper->is_wrong == was_wrong) {
        return;
    }

    timekeeper->must_replan = true;
    desk_file_save(engine, NULL);
    if (timekeeper->is_wrong) {
        alarms_raise(
            engine, SUBJECT,
            "schedules are held back until the clock is set: it shows %s, and has shown %s before",
            clock_format_local(now_ms, MINUTES).text,
            timekeeper->not_before_ms != 0
                ? clock_format_local(timekeeper->not_before_ms, MINUTES).text
                : "no right time");
    } else {
        alarms_clear(engine, SUBJECT);
    }
}

/* The machine's time zone may have been set since the engine started. */
static void follow_zone(struct timekeeper *timekeeper, int64_t now_ms)
{
    tzset();

    const int64_t zone_minutes = clock_local_minute(now_ms) - now_ms / MINUTE_MS;

    timekeeper->must_replan |= zone_minutes != timekeeper->zone_minutes;
    timekeeper->zone_minutes = zone_minutes;
}

/* The timer runs on the steady clock, so it rings each minute to see whether the other was set. */
static void tick(void *subject)
{
    struct engine *engine = subject;
    struct automations *all = engine->automations;
    struct timekeeper *timekeeper = all->timekeeper;
    bool is_needed = false;

    clock_jumps_follow(engine);

    const int64_t now_ms = clock_wall_ms();
    int64_t next_ms = now_ms - now_ms % MINUTE_MS + MINUTE_MS;

    follow_zone(timekeeper, now_ms);
    judge_clock(engine, now_ms);

    const bool must_replan = timekeeper->must_replan;

    timekeeper->must_replan = false;
    timer_stop(timekeeper->timer);
    for (size_t i = 0; i < all->count; i++) {
        struct automation *automation = all->items[i];

        if (must_replan) {
            conditions_take_change(automation->conditions, NULL);
        }
        if (automation->needs_ticks) {
            const int64_t due_ms = automation->kind->tick(automation, now_ms, must_replan);

            next_ms = due_ms < next_ms ? due_ms : next_ms;
            is_needed = true;
        }
    }

    if (is_needed && !timekeeper->must_replan) {
        const int64_t delay_ms = next_ms - clock_wall_ms();

        timer_start(timekeeper->timer, delay_ms < 1           ? 1
                                       : delay_ms > MINUTE_MS ? MINUTE_MS
                                                              : (uint64_t)delay_ms);
    }
}

void timekeeper_replan(struct engine *engine)
{
    struct timekeeper *timekeeper = engine->automations->timekeeper;

    timekeeper->must_replan = true;
    if (engine->automations->count > 0 || timekeeper->is_wrong) {
        timer_start(timekeeper->timer, 0);
    }
    if (engine->stopping) {
        timer_stop(timekeeper->timer);
    }
}

bool timekeeper_is_clock_wrong(const struct engine *engine)
{
    return engine->automations->timekeeper->is_wrong;
}

void timekeeper_trust_clock(struct engine *engine)
{
    engine->automations->timekeeper->not_before_ms = 0;
    timekeeper_replan(engine);
}

void timekeeper_on_open(struct engine *engine)
{
    const struct ini_entry *saved = ini_find_entry(desk_file_section(engine, SECTION), KEY);
    struct timekeeper *timekeeper = memory_allocate(1, sizeof *timekeeper);

    if (saved == NULL || !number_parse_integer(saved->value, &timekeeper->not_before_ms) ||
        timekeeper->not_before_ms < 0) {
        timekeeper->not_before_ms = audit_inherited_time_ms(engine->audit);
    }
    timekeeper->timer = timer_new(engine->loop, tick, engine);
    engine->automations->timekeeper = timekeeper;
}

void timekeeper_on_saving_desk(struct engine *engine, struct buffer *content)
{
    const struct timekeeper *timekeeper = engine->automations->timekeeper;

    if (timekeeper->is_wrong) {
        char *text = text_format("%lld", (long long)timekeeper->not_before_ms);

        ini_write_section(content, SECTION, NULL);
        ini_write_entry(content, KEY, text);
        free(text);
    }
}

void timekeeper_on_close(struct engine *engine)
{
    timer_free(engine->automations->timekeeper->timer);
    free(engine->automations->timekeeper);
}
