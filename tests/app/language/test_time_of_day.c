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
    CHECK(time_of_day_next(&time, place, utc(after), &wall_ms));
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
                 next("sunset", &london, "2027-01-01 00:00:00") - 90 * 60000);
}

TEST(a_skipped_time_comes_as_the_clock_jumps_and_a_repeated_one_comes_once)
{
    enter_zone("Europe/London");
    CHECK_NUMBER(next("01:30", &london, "2027-03-28 00:00:00"), utc("2027-03-28 01:00:00"));
    CHECK_NUMBER(next("02:30", &london, "2027-03-28 00:00:00"), utc("2027-03-28 01:30:00"));
    CHECK_NUMBER(next("01:30", &london, "2027-10-31 00:00:00"), utc("2027-10-31 00:30:00"));
    CHECK_NUMBER(next("01:30", &london, "2027-10-31 00:30:00"), utc("2027-11-01 01:30:00"));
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
