/* One run of a program that the site file names. No shell comes between, and nothing waits for it.
 */
#ifndef ENGINE_NOTIFY_PROGRAM_H
#define ENGINE_NOTIFY_PROGRAM_H

#include "base/buffer.h"
#include "engine/core/engine.h"

/* Called once, and never from program_start. `failure` is NULL for the exit status 0, and otherwise
 * follows the program's name: "exited with status 7: no route to host". */
typedef void program_ended(void *subject, const char *failure);

struct program;

/* Splits the line into words; the first is looked for on the PATH unless it has a slash. It runs in
 * the site file's folder, and when its time is up it is killed with all that it has started. The
 * result is valid until `ended` is called. */
struct program *program_start(struct engine *engine, const char *line, double seconds,
                              const struct buffer *input, program_ended *ended, void *subject);

/* Lets it run on for a moment at most, and does not call `ended`. */
void program_abandon(struct program *program);

/* The same, but `ended` is called. */
void program_hurry(struct program *program);

#endif
