/* The two clocks: a steady one for delays, and the wall clock for what people read. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <stdint.h>

enum {
    CLOCK_DAY_SECONDS = 86400
};

uint64_t clock_steady_us(void);
uint64_t clock_steady_ms(void);

/* Milliseconds since 1970. */
int64_t clock_wall_ms(void);

/* Minutes since 1970 by the local clock, which jumps when summer time starts and ends. */
int64_t clock_local_minute(int64_t wall_ms);

/* A day is a date, counted from 1 January 1970. This is the one that the local clock shows. */
int32_t clock_local_day(int64_t wall_ms);

/* When the local clock first shows this many seconds after that day's midnight. A time that summer
 * time skips comes as the clock jumps. */
int64_t clock_wall_ms_at(int32_t day, int32_t seconds);

struct clock_text {
    char text[40];
};

/* "2026-03-01T21:00:05.120Z" */
struct clock_text clock_format_iso(int64_t wall_ms);

/* In local time, by a strftime format. */
__attribute__((format(strftime, 2, 0))) struct clock_text clock_format_local(int64_t wall_ms,
                                                                             const char *format);

#endif
