/* A period: times of day, days, or both.
 *
 *     sunset-15m to 23:30        22:00-06:00 mon-fri        07:30 sat, sun
 *     weekends oct-mar           bookings                   08:00 to 12:00 sun, holidays
 *
 * Days are those of dates.h, and calendars. A comma between them means "or", and a space "and",
 * except between weekdays or between dates. What runs past midnight belongs to the day on which it
 * starts. Times are milliseconds on the wall clock. */
#ifndef LANGUAGE_PERIOD_H
#define LANGUAGE_PERIOD_H

#include "language/almanac.h"
#include "language/time_of_day.h"

#define PERIOD_NEVER INT64_MAX

/* How far ahead anything is looked for. */
#define PERIOD_HORIZON_MS (INT64_C(370) * 86400000)

/* With offsets from the sun, this many days before and after can have a part in a day. */
enum {
    PERIOD_DAYS_BEFORE = 2,
    PERIOD_DAYS_AFTER = 1,
};

enum period_form {
    PERIOD_WHOLE_DAYS,
    PERIOD_INSTANT, /* one time of day, in `from` */
    PERIOD_HOURS,
};

/* Days with commas between them. */
struct day_list {
    struct dates dates;
    struct strings calendars;
};

struct period {
    enum period_form form;
    struct time_of_day from;
    struct time_of_day until;
    struct day_list *lists; /* each must hold */
    size_t list_count;
};

struct periods {
    struct period *items;
    size_t count;
};

/* Whether a period can start with this word, or it has a meaning of its own within one. */
bool period_knows_word(const char *word, const struct almanac *almanac);

/* Release the period whether or not this succeeds. It keeps the names of its calendars, so any
 * almanac will do afterwards. */
bool period_parse(const char *text, const struct almanac *almanac, struct period *period,
                  struct error *error);
void period_free(struct period *period);

/* Whether it names a calendar whose file has yet to be read. */
bool period_is_awaited(const struct period *period, const struct almanac *almanac);

/* Adds what it covers on account of one day, in order. An instant has no length. */
void period_cover_day(const struct period *period, const struct almanac *almanac, int32_t day,
                      struct intervals *cover);

/* Makes `cover` all that it covers in the window, and some beyond, less the exceptions, which may
 * be NULL. An excepted day takes out what starts on that day. */
void period_cover(const struct period *period, const struct periods *exceptions,
                  const struct almanac *almanac, struct interval window, struct intervals *cover);

bool period_holds(const struct period *period, const struct almanac *almanac, int64_t wall_ms);

enum period_edge {
    PERIOD_START = 1 << 0,
    PERIOD_END = 1 << 1,
};

/* The first of these edges after the window's start and no later than its end, or PERIOD_NEVER. */
int64_t period_next_edge(const struct period *period, const struct almanac *almanac, unsigned edges,
                         struct interval window);

#endif
