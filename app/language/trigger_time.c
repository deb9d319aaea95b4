#include "language/trigger_time.h"

#include "base/choices.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "language/words.h"

#include <math.h>
#include <string.h>

static bool starts_with_digit(const char *word)
{
    return word[0] >= '0' && word[0] <= '9';
}

static bool names_only_weekdays(const char *word)
{
    struct dates dates = {0};
    const bool does = dates_parse(&dates, word, NULL) && dates.range_count == 0;

    dates_free(&dates);
    return does;
}

bool trigger_time_is_certain(const struct strings *words)
{
    bool only_weekdays = true;

    for (size_t i = 0; i < words->count; i++) {
        if (starts_with_digit(words->items[i]) && strchr(words->items[i], ':') != NULL) {
            return true;
        }
        only_weekdays = only_weekdays && names_only_weekdays(words->items[i]);
    }
    return only_weekdays;
}

bool trigger_time_is_possible(const struct strings *words, const struct almanac *almanac)
{
    char *first = text_copy_part(words->items[0], strcspn(words->items[0], ","));
    const bool is_possible = starts_with_digit(first) ? strpbrk(first, "-/.") != NULL
                                                      : period_knows_word(first, almanac);

    free(first);
    return is_possible;
}

static bool parse_interval(const struct strings *words, struct trigger *trigger,
                           struct error *error)
{
    double seconds = 0;

    if (words->count < 2 || !number_parse_seconds(words->items[1], &seconds) || seconds < 1 ||
        seconds > CLOCK_DAY_SECONDS) {
        return error_set(error, ERROR_WRONG,
                         "\"every\" takes a duration from 1s to 24h, as in: every 15m; for days "
                         "write as in: 07:30 mon");
    }

    trigger->every_ms = llround(seconds * 1000);
    return true;
}

/* A date or a calendar by itself means its start. Hours or weekdays by themselves are more likely
 * an `if` in the wrong place. */
static bool is_moment(const struct trigger *trigger)
{
    const struct period *period = &trigger->period;
    const struct day_list *list = period->list_count == 1 ? period->lists : NULL;

    return period->form == PERIOD_INSTANT ||
           (period->form == PERIOD_WHOLE_DAYS && (list == NULL || list->dates.weekdays == 0));
}

bool trigger_time_parse(const struct strings *words, enum trigger_use use,
                        const struct almanac *almanac, struct trigger *trigger, struct error *error)
{
    const bool repeats = words->count > 0 && text_equal_ignoring_case(words->items[0], "every");
    const int edge = words->count > 1 && !repeats
                         ? choices_find("starts|ends", words->items[words->count - 1])
                         : -1;

    if (repeats && !parse_interval(words, trigger, error)) {
        return false;
    }

    char *text =
        words_join(&(struct strings){words->items, words->count - (edge >= 0)}, repeats ? 2 : 0);
    const bool is_sound =
        period_parse(repeats && text[0] == '\0' ? "daily" : text, almanac, &trigger->period, error);

    free(text);
    if (!is_sound) {
        return false;
    }

    const bool is_instant = trigger->period.form == PERIOD_INSTANT;

    trigger->edge = edge == 1 ? PERIOD_END : PERIOD_START;
    trigger->kind =
        repeats || edge >= 0 || is_instant || (use == TRIGGER_AS_WHEN && is_moment(trigger))
            ? TRIGGER_TIME
            : TRIGGER_PERIOD;
    return !repeats || !is_instant ||
           error_set(error, ERROR_WRONG, "give the hours an end, as in: every 15m 08:00 to 18:00");
}

static int64_t next_repeat(const struct trigger *trigger, const struct almanac *almanac,
                           struct interval window)
{
    const int32_t last = clock_local_day(window.end) + PERIOD_DAYS_AFTER;
    int64_t next_ms = PERIOD_NEVER;

    for (int32_t day = clock_local_day(window.start) - PERIOD_DAYS_BEFORE;
         next_ms == PERIOD_NEVER && day <= last; day++) {
        struct intervals cover = {0};

        period_cover_day(&trigger->period, almanac, day, &cover);
        for (size_t i = 0; next_ms == PERIOD_NEVER && i < cover.count; i++) {
            const int64_t passed_ms = window.start - cover.items[i].start;
            const int64_t count = passed_ms >= 0 ? passed_ms / trigger->every_ms + 1 : 0;
            const int64_t time_ms = cover.items[i].start + count * trigger->every_ms;

            next_ms = time_ms < cover.items[i].end ? time_ms : PERIOD_NEVER;
        }
        intervals_free(&cover);
    }
    return next_ms <= window.end ? next_ms : PERIOD_NEVER;
}

int64_t trigger_next_time(const struct trigger *trigger, const struct almanac *almanac,
                          struct interval window)
{
    return trigger->every_ms > 0
               ? next_repeat(trigger, almanac, window)
               : period_next_edge(&trigger->period, almanac, trigger->edge, window);
}
