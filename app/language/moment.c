#include "language/moment.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"

#include <time.h>

enum {
    MS_PER_SECOND = 1000,
    MS_DIGITS = 3,
};

static const struct {
    const char *name;
    int64_t seconds;
} units[] = {{"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}};

/* Longer forms come first, since each of the others is the start of one. */
static const char *const dated_forms[] = {
    "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M", "%Y-%m-%d",
};
static const char *const daily_forms[] = {"%H:%M:%S", "%H:%M"};

static bool parse_age(const char *text, int64_t now_ms, int64_t *wall_ms)
{
    uint32_t count;

    if (!number_scan(&text, &count)) {
        return false;
    }

    for (size_t i = 0; i < ARRAY_COUNT(units); i++) {
        if (text_equal_ignoring_case(text, units[i].name)) {
            *wall_ms = now_ms - count * units[i].seconds * MS_PER_SECOND;
            return true;
        }
    }
    return false;
}

/* Fills what the first fitting form gives, and returns the rest of the text, or NULL. */
static const char *scan_forms(const char *text, const char *const *forms, size_t count,
                              struct tm *parts)
{
    for (size_t i = 0; i < count; i++) {
        struct tm attempt = *parts;
        const char *rest = strptime(text, forms[i], &attempt);

        if (rest != NULL) {
            *parts = attempt;
            return rest;
        }
    }
    return NULL;
}

static int64_t local_ms(struct tm parts)
{
    parts.tm_isdst = -1;
    return (int64_t)mktime(&parts) * MS_PER_SECOND;
}

static bool parse_dated(const char *text, int64_t *wall_ms)
{
    struct tm parts = {0};
    const char *rest = scan_forms(text, dated_forms, ARRAY_COUNT(dated_forms), &parts);
    uint32_t fraction_ms = 0;

    if (rest != NULL && rest[0] == '.') {
        const char *digits = ++rest;

        if (!number_scan(&rest, &fraction_ms) || rest - digits != MS_DIGITS) {
            return false;
        }
    }

    struct tm normal = parts;
    const int64_t universal_ms = (int64_t)timegm(&normal) * MS_PER_SECOND;

    *wall_ms =
        (text_equal_ignoring_case(text_or_empty(rest), "Z") ? universal_ms : local_ms(parts)) +
        fraction_ms;
    return rest != NULL && normal.tm_mon == parts.tm_mon &&
           (*rest == '\0' || text_equal_ignoring_case(rest, "Z"));
}

static bool parse_daily(const char *text, int64_t now_ms, int64_t *wall_ms)
{
    const time_t now = (time_t)(now_ms / MS_PER_SECOND);
    const bool is_yesterday = text_equal_ignoring_case(text, "yesterday");
    struct tm parts;

    localtime_r(&now, &parts);
    parts.tm_hour = parts.tm_min = parts.tm_sec = 0;

    if (!is_yesterday && !text_equal_ignoring_case(text, "today") &&
        !text_equal(scan_forms(text, daily_forms, ARRAY_COUNT(daily_forms), &parts), "")) {
        return false;
    }
    if (is_yesterday || local_ms(parts) > now_ms) {
        parts.tm_mday--;
    }

    *wall_ms = local_ms(parts);
    return true;
}

bool moment_parse(const char *text, int64_t now_ms, int64_t *wall_ms)
{
    return parse_age(text, now_ms, wall_ms) || parse_daily(text, now_ms, wall_ms) ||
           parse_dated(text, wall_ms);
}

bool moment_parse_option(const char *option, const char *text, int64_t *wall_ms,
                         struct error *error)
{
    return moment_parse(text, clock_wall_ms(), wall_ms) ||
           error_set(error, ERROR_WRONG,
                     "%s: \"%s\" is no time; write 15m, 2h, 3d, 21:30 or \"2026-03-01 21:30\"",
                     option, text);
}
