/* Runs a rule's lines, each after the one before has ended. Those with a `wait` among them are
 * owed, and so go on after a restart. A line that is over a minute late only switches off. */
#ifndef ENGINE_OUTPUT_OWED_LINES_H
#define ENGINE_OUTPUT_OWED_LINES_H

#include "engine/output/owed.h"

extern const struct listener owed_lines_listener;

void owed_lines_start(struct engine *engine, const char *source, const struct strings *lines);

/* Owes one line after so many seconds, and takes that back. */
void owed_lines_later(struct engine *engine, const char *source, const char *line, double seconds);
void owed_lines_forget(struct engine *engine, const char *source);

/* Drops the runs of this source that are in a `wait`, and returns how many others it has. */
size_t owed_lines_drop_waiting(struct engine *engine, const char *source);

/* Drops all its runs, logs the line that each had come to, and raises an alarm for an off. */
void owed_lines_cancel(struct engine *engine, const char *source);

/* After a site file has been put in force. A run whose lines are no longer the last of those that
 * `lines_of` gives for its source, which may be NULL, goes on only to switch off. */
void owed_lines_review(struct engine *engine,
                       const struct strings *(*lines_of)(struct engine *engine,
                                                         const char *source));

/* Whether lines that fell due before the engine started have yet to run. */
bool owed_lines_are_catching_up(const struct engine *engine);

#endif
