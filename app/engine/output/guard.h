/* The guards that every source of commands passes. They cover the points that a command names, and
 * those that are tied to them.
 *
 * Send in the same turn of the loop as the check: the points are then pending, which is what keeps
 * a racing command from passing the same interlock. See also evidence.h and dead_time.h. */
#ifndef ENGINE_OUTPUT_GUARD_H
#define ENGINE_OUTPUT_GUARD_H

#include "engine/core/request.h"

/* The few guards that the engine's own writes are let off. Nothing is let off an interlock. */
enum guard_waiver {
    WAIVE_CONFIRMATION = 1 << 0, /* it was given earlier */
    WAIVE_LOCKS = 1 << 1, /* a lock that was put on during a pulse must not keep the load on */
    WAIVE_WRITE_ONLY_LOCKS = 1 << 2, /* such a point is held as it is only by restoring it */
};

/* Whether the device is online, no point is locked or needs confirmation, and every interlock
 * holds. `all` is the whole command that the assignment is a part of, or NULL. */
bool guard_allows(const struct engine *engine, const struct assignment *assignment,
                  const struct assignments *all, unsigned waivers, struct error *error);

/* Fails, naming who holds it, when a point or one that is tied to it is overridden. */
bool guard_overrides(struct span span, struct error *error);

/* The following refuse the request when they fail, with a question where confirmation would do. */

bool guard_online(struct request *request, const struct device *device);
bool guard_write(struct request *request, const struct assignments *assignments, unsigned waivers);

/* For an action that may change these points in any way, so none may be interlocked or parked. */
bool guard_action(struct request *request, const char *action, const struct selection *points);

/* Confirmation alone, for a master or a delayed cue that may change these points. */
bool guard_confirm(struct request *request, const struct selection *points);

#endif
