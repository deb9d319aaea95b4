#include "language/dates.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"

#include <string.h>

#define DAY_NAMES "monday|tuesday|wednesday|thursday|friday|saturday|sunday"
#define MONTH_NAMES                                                                                \
    "january|february|march|april|may|june|july|august|september|october|november|december"

enum {
    WEEK = 7,
    EVERY_DAY = 0x7F,
    WORKING_DAYS = 0x1F,
    WEEKDAY_OF_DAY_0 = 3, /* a Thursday */
    LEAST_LETTERS = 3,
    MONTH_SLOTS = 32,
    FIRST_YEAR = 1970,
    LAST_YEAR = 2199,
    LEAP_YEAR = 2000,
    DAYS_IN_400_YEARS = 146097,
    DAYS_BETWEEN_LEAP_DAYS = 8 * 366, /* at most */
    MAX_PARTS = 3,
};

/* --- The calendar --- */

/* The year is taken to start in March, so that a leap day comes last. */
int32_t dates_day_of(int year, int month, int day_of_month)
{
    const int years = month < 3 ? year - 1 : year;
    const int months = (month + 9) % 12;
    const int days_to_1970 = 719469;

    return years * 365 + years / 4 - years / 100 + years / 400 + (months * 306 + 5) / 10 +
           day_of_month - days_to_1970;
}

static int days_in(int year, int month)
{
    return dates_day_of(year + month / 12, month % 12 + 1, 1) - dates_day_of(year, month, 1);
}

static int32_t yearly_date_of(int32_t day)
{
    int year = FIRST_YEAR + (int)((int64_t)day * 400 / DAYS_IN_400_YEARS) + 1;
    int month = 12;

    while (dates_day_of(year, 1, 1) > day) {
        year--;
    }
    while (dates_day_of(year, month, 1) > day) {
        month--;
    }
    return month * MONTH_SLOTS + day - dates_day_of(year, month, 1) + 1;
}

static bool range_has(const struct date_range *range, int32_t day)
{
    const int32_t date = range->is_yearly ? yearly_date_of(day) : day;

    return range->first <= range->last ? date >= range->first && date <= range->last
                                       : date >= range->first || date <= range->last;
}

bool dates_have(const struct dates *dates, int32_t day)
{
    bool has = (dates->weekdays >> (day % WEEK + WEEK + WEEKDAY_OF_DAY_0) % WEEK & 1) != 0;

    for (size_t i = 0; !has && i < dates->range_count; i++) {
        has = range_has(&dates->ranges[i], day);
    }
    return has;
}

/* --- Reading --- */

/* A word between its hyphens. */
struct parts {
    struct choice items[MAX_PARTS];
    size_t count; /* 0 when there are too many */
};

static struct parts parts_of(const char *word)
{
    struct parts parts = {0};

    while (parts.count < MAX_PARTS) {
        const size_t length = strcspn(word, "-");

        text_store(parts.items[parts.count++].text,
                   length < TEXT_MAX_NAME ? length + 1 : TEXT_MAX_NAME, word);
        if (word[length] == '\0') {
            return parts;
        }
        word += length + 1;
    }
    return (struct parts){0};
}

/* The position of the name that starts so, or -1. */
static int find_name(const char *names, const char *start)
{
    for (size_t i = 0; strlen(start) >= LEAST_LETTERS && i < choices_count(names); i++) {
        if (text_starts(choices_at(names, i).text, start)) {
            return (int)i;
        }
    }
    return -1;
}

/* -1 unless the text is a number in this range. */
static int number_in(const char *text, uint32_t least, uint32_t most)
{
    uint32_t number = 0;

    return number_scan(&text, &number) && *text == '\0' && number >= least && number <= most
               ? (int)number
               : -1;
}

static uint8_t weekdays_between(int first, int last)
{
    unsigned days = 0;

    if (first < 0 || last < 0) {
        return 0;
    }
    for (int day = first; day != last; day = (day + 1) % WEEK) {
        days |= 1U << day;
    }
    return (uint8_t)(days | 1U << last);
}

/* "mon", "fri-mon" or "weekends". 0 when it is none of these. */
static uint8_t weekdays_named(const char *word)
{
    static const uint8_t sets[] = {EVERY_DAY, WORKING_DAYS, EVERY_DAY & ~WORKING_DAYS};
    const int set = choices_find("daily|weekdays|weekends", word);
    const struct parts parts = parts_of(word);

    if (set >= 0) {
        return sets[set];
    }
    return parts.count == 1 || parts.count == 2
               ? weekdays_between(find_name(DAY_NAMES, parts.items[0].text),
                                  find_name(DAY_NAMES, parts.items[parts.count - 1].text))
               : 0;
}

/* "dec" or "oct-mar" */
static bool parse_season(const struct parts *parts, struct date_range *range)
{
    const int first = find_name(MONTH_NAMES, parts->items[0].text) + 1;
    const int last = find_name(MONTH_NAMES, parts->items[parts->count == 2 ? 1 : 0].text) + 1;

    *range = (struct date_range){true, first * MONTH_SLOTS + 1, (last + 1) * MONTH_SLOTS - 1};
    return parts->count <= 2 && first > 0 && last > 0;
}

