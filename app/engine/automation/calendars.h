/* Keeps the engine's almanac up to date: each calendar's file is read again when it changes, off
 * the loop. One that vanishes or breaks raises an alarm, and its last good version stays in force,
 * from a copy in the state folder. */
#ifndef ENGINE_AUTOMATION_CALENDARS_H
#define ENGINE_AUTOMATION_CALENDARS_H

#include "engine/automation/kind.h"

/* Puts the place and calendars of a sound file in force, or none for NULL. */
void calendars_configure(struct engine *engine, const struct site_file *file);

/* Looks at the files at once. Call it when the clock has been set. */
void calendars_follow_clock(struct engine *engine);

/* Fails unless the events of these days are at hand. */
bool calendars_check_days(const struct engine *engine, struct interval days, struct error *error);

#endif
