/* The one timer for all that acts by the wall clock, and the judge of whether that clock is wrong.
 * Private to this folder. */
#ifndef ENGINE_AUTOMATION_TIMEKEEPER_H
#define ENGINE_AUTOMATION_TIMEKEEPER_H

#include "engine/automation/kind.h"

/* Has each `tick` called soon, to work its times out afresh. */
void timekeeper_replan(struct engine *engine);

/* Whether the clock is earlier than it is known to have been. */
bool timekeeper_is_clock_wrong(const struct engine *engine);

/* Takes the clock as right, whatever the audit log says. */
void timekeeper_trust_clock(struct engine *engine);

/* For the notices of the same names. */
void timekeeper_on_open(struct engine *engine);
void timekeeper_on_saving_desk(struct engine *engine, struct buffer *content);
void timekeeper_on_close(struct engine *engine);

#endif
