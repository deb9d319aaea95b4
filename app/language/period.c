/* What a period covers. */
#include "language/period.h"

#include "base/clock.h"

#define STRETCH_MS (INT64_C(8000) * CLOCK_DAY_SECONDS)

static const struct calendar *calendar_at(const struct day_list *list, size_t position,
                                          const struct almanac *almanac)
{
    static const struct calendar empty;
    const struct calendar *calendar = almanac_find(almanac, list->calendars.items[position]);

    return calendar != NULL ? calendar : &empty;
}

bool period_is_awaited(const struct period *period, const struct almanac *almanac)
{
    for (size_t i = 0; i < period->list_count; i++) {
        for (size_t k = 0; k < period->lists[i].calendars.count; k++) {
            if (calendar_at(&period->lists[i], k, almanac)->is_awaited) {
                return true;
            }
        }
    }
    return false;
}

/* --- Times of day --- */

static bool is_after_noon(const struct time_of_day *time)
{
    return time->follows_sun ? time->event >= SUN_SET : time->seconds >= CLOCK_DAY_SECONDS / 2;
}

static bool ends_next_day(const struct period *period)
{
    if (!period->from.follows_sun && !period->until.follows_sun) {
        return period->until.seconds <= period->from.seconds;
    }
    return is_after_noon(&period->from) && !is_after_noon(&period->until);
}

/* Whether the darkness or the daylight that a period starts or ends with does not come at all. */
static bool is_missing(enum sun_course course, bool wants_darkness)
{
    return course == (wants_darkness ? SUN_STAYS_UP : SUN_STAYS_DOWN);
}

/* False when its times cover nothing on that day. */
static bool hours_on(const struct period *period, const struct place *place, int32_t day,
                     struct interval *hours)
{
    if (period->form == PERIOD_WHOLE_DAYS) {
        *hours = (struct interval){clock_wall_ms_at(day, 0), clock_wall_ms_at(day + 1, 0)};
        return hours->start < hours->end;
    }

    const enum sun_course at_start = time_of_day_on(&period->from, place, day, &hours->start);

    if (period->form == PERIOD_INSTANT) {
        hours->end = hours->start;
        return at_start == SUN_CROSSES;
    }

    const enum sun_course at_end =
        time_of_day_on(&period->until, place, day + ends_next_day(period), &hours->end);

    /* Solar midnight is reckoned from each day beside it, and the two must not leave a gap. */
    if (at_end == SUN_STAYS_UP && is_after_noon(&period->until)) {
        hours->end += 1000;
    }
    return hours->start < hours->end && !is_missing(at_start, is_after_noon(&period->from)) &&
           !is_missing(at_end, !is_after_noon(&period->until));
}

/* --- Days --- */

static bool has_day(const struct day_list *list, const struct almanac *almanac, int32_t day)
{
    bool has = dates_have(&list->dates, day);

    for (size_t i = 0; !has && i < list->calendars.count; i++) {
        const struct calendar *calendar = calendar_at(list, i, almanac);

        has = dates_have(&calendar->dates, day) || intervals_hold(&calendar->events.days, day);
    }
    return has;
}

static void keep_events(const struct day_list *list, const struct almanac *almanac,
                        struct intervals *pieces)
{
    struct intervals kept = {0};

    for (size_t i = 0; i < list->calendars.count; i++) {
        const struct intervals *events = &calendar_at(list, i, almanac)->events.times;

        for (size_t k = 0; k < pieces->count; k++) {
            const struct interval piece = pieces->items[k];

            if (piece.start < piece.end) {
                intervals_add_within(&kept, events, piece);
            } else if (intervals_hold(events, piece.start)) {
                intervals_add(&kept, piece);
            }
        }
    }

    intervals_merge(&kept);
    intervals_free(pieces);
    *pieces = kept;
}

