/* Days of the week, dates and seasons. A day is counted as in base/clock.h.
 *
 *     mon    fri-mon    weekdays    weekends    daily
 *     25-dec    dec    oct-mar    24-dec to 2-jan         every year
 *     2027-03-26    26-mar-2027    2027-07-20 to 2027-09-01
 */
#ifndef LANGUAGE_DATES_H
#define LANGUAGE_DATES_H

#include "base/error.h"
#include "base/strings.h"

#include <stdint.h>

/* Both ends are part of it. */
struct date_range {
    bool is_yearly; /* its ends are then a month times 32 plus a day, and it may wrap */
    int32_t first;
    int32_t last;
};

/* Every day that any of its parts names. A zeroed one names none. */
struct dates {
    uint8_t weekdays; /* a bit for each, Monday lowest */
    struct date_range *ranges;
    size_t range_count;
};

/* Adds the words of the text, with each comma as a word of its own. */
void dates_split(const char *text, struct strings *words);

/* Whether the word names days, or looks like a malformed date. */
bool dates_are_meant(const char *word);

/* Adds what the word at `*position` names, or the range that it starts, and steps past that. */
bool dates_read(struct dates *dates, const struct strings *words, size_t *position,
                struct error *error);

/* Adds a whole list, set apart by commas or spaces. */
bool dates_parse(struct dates *dates, const char *text, struct error *error);

void dates_free(struct dates *dates);

bool dates_have(const struct dates *dates, int32_t day);

/* One day: a date, "yesterday", "today" or "tomorrow". A weekday or a date without a year is the
 * first such from `today` on. */
bool dates_parse_day(const char *text, int32_t today, int32_t *day, struct error *error);

/* The month counts from 1. */
int32_t dates_day_of(int year, int month, int day_of_month);

#endif
