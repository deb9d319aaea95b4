/* What a schedule's value is at each time. It knows values only as text. */
#ifndef LANGUAGE_TIMETABLE_H
#define LANGUAGE_TIMETABLE_H

#include "language/period.h"

/* Where periods overlap, the last one gives the value. */
struct timetable {
    struct periods periods;
    struct periods exceptions;
    struct strings values; /* one for each period, and then the one for all other times */
    int64_t lead_ms;
    int64_t lag_ms;
};

struct timetable_step {
    int64_t time_ms;
    const char *value; /* the timetable's */
};

/* The first step is the value at a window's start. Each other one is a change. */
struct timetable_steps {
    struct timetable_step *items;
    size_t count;
};

/* Adds "PERIOD [at VALUE]". `value` is for one that has none of its own. */
bool timetable_add_period(struct timetable *timetable, const char *text, const char *value,
                          const struct almanac *almanac, struct error *error);

bool timetable_add_exception(struct timetable *timetable, const char *text,
                             const struct almanac *almanac, struct error *error);

/* Call it once, after the last period. */
void timetable_finish(struct timetable *timetable, const char *value_otherwise);

void timetable_free(struct timetable *timetable);

bool timetable_is_awaited(const struct timetable *timetable, const struct almanac *almanac);

/* With the changes after the window's start and no later than its end. The caller frees `items`. */
struct timetable_steps timetable_steps_in(const struct timetable *timetable,
                                          const struct almanac *almanac, struct interval window);

/* The value at this time, and its next change, which is at PERIOD_NEVER if none is in sight. */
const char *timetable_value_at(const struct timetable *timetable, const struct almanac *almanac,
                               int64_t wall_ms, struct timetable_step *next);

#endif
