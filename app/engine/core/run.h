/* Runs lines of the grammar. */
#ifndef ENGINE_CORE_RUN_H
#define ENGINE_CORE_RUN_H

#include "engine/core/request.h"
#include "language/command.h"

/* Parses the request's line, checks its right and starts it. The caller keeps its own hold. */
void run_request(struct request *request);

/* Runs a line for the engine itself, as for a rule. `ended` may be NULL. It is called exactly once,
 * which may be before this returns, and at the latest before the engine is closed. */
void run_line(struct engine *engine, const struct origin *origin, const char *line,
              request_ended *ended, void *subject);

#endif