/* "25-dec", "25-dec-2027" or "2027-12-25" */
static bool parse_date(const struct parts *parts, struct date_range *range)
{
    const bool is_iso = number_in(parts->items[0].text, FIRST_YEAR, LAST_YEAR) > 0;
    const bool is_yearly = parts->count == 2;
    const int year =
        is_yearly ? LEAP_YEAR : number_in(parts->items[is_iso ? 0 : 2].text, FIRST_YEAR, LAST_YEAR);
    const int month = is_iso ? number_in(parts->items[1].text, 1, 12)
                             : find_name(MONTH_NAMES, parts->items[1].text) + 1;

    if (year < 0 || month <= 0) {
        return false;
    }

    const int day = number_in(parts->items[is_iso ? 2 : 0].text, 1, (uint32_t)days_in(year, month));
    const int32_t date = is_yearly ? month * MONTH_SLOTS + day : dates_day_of(year, month, day);

    *range = (struct date_range){is_yearly, date, date};
    return day > 0;
}

static bool starts_with_digit(const char *word)
{
    return word[0] >= '0' && word[0] <= '9';
}

/* "03/04/2027", "3.4." or "03-04-2027": a day and a month in numbers, in either order. */
static bool is_ambiguous(const char *word)
{
    const size_t digits = strspn(word, "0123456789");

    return digits > 0 && digits <= 2 && word[digits] != '\0' &&
           word[strspn(word, "0123456789/.-")] == '\0';
}

static bool parse_range(const char *word, struct date_range *range, struct error *error)
{
    const struct parts parts = parts_of(word);

    if (parse_season(&parts, range) || parse_date(&parts, range)) {
        return true;
    }
    if (is_ambiguous(word)) {
        return error_set(error, ERROR_WRONG,
                         "\"%.40s\" is ambiguous, since either number could be the month; write a "
                         "date as 2027-04-03 or 3-apr, and a time as 07:30",
                         word);
    }
    if (starts_with_digit(word)) {
        return error_set(error, ERROR_WRONG,
                         "\"%.40s\" is no date; write one as 2027-03-26, or as 25-dec for every "
                         "year, and a time as 07:30",
                         word);
    }
    return error_set(error, ERROR_WRONG,
                     "\"%.40s\" is no day; write days as mon-fri, weekends, oct-mar, 25-dec or "
                     "2027-03-26",
                     word);
}

bool dates_are_meant(const char *word)
{
    struct date_range range;

    return starts_with_digit(word) || weekdays_named(word) != 0 || parse_range(word, &range, NULL);
}

static bool extend_range(struct date_range *range, const char *word, struct error *error)
{
    struct date_range end;

    if (!parse_range(word, &end, error)) {
        return false;
    }
    if (end.is_yearly != range->is_yearly) {
        return error_set(error, ERROR_WRONG,
                         "only one end of the range to %s has a year; give both one, or neither",
                         word);
    }

    range->last = end.last;
    return range->is_yearly || range->first <= range->last ||
           error_set(error, ERROR_WRONG, "the range ends on %s, before it starts; swap its ends",
                     word);
}

bool dates_read(struct dates *dates, const struct strings *words, size_t *position,
                struct error *error)
{
    const char *word = words->items[(*position)++];
    const char *end = NULL;

    if (*position < words->count && text_equal_ignoring_case(words->items[*position], "to")) {
        end = *position + 1 < words->count ? words->items[*position + 1] : "";
        *position += 2;
    }

    const uint8_t weekdays =
        end == NULL ? weekdays_named(word)
                    : weekdays_between(find_name(DAY_NAMES, word), find_name(DAY_NAMES, end));

    if (weekdays != 0) {
        dates->weekdays |= weekdays;
        return true;
    }
    if (end != NULL && (end[0] == '\0' || weekdays_named(word) != 0)) {
        return error_set(error, ERROR_WRONG,
                         "\"%.40s to\" needs an end of its own kind, as in mon to fri or 24-dec to "
                         "2-jan",
                         word);
    }

    struct date_range *range = ARRAY_APPEND(dates->ranges, dates->range_count);

    return parse_range(word, range, error) && (end == NULL || extend_range(range, end, error));
}

void dates_split(const char *text, struct strings *words)
{
    while (*(text += strspn(text, " \t")) != '\0') {
        const size_t length = *text == ',' ? 1 : strcspn(text, " \t,");

        *ARRAY_APPEND(words->items, words->count) = text_copy_part(text, length);
        text += length;
    }
}

bool dates_parse(struct dates *dates, const char *text, struct error *error)
{
    struct strings words = {0};
    bool is_sound = true;

    dates_split(text, &words);
    for (size_t at = 0; is_sound && at < words.count;) {
        if (text_equal(words.items[at], ",")) {
            at++;
        } else {
            is_sound = dates_read(dates, &words, &at, error);
        }
    }

    strings_free(&words);
    return is_sound;
}

void dates_free(struct dates *dates)
{
    free(dates->ranges);
    *dates = (struct dates){0};
}

bool dates_parse_day(const char *text, int32_t today, int32_t *day, struct error *error)
{
    const int nearby = choices_find("yesterday|today|tomorrow", text);
    struct date_range range = {.is_yearly = true};
    struct dates dates = {.weekdays = weekdays_named(text), .ranges = &range};

    if (nearby >= 0) {
        *day = today + nearby - 1;
        return true;
    }
    if (dates.weekdays == 0 && !parse_range(text, &range, error)) {
        return false;
    }

    dates.range_count = dates.weekdays == 0;
    *day = range.is_yearly ? today : range.first;
    while (!dates_have(&dates, *day) && *day < today + DAYS_BETWEEN_LEAP_DAYS) {
        ++*day;
    }
    return true;
}
