#include "ical/occurrences.h"

#include "base/clock.h"
#include "base/text.h"
#include "ical/properties.h"

#include <stdlib.h>
#include <string.h>

#define DAY_MS (INT64_C(1000) * CLOCK_DAY_SECONDS)

enum {
    SLACK_DAYS = 2, /* by which a date in another zone can differ */
    QUARTER_HOUR = 900,
};

/* The events of one UID: first those that stand on their own, and then their replacements. */
struct family {
    const struct ical_event *events;
    size_t count;
};

struct search {
    const struct ical_file *file;
    struct interval days;
    struct events *found;
    size_t repeats;
    struct error *error;
    struct family family;
};

/* --- Times --- */

static struct icaltimetype floating_time_of(const struct ical_time *time)
{
    struct icaltimetype floating = icaltime_from_string("19700101T000000");

    icaltime_adjust(&floating, time->day, 0, 0, time->seconds);
    floating.is_date = time->is_date;
    return floating;
}

static int64_t wall_ms_of(const struct ical_time *time)
{
    if (time->zone == NULL && !time->is_utc) {
        return clock_wall_ms_at(time->day, time->seconds);
    }

    struct icaltimetype floating = floating_time_of(time);
    const int offset =
        time->zone != NULL ? icaltimezone_get_utc_offset(time->zone->rules, &floating, NULL) : 0;

    return time->day * DAY_MS + (time->seconds - offset) * INT64_C(1000);
}

/* Outlook names a day of an all-day series by its midnight, in some zone. */
static int32_t date_of(const struct ical_time *time, bool is_for_date)
{
    return is_for_date && time->is_utc ? clock_local_day(wall_ms_of(time) + DAY_MS / 2) : time->day;
}

static bool names_start(const struct ical_time *name, const struct ical_time *start)
{
    if (abs(name->day - start->day) > SLACK_DAYS) {
        return false;
    }
    return name->is_date || start->is_date ? date_of(name, start->is_date) == start->day
                                           : wall_ms_of(name) == wall_ms_of(start);
}

/* Generously. */
static int64_t days_spanned(const struct ical_span *span)
{
    return SLACK_DAYS + span->duration_days + span->duration_seconds / CLOCK_DAY_SECONDS +
           (span->end.line != 0 ? abs(span->end.day - span->start.day) : 0);
}

/* The end of what starts at `start` and lasts as long as the span. DTEND overrules DURATION. */
static int64_t end_ms_of(const struct ical_span *span, struct ical_time start)
{
    if (span->end.line != 0) {
        return wall_ms_of(&start) + wall_ms_of(&span->end) - wall_ms_of(&span->start);
    }

    start.day += span->duration_days;
    return wall_ms_of(&start) + span->duration_seconds * 1000;
}

static void add(struct search *search, const struct ical_span *span, struct ical_time start)
{
    if (start.day > search->days.end + SLACK_DAYS ||
        start.day + days_spanned(span) < search->days.start) {
        return;
    }

    if (span->start.is_date) {
        const int32_t length =
            span->end.line != 0 ? span->end.day - span->start.day : span->duration_days;

        intervals_add(&search->found->days,
                      (struct interval){start.day, start.day + (length > 1 ? length : 1)});
    } else {
        const int64_t start_ms = wall_ms_of(&start);
        const int64_t end_ms = end_ms_of(span, start);

        intervals_add(&search->found->times,
                      (struct interval){start_ms, end_ms > start_ms ? end_ms : start_ms});
    }
}

/* --- One occurrence of a series --- */

static bool is_replacement(const struct ical_event *event)
{
    return event->replaces.line != 0;
}

static bool is_wanted(const struct ical_event *event, const struct ical_event *series)
{
    return !event->is_cancelled && !series->is_cancelled &&
           (event->has_words ? event->matches : series->matches);
}

static bool is_taken_out(const struct search *search, const struct ical_event *series,
                         const struct ical_time *start)
{
    for (size_t i = 0; i < series->removal_count; i++) {
        if (names_start(&series->removals[i], start)) {
            return true;
        }
    }
    for (size_t i = 0; i < search->family.count; i++) {
        const struct ical_event *event = &search->family.events[i];

        if (is_replacement(event) && names_start(&event->replaces, start)) {
            return true;
        }
    }
    return false;
}

