/* The times of day and weekdays of a trigger. Private to this folder. */
#ifndef LANGUAGE_TRIGGER_TIME_H
#define LANGUAGE_TRIGGER_TIME_H

#include "base/strings.h"
#include "language/trigger.h"

/* Whether the words are meant as a time, rightly written or not. */
bool schedule_is_meant(const struct strings *words);

bool schedule_parse(const struct strings *words, struct trigger *trigger, struct error *error);

#endif
