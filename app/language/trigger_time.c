#include "language/trigger_time.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"

#include <string.h>

#define DAY_NAMES "monday|tuesday|wednesday|thursday|friday|saturday|sunday"
#define FILLERS "at|on|time"

enum {
    WEEK = 7,
    MINUTES_A_DAY = 24 * 60,
    EVERY_DAY = 0x7F,
    WORKING_DAYS = 0x1F,
    FIRST_DAY_OF_1970 = 3, /* a Thursday */
    LEAST_DAY_LETTERS = 3,
};

static int day_named(const char *name)
{
    for (int day = 0; day < WEEK && strlen(name) >= LEAST_DAY_LETTERS; day++) {
        if (text_starts(choices_at(DAY_NAMES, (size_t)day).text, name)) {
            return day;
        }
    }
    return -1;
}

/* "mon", "fri-mon" or "weekends". 0 when it is none of these. */
static uint8_t days_named(char *name)
{
    static const uint8_t sets[] = {EVERY_DAY, WORKING_DAYS, EVERY_DAY & ~WORKING_DAYS};
    const int set = choices_find("daily|weekdays|weekends", name);
    char *hyphen = strchr(name, '-');

    if (set >= 0) {
        return sets[set];
    }
    if (hyphen != NULL) {
        *hyphen = '\0';
    }

    const int last = day_named(hyphen != NULL ? hyphen + 1 : name);
    int day = day_named(name);
    unsigned days = 0;

    if (day < 0 || last < 0) {
        return 0;
    }
    for (; day != last; day = (day + 1) % WEEK) {
        days |= 1U << day;
    }
    return (uint8_t)(days | 1U << last);
}

static bool add_days(const char *word, uint8_t *days)
{
    char *list = text_copy(word);
    char *rest = NULL;
    bool known = true;

    for (char *name = strtok_r(list, ",", &rest); name != NULL; name = strtok_r(NULL, ",", &rest)) {
        const uint8_t named = days_named(name);

        *days |= named;
        known = known && named != 0;
    }

    free(list);
    return known;
}

static bool scan_time(const char **cursor, uint16_t *minute_of_day)
{
    uint32_t hour = 0;
    uint32_t minute = 0;

    if (!number_scan(cursor, &hour) || **cursor != ':') {
        return false;
    }

    const char *digits = ++*cursor;

    if (!number_scan(cursor, &minute) || *cursor - digits != 2 || hour > 23 || minute > 59) {
        return false;
    }

    *minute_of_day = (uint16_t)(hour * 60 + minute);
    return true;
}

static bool parse_times(const char *word, struct trigger *trigger)
{
    if (!scan_time(&word, &trigger->from)) {
        return false;
    }

    if (*word != '-') {
        trigger->kind = TRIGGER_TIME;
        return *word == '\0';
    }

    word++;
    return scan_time(&word, &trigger->until) && *word == '\0';
}

static bool looks_like_time(const char *word)
{
    return word[0] >= '0' && word[0] <= '9' && strchr(word, ':') != NULL;
}

bool trigger_time_is_meant(const struct strings *words)
{
    bool only_days = true;

    for (size_t i = 0; i < words->count; i++) {
        uint8_t days = 0;

        if (looks_like_time(words->items[i])) {
            return true;
        }
        only_days = only_days && add_days(words->items[i], &days);
    }
    return only_days;
}

bool trigger_time_parse(const struct strings *words, struct trigger *trigger, struct error *error)
{
    bool has_time = false;

    trigger->kind = TRIGGER_PERIOD;
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->items[i];

        if (looks_like_time(word)) {
            if (has_time || !parse_times(word, trigger)) {
                return error_set(error, ERROR_WRONG,
                                 "\"%s\" does not fit; write one time such as 07:30, or a period "
                                 "such as 22:00-06:00",
                                 word);
            }
            has_time = true;
        } else if (choices_find(FILLERS, word) < 0 && !add_days(word, &trigger->days)) {
            return error_set(error, ERROR_WRONG,
                             "\"%s\" is no day; write days as mon-fri or sat,sun, or as weekdays, "
                             "weekends or daily",
                             word);
        }
    }

    trigger->days = trigger->days != 0 ? trigger->days : EVERY_DAY;
    return true;
}

bool trigger_covers(const struct trigger *trigger, int64_t local_minute)
{
    const int64_t since_start = (local_minute - trigger->from) % MINUTES_A_DAY;
    const int length = (trigger->until - trigger->from + MINUTES_A_DAY - 1) % MINUTES_A_DAY + 1;

    /* A period that runs past midnight belongs to the day on which it starts. */
    const int64_t day = ((local_minute - trigger->from) / MINUTES_A_DAY + FIRST_DAY_OF_1970) % WEEK;

    return day >= 0 && (trigger->days >> day & 1) != 0 &&
           since_start < (trigger->kind == TRIGGER_TIME ? 1 : length);
}
