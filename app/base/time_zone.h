/* The time zone of the process, from the system's list. */
#ifndef BASE_TIME_ZONE_H
#define BASE_TIME_ZONE_H

#include "base/error.h"

/* Whether the system has a zone of this name, such as "Europe/London". */
bool time_zone_check(const char *name, struct error *error);

/* From now on local time is that of this zone, here and in child processes. NULL goes back to the
 * zone that the process was started in. */
void time_zone_use(const char *name);

/* The same for a name that has not been checked: one that this system lacks counts as NULL. */
void time_zone_try(const char *name);

#endif