/* The last "this and all later ones" that comes before this start, or else the series itself. */
static const struct ical_event *pattern_for(const struct search *search,
                                            const struct ical_event *series,
                                            const struct ical_time *start)
{
    const struct ical_event *pattern = series;

    for (size_t i = 0; i < search->family.count; i++) {
        const struct ical_event *event = &search->family.events[i];

        if (event->replaces_later_ones && wall_ms_of(&event->replaces) < wall_ms_of(start)) {
            pattern = event;
        }
    }
    return pattern;
}

/* `own` is the length that an RDATE gives it, or NULL. */
static void occur(struct search *search, const struct ical_event *series, struct ical_time start,
                  const struct ical_span *own)
{
    const struct ical_event *pattern = pattern_for(search, series, &start);

    if (!is_wanted(pattern, series) || is_taken_out(search, series, &start)) {
        return;
    }

    if (pattern != series) {
        const int32_t days_later = start.day - pattern->replaces.day;
        const int32_t seconds_later = start.seconds - pattern->replaces.seconds;
        const bool is_same_zone =
            start.zone == pattern->replaces.zone && start.is_utc == pattern->replaces.is_utc;

        start = pattern->span.start;
        start.day += days_later;
        start.seconds += is_same_zone ? seconds_later : 0;
    }
    add(search, own != NULL ? own : &pattern->span, start);
}

/* --- Repeats --- */

/* By how many days an occurrence can lie from where the rule puts it, or reach beyond that. */
static int64_t reach_of(const struct family *family)
{
    int64_t reach = 0;

    for (size_t i = 0; i < family->count; i++) {
        const struct ical_event *event = &family->events[i];
        const int64_t days =
            days_spanned(&event->span) +
            (event->replaces_later_ones ? abs(event->span.start.day - event->replaces.day) : 0);

        reach = days > reach ? days : reach;
    }
    return reach;
}

static bool is_past_end(const struct ical_time *start, struct ical_time until)
{
    const bool may_be_midnight = until.is_utc && until.seconds % QUARTER_HOUR == 0;

    if (start->is_date && may_be_midnight) {
        return start->day > date_of(&until, true);
    }
    if (until.is_date || abs(start->day - until.day) > SLACK_DAYS) {
        return start->day > until.day;
    }

    until.zone = until.is_utc ? NULL : start->zone;
    return wall_ms_of(start) > wall_ms_of(&until);
}

static bool refuse_rule(const struct search *search, const struct ical_rule *rule, bool is_too_long)
{
    if (is_too_long) {
        error_write(search->error, ERROR_WRONG,
                    "with this event the file has over %d repeats; repeat it less often, or start "
                    "it later",
                    OCCURRENCES_MAX_REPEATS);
    } else {
        error_write(search->error, ERROR_WRONG,
                    "the repeat \"%.100s\" never comes, or cannot be followed; change or remove it",
                    rule->text);
    }
    return ical_file_blame(search->file, rule->line, search->error);
}

/* libical follows the rule in plain dates and times. Zones, and so UNTIL, are applied here. */
static bool repeat(struct search *search, const struct ical_event *series,
                   const struct ical_rule *rule)
{
    struct icalrecurrencetype recurrence = icalrecurrencetype_from_string(rule->text);
    const int64_t reach = reach_of(&search->family);
    struct ical_time start = series->span.start;
    struct ical_time until = {0};
    const bool has_end = properties_convert_time(recurrence.until, &until);

    recurrence.until = icaltime_null_time();

    icalrecur_iterator *iterator = icalrecur_iterator_new(recurrence, floating_time_of(&start));
    const bool is_needed = !has_end || until.day + reach >= search->days.start;

    while (iterator != NULL && is_needed && ++search->repeats <= OCCURRENCES_MAX_REPEATS &&
           properties_convert_time(icalrecur_iterator_next(iterator), &start)) {
        start.is_utc = series->span.start.is_utc;
        if (start.day > search->days.end + reach || (has_end && is_past_end(&start, until))) {
            break;
        }
        if (start.day + reach >= search->days.start) {
            occur(search, series, start, NULL);
        }
    }

    free(recurrence.rscale);
    if (iterator == NULL) {
        return refuse_rule(search, rule, false);
    }
    icalrecur_iterator_free(iterator);
    return search->repeats <= OCCURRENCES_MAX_REPEATS || refuse_rule(search, rule, true);
}

