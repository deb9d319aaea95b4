/* The times of day and weekdays of a trigger. Private to this folder. */
#ifndef LANGUAGE_TRIGGER_TIME_H
#define LANGUAGE_TRIGGER_TIME_H

#include "base/strings.h"
#include "language/trigger.h"

/* Whether the words look like a time or weekdays, even if they are malformed. */
bool trigger_time_is_meant(const struct strings *words);

bool trigger_time_parse(const struct strings *words, struct trigger *trigger, struct error *error);

#endif
