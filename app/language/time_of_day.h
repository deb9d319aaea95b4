/* A time of day: 7:30, 07:30:15, or dawn, sunrise, sunset or dusk with an offset, as in sunset-15m.
 *
 * Days are those of base/clock.h, in the time zone of the process. */
#ifndef LANGUAGE_TIME_OF_DAY_H
#define LANGUAGE_TIME_OF_DAY_H

#include "base/error.h"
#include "language/sun.h"

struct time_of_day {
    bool follows_sun;
    enum sun_event event;
    int32_t seconds; /* since midnight, or after the event */
};

/* Whether the word starts as a time of day does, even if it is malformed. */
bool time_of_day_is_meant(const char *word);

bool time_of_day_parse(const char *text, struct time_of_day *time, struct error *error);

/* Fails for a time of the sun's while the place is not known. */
bool time_of_day_check_place(const struct time_of_day *time, const struct place *place,
                             struct error *error);

/* Its time on one day. Where the sun does not cross, that is as sun_time gives it, with no offset.
 */
enum sun_course time_of_day_on(const struct time_of_day *time, const struct place *place,
                               int32_t day, int64_t *wall_ms);

#endif
