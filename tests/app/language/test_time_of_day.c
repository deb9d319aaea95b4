/* Times of day. The sun's times are PyEphem's, with a horizon of -0:34 and no further refraction.
 */
#include "base/clock.h"
#include "base/time_zone.h"
#include "language/time_of_day.h"
#include "support/check.h"

#include <stdlib.h>
#include <time.h>

static const struct place london = {51.48, -0.12, true};
static const struct place tromso = {69.65, 18.96, true};

static void leave_zone(void *unused)
{
    (void)unused;
    time_zone_use(NULL);
}

static void enter_zone(const char *zone)
{
    time_zone_use(zone);
    check_defer(leave_zone, NULL);
}

static int64_t utc(const char *text)
{
    struct tm parts = {0};

    CHECK(strptime(text, "%Y-%m-%d %H:%M:%S", &parts) != NULL);
    return (int64_t)timegm(&parts) * 1000;
}

static int64_t next(const char *text, const struct place *place, const char *after)
{
    struct time_of_day time;
    int64_t wall_ms = 0;

    CHECK(time_of_day_parse(text, &time, NULL));

    /* Yesterday's dusk can fall after midnight. */
    const int32_t yesterday = clock_local_day(utc(after)) - 1;

    for (int32_t day = yesterday;
         time_of_day_on(&time, place, day, &wall_ms) != SUN_CROSSES || wall_ms <= utc(after);
         day++) {
        CHECK(day < yesterday + 368);
    }
    return wall_ms;
}

static const char *refusal(const char *text)
{
    static struct error error;
    struct time_of_day time;

    CHECK(!time_of_day_parse(text, &time, &error));
    return error.message;
}

TEST(a_time_comes_today_or_tomorrow)
{
    enter_zone("Europe/London");
    CHECK_NUMBER(next("7:30", &london, "2027-06-01 06:29:59"), utc("2027-06-01 06:30:00"));
    CHECK_NUMBER(next("7:30", &london, "2027-06-01 06:30:00"), utc("2027-06-02 06:30:00"));
    CHECK_NUMBER(next("07:30:15", &london, "2027-01-01 00:00:00"), utc("2027-01-01 07:30:15"));
    CHECK_NUMBER(next("Sunset - 1h30m", &london, "2027-01-01 00:00:00"),
                 next("sunset", &london, "2027-01-01 00:00:00") - 90 * 60000L);
}

TEST(a_skipped_time_comes_as_the_clock_jumps_and_a_repeated_one_comes_once)
{
    enter_zone("Europe/London");
    CHECK_NUMBER(next("01:30", &london, "2027-03-28 00:00:00"), utc("2027-03-28 01:00:00"));
    CHECK_NUMBER(next("02:30", &london, "2027-03-28 00:00:00"), utc("2027-03-28 01:30:00"));
    CHECK_NUMBER(next("01:30", &london, "2027-10-31 00:00:00"), utc("2027-10-31 00:30:00"));
    CHECK_NUMBER(next("01:30", &london, "2027-10-31 00:30:00"), utc("2027-11-01 01:30:00"));
}

TEST(the_sun_is_within_a_minute_of_pyephem)
{
    static const struct {
        const char *event;
        struct place place;
        const char *after;
        const char *expected;
    } cases[] = {
        {"sunset", {51.48, -0.12, true}, "2027-03-27 00:00:28", "2027-03-27 18:24:52"},
        {"dusk", {60, 25, true}, "2027-06-20 22:20:00", "2027-06-21 21:34:22"},
        {"sunrise", {60, -150, true}, "2027-12-21 10:00:00", "2027-12-21 19:01:59"},
        {"dawn", {-60, -45, true}, "2027-12-21 03:00:00", "2027-12-21 03:45:23"},
        {"sunrise", {-45, 170, true}, "2040-09-22 12:40:00", "2040-09-22 18:27:08"},
        {"sunset", {2, -157, true}, "2027-11-03 10:28:00", "2027-11-04 04:12:49"},
    };

    enter_zone("UTC");
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        CHECK(llabs(next(cases[i].event, &cases[i].place, cases[i].after) -
                    utc(cases[i].expected)) <= 60000);
    }
}

TEST(the_next_sunset_after_a_polar_day_is_weeks_away)
{
    enter_zone("Europe/Oslo");
    CHECK_TEXT(clock_format_local(next("sunset", &tromso, "2027-06-01 00:00:00"), "%b").text,
               "Jul");
}

TEST(a_wrong_time_says_what_to_write)
{
    CHECK_CONTAINS(refusal("25:00"), "such as 07:30");
    CHECK_CONTAINS(refusal("7:5"), "such as 07:30");
    CHECK_CONTAINS(refusal("7:30pm"), "19:30");
    CHECK_CONTAINS(refusal("sunsett"), "did you mean \"sunset\"?");
    CHECK_CONTAINS(refusal("sunset-15"), "with its unit");
    CHECK_CONTAINS(refusal("sunset-1:30"), "with its unit");
    CHECK_CONTAINS(refusal("dawn+13h"), "up to 12 hours");
}

TEST(a_wrong_zone_gets_a_suggestion)
{
    struct error error;

    CHECK(time_zone_check("Europe/London", &error));
    CHECK(!time_zone_check("Europe", &error));
    CHECK(!time_zone_check("../../../etc/localtime", &error));
    CHECK(!time_zone_check("london", &error));
    CHECK_CONTAINS(error.message, "did you mean \"Europe/London\"?");
}
