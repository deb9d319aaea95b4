#include "base/clock.h"

#include <stdio.h>
#include <time.h>

static int64_t microseconds_of(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

uint64_t clock_steady_us(void)
{
    return (uint64_t)microseconds_of(CLOCK_MONOTONIC);
}

uint64_t clock_steady_ms(void)
{
    return clock_steady_us() / 1000;
}

int64_t clock_wall_ms(void)
{
    return microseconds_of(CLOCK_REALTIME) / 1000;
}

/* Seconds since 1970: what the local clock shows at this universal time. */
static int64_t local_of(int64_t universal)
{
    const time_t seconds = (time_t)universal;
    struct tm parts = {0};

    localtime_r(&seconds, &parts);
    return universal + parts.tm_gmtoff;
}

int64_t clock_local_minute(int64_t wall_ms)
{
    return local_of(wall_ms / 1000) / 60;
}

int32_t clock_local_day(int64_t wall_ms)
{
    const int64_t local = local_of(wall_ms / 1000);

    return (int32_t)(local / CLOCK_DAY_SECONDS - (local % CLOCK_DAY_SECONDS < 0));
}

/* mktime would do, but its choice of a repeated hour depends on the call before. */
int64_t clock_wall_ms_at(int32_t day, int32_t seconds)
{
    const int64_t local = (int64_t)day * CLOCK_DAY_SECONDS + seconds;
    const int64_t day_before = local - CLOCK_DAY_SECONDS;
    int64_t by_old_offset = local - (local_of(day_before) - day_before);
    int64_t by_new_offset = by_old_offset - (local_of(by_old_offset) - local);

    if (by_new_offset == by_old_offset || local_of(by_new_offset) == local) {
        return by_new_offset * 1000;
    }

    /* The time is skipped, and the jump lies between the two. */
    while (by_old_offset - by_new_offset > 1) {
        const int64_t middle = (by_old_offset + by_new_offset) / 2;

        *(local_of(middle) < local ? &by_new_offset : &by_old_offset) = middle;
    }
    return by_old_offset * 1000;
}

struct clock_text clock_format_iso(int64_t wall_ms)
{
    const time_t seconds = (time_t)(wall_ms / 1000);
    struct clock_text stamp = {""};
    struct tm parts = {0};

    gmtime_r(&seconds, &parts);

    const size_t length = strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%S", &parts);

    snprintf(stamp.text + length, sizeof stamp.text - length, ".%03dZ", (int)(wall_ms % 1000));
    return stamp;
}

struct clock_text clock_format_local(int64_t wall_ms, const char *format)
{
    const time_t seconds = (time_t)(wall_ms / 1000);
    struct clock_text stamp = {""};
    struct tm parts = {0};

    localtime_r(&seconds, &parts);
    if (strftime(stamp.text, sizeof stamp.text, format, &parts) == 0) {
        stamp.text[0] = '\0';
    }
    return stamp;
}
