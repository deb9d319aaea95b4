#include "language/moment.h"
#include "support/check.h"

#include <stdlib.h>
#include <time.h>

/* 2026-03-01T12:00:00Z, which is 13:00 in the zone of these tests. */
#define NOON 1772366400000
#define MINUTE 60000LL
#define HOUR (60 * MINUTE)

static int64_t moment(const char *text)
{
    int64_t wall_ms;

    setenv("TZ", "TEST-1", 1);
    tzset();
    return moment_parse(text, NOON, &wall_ms) ? wall_ms : -1;
}

TEST(an_age_counts_back_from_now)
{
    CHECK_NUMBER(moment("90s"), NOON - 90000);
    CHECK_NUMBER(moment("15m"), NOON - 15 * MINUTE);
    CHECK_NUMBER(moment("3d"), NOON - 72 * HOUR);
}

TEST(a_time_of_day_is_the_latest_such)
{
    CHECK_NUMBER(moment("12:30"), NOON - 30 * MINUTE);
    CHECK_NUMBER(moment("22:00"), NOON - 15 * HOUR);
    CHECK_NUMBER(moment("today"), NOON - 13 * HOUR);
    CHECK_NUMBER(moment("yesterday"), NOON - 37 * HOUR);
}

TEST(a_date_is_local_unless_it_ends_in_z)
{
    CHECK_NUMBER(moment("2026-03-01"), NOON - 13 * HOUR);
    CHECK_NUMBER(moment("2026-03-01 13:00"), NOON);
    CHECK_NUMBER(moment("2026-03-01T12:00:05.120Z"), NOON + 5120);
}

TEST(anything_else_is_refused)
{
    const char *texts[] = {"", "15", "15x", "25:00", "2026-02-30", "2026-03-01 noon", "-5m"};

    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        CHECK_NUMBER(moment(texts[i]), -1);
    }
}