/* Makes `pieces` the part of these hours that the period's days allow. */
static void apply_days(const struct period *period, const struct almanac *almanac, int32_t day,
                       struct interval hours, struct intervals *pieces)
{
    intervals_add(pieces, hours);
    for (size_t i = 0; i < period->list_count; i++) {
        if (!has_day(&period->lists[i], almanac, day)) {
            keep_events(&period->lists[i], almanac, pieces);
        }
    }
}

static void cover_day(const struct period *period, const struct periods *exceptions,
                      const struct almanac *almanac, int32_t day, struct intervals *cover)
{
    struct intervals pieces = {0};
    struct interval hours;

    if (!hours_on(period, &almanac->place, day, &hours)) {
        return;
    }

    apply_days(period, almanac, day, hours, &pieces);
    for (size_t i = 0; exceptions != NULL && i < exceptions->count; i++) {
        struct intervals holes = {0};

        if (exceptions->items[i].form == PERIOD_WHOLE_DAYS) {
            apply_days(&exceptions->items[i], almanac, day, hours, &holes);
        }
        intervals_subtract(&pieces, &holes);
        intervals_free(&holes);
    }

    for (size_t i = 0; i < pieces.count; i++) {
        intervals_add(cover, pieces.items[i]);
    }
    intervals_free(&pieces);
}

void period_cover_day(const struct period *period, const struct almanac *almanac, int32_t day,
                      struct intervals *cover)
{
    cover_day(period, NULL, almanac, day, cover);
}

static void cover_days(const struct period *period, const struct periods *exceptions,
                       const struct almanac *almanac, struct interval window,
                       struct intervals *cover)
{
    const int32_t last = clock_local_day(window.end) + PERIOD_DAYS_AFTER;

    for (int32_t day = clock_local_day(window.start) - PERIOD_DAYS_BEFORE; day <= last; day++) {
        cover_day(period, exceptions, almanac, day, cover);
    }
    intervals_merge(cover);
}

void period_cover(const struct period *period, const struct periods *exceptions,
                  const struct almanac *almanac, struct interval window, struct intervals *cover)
{
    cover_days(period, exceptions, almanac, window, cover);
    for (size_t i = 0; exceptions != NULL && i < exceptions->count; i++) {
        struct intervals holes = {0};

        if (exceptions->items[i].form != PERIOD_WHOLE_DAYS) {
            cover_days(&exceptions->items[i], NULL, almanac, window, &holes);
        }
        intervals_subtract(cover, &holes);
        intervals_free(&holes);
    }
}

bool period_holds(const struct period *period, const struct almanac *almanac, int64_t wall_ms)
{
    struct intervals cover = {0};

    period_cover(period, NULL, almanac, (struct interval){wall_ms, wall_ms}, &cover);

    const bool holds = intervals_hold(&cover, wall_ms);

    intervals_free(&cover);
    return holds;
}

static int64_t first_edge(const struct period *period, const struct almanac *almanac,
                          unsigned edges, struct interval window)
{
    struct intervals cover = {0};
    int64_t next_ms = PERIOD_NEVER;

    period_cover(period, NULL, almanac, window, &cover);
    for (size_t i = 0; next_ms == PERIOD_NEVER && i < cover.count; i++) {
        if ((edges & PERIOD_START) != 0 && cover.items[i].start > window.start) {
            next_ms = cover.items[i].start;
        } else if ((edges & PERIOD_END) != 0 && cover.items[i].end > window.start) {
            next_ms = cover.items[i].end;
        }
    }

    intervals_free(&cover);
    return next_ms <= window.end ? next_ms : PERIOD_NEVER;
}

/* The next edge is usually near, so a long window is searched a stretch at a time. */
int64_t period_next_edge(const struct period *period, const struct almanac *almanac, unsigned edges,
                         struct interval window)
{
    int64_t next_ms = PERIOD_NEVER;

    for (int64_t start = window.start; next_ms == PERIOD_NEVER && start < window.end;
         start += STRETCH_MS) {
        const int64_t end = window.end - start > STRETCH_MS ? start + STRETCH_MS : window.end;

        next_ms = first_edge(period, almanac, edges, (struct interval){start, end});
    }
    return next_ms;
}
