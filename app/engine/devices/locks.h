/* The locks that operators put on points. They are kept in the state folder. */
#ifndef ENGINE_DEVICES_LOCKS_H
#define ENGINE_DEVICES_LOCKS_H

#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "model/selection.h"

/* NULL when the file cannot be read: going on without it would lift every lock in silence. */
struct locks *locks_open(struct engine *engine, struct error *error);

extern const struct listener locks_listener;

/* Locks the points for so many seconds, or for 0 with no end. A NULL reason unlocks them.
 * That holds at once, and the request ends
 * when it is on the disk, or fails. The site file's own locks are not affected. */
void locks_set(struct request *request, const struct selection *points, const char *reason,
               double seconds);

/* When a point's lock ends, on the wall clock. 0 when it has no lock, or one with no end. */
int64_t locks_end_of(const struct engine *engine, struct span point);

/* Marks the device's locked points. */
void locks_apply(const struct engine *engine, const struct device *device);

/* Gives one point its flag and reason, or takes them away for NULL. */
void locks_mark(struct point *point, const char *reason);

#endif
