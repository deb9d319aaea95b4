/* The guards that every source of commands passes. Each refuses the request when it fails.
 * They cover the points that it names, and those that are tied to them.
 *
 * Send in the same turn of the loop as the check: the points are then pending, which is what keeps
 * a racing command from passing the same interlock. */
#ifndef ENGINE_OUTPUT_GUARD_H
#define ENGINE_OUTPUT_GUARD_H

#include "engine/core/request.h"
#include "model/selection.h"

bool guard_online(struct request *request, const struct device *device);

/* Every device is online, no point is locked, every interlock holds, and any point that asks for
 * confirmation has it. */
bool guard_write(struct request *request, const struct assignments *assignments);

/* The same for an action that may change these points in any way, so none may be interlocked or
 * parked. */
bool guard_action(struct request *request, const char *action, const struct selection *points);

/* guard_write for one of several assignments, without confirmation and without refusing anything:
 * for a scene that applies what it can. `all` may be NULL when the assignment stands alone. */
bool guard_allows(const struct engine *engine, const struct assignment *assignment,
                  const struct assignments *all, struct error *error);

/* The part of guard_allows that concerns interlocks. */
bool guard_interlocks_allow(const struct engine *engine, const struct assignment *assignment,
                            const struct assignments *all, struct error *error);

#endif
