#include "language/timetable.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

#define BEFORE_VALUE " at "
#define FIRST_SEARCH_MS (INT64_C(2000) * CLOCK_DAY_SECONDS)

static bool add_to(struct periods *periods, const char *text, const struct almanac *almanac,
                   struct error *error)
{
    struct period *period = ARRAY_APPEND(periods->items, periods->count);

    return period_parse(text, almanac, period, error) &&
           (period->form != PERIOD_INSTANT ||
            error_set(error, ERROR_WRONG,
                      "the period has no end; write it as in sunset to 23:30, or use a rule"));
}

bool timetable_add_period(struct timetable *timetable, const char *text, const char *value,
                          const struct almanac *almanac, struct error *error)
{
    char *period = text_copy(text);
    char *mark = strcasestr(period, BEFORE_VALUE);

    if (mark != NULL) {
        *mark = '\0';
        value = text_trim(mark + strlen(BEFORE_VALUE));
    }
    strings_add(&timetable->values, value);

    const bool is_sound = add_to(&timetable->periods, period, almanac, error);
    const char *last_word = text_or_empty(strrchr(period, ' '));

    if (!is_sound && mark == NULL && last_word[strspn(last_word, " 0123456789.%")] == '\0' &&
        last_word[0] != '\0') {
        error_append(error, "; a period's own value follows \"at\"");
    }
    free(period);
    return is_sound;
}

bool timetable_add_exception(struct timetable *timetable, const char *text,
                             const struct almanac *almanac, struct error *error)
{
    return add_to(&timetable->exceptions, text, almanac, error);
}

void timetable_finish(struct timetable *timetable, const char *value_otherwise)
{
    strings_add(&timetable->values, value_otherwise);
}

static void free_periods(struct periods *periods)
{
    for (size_t i = 0; i < periods->count; i++) {
        period_free(&periods->items[i]);
    }
    free(periods->items);
}

void timetable_free(struct timetable *timetable)
{
    free_periods(&timetable->periods);
    free_periods(&timetable->exceptions);
    strings_free(&timetable->values);
    *timetable = (struct timetable){0};
}

static bool any_is_awaited(const struct periods *periods, const struct almanac *almanac)
{
    for (size_t i = 0; i < periods->count; i++) {
        if (period_is_awaited(&periods->items[i], almanac)) {
            return true;
        }
    }
    return false;
}

bool timetable_is_awaited(const struct timetable *timetable, const struct almanac *almanac)
{
    return any_is_awaited(&timetable->periods, almanac) ||
           any_is_awaited(&timetable->exceptions, almanac);
}

/* --- Values in time --- */

/* What one period covers, and how far a walk through time has come in it. */
struct period_walk {
    struct intervals cover;
    size_t position;
};

static void start_walk(const struct timetable *timetable, const struct period *period,
                       const struct almanac *almanac, struct interval window,
                       struct period_walk *walk)
{
    const struct interval wider = {window.start - timetable->lag_ms,
                                   window.end + timetable->lead_ms};

    period_cover(period, &timetable->exceptions, almanac, wider, &walk->cover);
    for (size_t i = 0; i < walk->cover.count; i++) {
        walk->cover.items[i].start -= timetable->lead_ms;
        walk->cover.items[i].end += timetable->lag_ms;
    }
    intervals_merge(&walk->cover);
}

/* Whether the period holds at this time. Brings `*next_ms` forward to its next edge. */
static bool walk_to(struct period_walk *walk, int64_t time_ms, int64_t *next_ms)
{
    const struct intervals *cover = &walk->cover;

    while (walk->position < cover->count && cover->items[walk->position].end <= time_ms) {
        walk->position++;
    }
    if (walk->position == cover->count) {
        return false;
    }

    const struct interval ahead = cover->items[walk->position];
    const int64_t edge_ms = ahead.start <= time_ms ? ahead.end : ahead.start;

    *next_ms = edge_ms < *next_ms ? edge_ms : *next_ms;
    return ahead.start <= time_ms;
}

struct timetable_steps timetable_steps_in(const struct timetable *timetable,
                                          const struct almanac *almanac, struct interval window)
{
    const size_t count = timetable->periods.count;
    struct period_walk *walks = memory_allocate(count, sizeof *walks);
    struct timetable_steps steps = {0};
    int64_t time_ms = window.start;

    for (size_t i = 0; i < count; i++) {
        start_walk(timetable, &timetable->periods.items[i], almanac, window, &walks[i]);
    }

    do {
        const char *value = timetable->values.items[count];
        int64_t next_ms = PERIOD_NEVER;

        for (size_t i = 0; i < count; i++) {
            value = walk_to(&walks[i], time_ms, &next_ms) ? timetable->values.items[i] : value;
        }
        if (steps.count == 0 ||
            !text_equal_ignoring_case(steps.items[steps.count - 1].value, value)) {
            *ARRAY_APPEND(steps.items, steps.count) = (struct timetable_step){time_ms, value};
        }
        time_ms = next_ms;
    } while (time_ms <= window.end);

    for (size_t i = 0; i < count; i++) {
        intervals_free(&walks[i].cover);
    }
    free(walks);
    return steps;
}

const char *timetable_value_at(const struct timetable *timetable, const struct almanac *almanac,
                               int64_t wall_ms, struct timetable_step *next)
{
    struct timetable_steps steps = timetable_steps_in(
        timetable, almanac, (struct interval){wall_ms, wall_ms + FIRST_SEARCH_MS});

    if (steps.count == 1) {
        free(steps.items);
        steps = timetable_steps_in(timetable, almanac,
                                   (struct interval){wall_ms, wall_ms + PERIOD_HORIZON_MS});
    }

    const char *value = steps.items[0].value;

    *next = steps.count > 1 ? steps.items[1] : (struct timetable_step){PERIOD_NEVER, value};
    free(steps.items);
    return value;
}