static bool follow_series(struct search *search, const struct ical_event *series)
{
    occur(search, series, series->span.start, NULL);
    for (size_t i = 0; i < series->addition_count; i++) {
        const struct ical_span *added = &series->additions[i];

        occur(search, series, added->start,
              added->has_duration || added->end.line != 0 ? added : NULL);
    }
    for (size_t i = 0; i < series->rule_count; i++) {
        if (!repeat(search, series, &series->rules[i])) {
            return false;
        }
    }
    return true;
}

/* --- Families --- */

static int compare_events(const void *left, const void *right)
{
    const struct ical_event *a = left;
    const struct ical_event *b = right;
    const int64_t keys[] = {
        strcmp(text_or_empty(a->uid), text_or_empty(b->uid)),
        is_replacement(a) - is_replacement(b),
        a->replaces.day - b->replaces.day,
        a->replaces.seconds - b->replaces.seconds,
        (int64_t)b->sequence - a->sequence,
    };

    for (size_t i = 0; i < sizeof keys / sizeof keys[0]; i++) {
        if (keys[i] != 0) {
            return keys[i] < 0 ? -1 : 1;
        }
    }
    return 0;
}

/* Whether the file also has a later version of it, which then stands first among its like. */
static bool is_outdated(const struct ical_event *event, const struct ical_event **newest)
{
    if (is_replacement(event) != is_replacement(*newest) ||
        event->replaces.day != (*newest)->replaces.day ||
        event->replaces.seconds != (*newest)->replaces.seconds) {
        *newest = event;
    }
    return event->sequence < (*newest)->sequence;
}

static bool check_event(const struct search *search, const struct ical_event *event)
{
    const struct ical_span *span = &event->span;

    if (span->start.line == 0) {
        error_write(search->error, ERROR_WRONG,
                    "this event has no DTSTART; give it one, or remove the event");
        return ical_file_blame(search->file, event->line, search->error);
    }
    if (span->end.line != 0 && span->end.day + SLACK_DAYS >= search->days.start &&
        wall_ms_of(&span->end) < wall_ms_of(&span->start)) {
        error_write(search->error, ERROR_WRONG,
                    "this event ends before it starts; correct its end");
        return ical_file_blame(search->file, span->end.line, search->error);
    }
    return true;
}

static bool follow_family(struct search *search)
{
    const struct ical_event *first = search->family.events;
    const struct ical_event *newest = first;

    for (const struct ical_event *event = first; event < first + search->family.count; event++) {
        if (is_outdated(event, &newest) || event->is_cancelled) {
            continue;
        }
        if (!check_event(search, event)) {
            return false;
        }

        if (!is_replacement(event) && !follow_series(search, event)) {
            return false;
        }
        if (is_replacement(event) && is_wanted(event, is_replacement(first) ? event : first)) {
            add(search, &event->span, event->span.start);
        }
    }
    return true;
}

bool occurrences_find(struct ical_file *file, struct interval days, struct events *events,
                      struct error *error)
{
    struct search search = {.file = file, .days = days, .found = events, .error = error};

    if (file->event_count > 0) {
        qsort(file->events, file->event_count, sizeof *file->events, compare_events);
    }

    for (size_t i = 0; i < file->event_count; i += search.family.count) {
        const struct ical_event *first = &file->events[i];

        search.family = (struct family){first, 1};
        while (first->uid != NULL && i + search.family.count < file->event_count &&
               text_equal(first[search.family.count].uid, first->uid)) {
            search.family.count++;
        }
        if (!follow_family(&search)) {
            return false;
        }
    }

    intervals_merge(&events->days);
    intervals_merge(&events->times);
    return true;
}
