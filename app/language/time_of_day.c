#include "language/time_of_day.h"

#include "base/choices.h"
#include "base/clock.h"
#include "base/number.h"
#include "base/suggest.h"

#include <math.h>
#include <string.h>

#define SUN_EVENT_NAMES "dawn|sunrise|sunset|dusk"

enum {
    NOON = CLOCK_DAY_SECONDS / 2,
    MAX_OFFSET_SECONDS = 12 * 3600,
};

/* The event that the text names before any offset, or -1. */
static int event_named(const char *text)
{
    const size_t length = strcspn(text, "+- ");
    struct choice name;

    text_store(name.text, length < sizeof name.text ? length + 1 : sizeof name.text, text);
    return choices_find(SUN_EVENT_NAMES, name.text);
}

bool time_of_day_is_meant(const char *word)
{
    return (word[0] >= '0' && word[0] <= '9' && strchr(word, ':') != NULL) ||
           event_named(word) >= 0;
}

static bool scan_sixtieths(const char **cursor, uint32_t *value)
{
    if (**cursor != ':') {
        return false;
    }

    const char *digits = ++*cursor;

    return number_scan(cursor, value) && *cursor - digits == 2 && *value < 60;
}

static bool parse_clock(const char *text, struct time_of_day *time)
{
    uint32_t hour = 0;
    uint32_t minute = 0;
    uint32_t second = 0;

    if (!number_scan(&text, &hour) || hour > 23 || !scan_sixtieths(&text, &minute) ||
        (*text != '\0' && !scan_sixtieths(&text, &second))) {
        return false;
    }

    time->seconds = (int32_t)((hour * 60 + minute) * 60 + second);
    return *text == '\0';
}

/* "sunset-15" and "sunset-1:30" are refused: nobody means seconds by them. */
static bool parse_offset(const char *text, struct time_of_day *time, struct error *error)
{
    const char *sign = text + strcspn(text, "+- ");
    double seconds = 0;

    sign += strspn(sign, " ");
    if (*sign == '\0') {
        return true;
    }

    if (strchr("+-", *sign) == NULL || strpbrk(sign, "smhSMH") == NULL ||
        !number_parse_seconds(sign + 1, &seconds) || seconds > MAX_OFFSET_SECONDS) {
        return error_set(error, ERROR_WRONG,
                         "\"%.60s\" does not fit; write an offset of up to 12 hours with its unit, "
                         "as in sunset-15m or dawn+1h30m",
                         text);
    }

    time->seconds = (int32_t)lround(*sign == '-' ? -seconds : seconds);
    return true;
}

bool time_of_day_parse(const char *text, struct time_of_day *time, struct error *error)
{
    struct suggestion suggestion = {.typed = text};
    const int event = event_named(text);

    *time = (struct time_of_day){0};
    if (event >= 0) {
        time->follows_sun = true;
        time->event = (enum sun_event)event;
        return parse_offset(text, time, error);
    }
    if (parse_clock(text, time)) {
        return true;
    }

    suggest_consider_choices(&suggestion, SUN_EVENT_NAMES);
    error_write(error, ERROR_WRONG, "\"%.60s\" is no time of day", text);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; write one such as 07:30, 19:30:15 or sunset-15m");
    }
    return false;
}

bool time_of_day_check_place(const struct time_of_day *time, const struct place *place,
                             struct error *error)
{
    return !time->follows_sun || place->is_known ||
           error_set(error, ERROR_WRONG,
                     "%s needs the site's place; add latitude and longitude to [site], as in "
                     "latitude = 51.48",
                     choices_at(SUN_EVENT_NAMES, time->event).text);
}

enum sun_course time_of_day_on(const struct time_of_day *time, const struct place *place,
                               int32_t day, int64_t *wall_ms)
{
    if (!time->follows_sun) {
        *wall_ms = clock_wall_ms_at(day, time->seconds);
        return SUN_CROSSES;
    }

    const enum sun_course course =
        sun_time(place, time->event, clock_wall_ms_at(day, NOON), wall_ms);

    *wall_ms += course == SUN_CROSSES ? time->seconds * INT64_C(1000) : 0;
    return course;
}
