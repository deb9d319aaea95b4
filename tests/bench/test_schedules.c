/* The agenda's speed, and its sun times beside PyEphem's. */
#include "base/buffer.h"
#include "bench/measure.h"

#include <stdlib.h>

enum {
    SCHEDULES = 200
};

TEST(a_year_of_many_schedules)
{
    struct buffer site = {0};

    for (int i = 1; i <= SCHEDULES; i++) {
        buffer_print(&site,
                     "[schedule s%d]\ntarget = rack.relay.%d\nduring = sunset-%dm to 23:30\n"
                     "during = 06:00 to sunrise mon-fri\nexcept = holidays\n",
                     i, i, i);
    }
    site_write("[site]\nlatitude = 51.48\nlongitude = -0.12\ntimezone = Europe/London\n"
               "[calendar holidays]\ndates = 24-dec to 2-jan, 2027-03-26\n%s",
               buffer_text(&site));
    buffer_free(&site);

    const double start_ms = measure_now_ms();
    const long rows =
        strtol(boardop_ok("agenda --from 2027-01-01 --days 365 --json | wc -l"), NULL, 10);
    const double taken_ms = measure_now_ms() - start_ms;

    CHECK(rows > SCHEDULES * 700L);
    measure_report("A year's agenda for 200 schedules", sandbox_text("%.0f ms", taken_ms),
                   sandbox_text("%ld rows of JSON", rows), "under 1 s", taken_ms < 1000);
}

TEST(sun_times_between_60_south_and_60_north)
{
    const double seconds =
        strtod(shell_ok("/usr/bin/python3 " HARNESS_SOURCE_DIR "/tests/bench/sun_times.py"), NULL);

    measure_report("Sun times: most by which they differ", sandbox_text("%.0f s", seconds),
                   "PyEphem; 9 places, 365 days", "within 60 s", seconds <= 60);
}
