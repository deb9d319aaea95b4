/* The times, days and calendars of a trigger. Private to this folder. */
#ifndef LANGUAGE_TRIGGER_TIME_H
#define LANGUAGE_TRIGGER_TIME_H

#include "base/strings.h"
#include "language/trigger.h"

/* Whether the words have a time by the clock, even a malformed one, or are all weekdays. */
bool trigger_time_is_certain(const struct strings *words);

/* Whether they start as a time does. They are one only if they say nothing about a point, since a
 * label can be "Dusk" or "Holidays". */
bool trigger_time_is_possible(const struct strings *words, const struct almanac *almanac);

bool trigger_time_parse(const struct strings *words, enum trigger_use use,
                        const struct almanac *almanac, struct trigger *trigger,
                        struct error *error);

#endif
