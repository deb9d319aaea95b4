/* Overrides: a layer that holds any output at a value, through restarts and changes at the device.
 *
 * Each point's override is an entry of what is owed. What is wanted of the point meanwhile is noted
 * there, and delivered, however late, when the override ends. */
#ifndef ENGINE_OUTPUT_OVERRIDES_H
#define ENGINE_OUTPUT_OVERRIDES_H

#include "engine/core/notices.h"
#include "engine/core/request.h"

extern const struct listener overrides_listener;

/* With neither member an override lasts until it is ended. */
struct override_end {
    double seconds;   /* from now, whatever the clock is set to */
    int64_t until_ms; /* when the wall clock shows this */
};

/* Guarded like any write. */
void overrides_start(struct request *request, const struct assignments *values,
                     struct override_end end);

/* Passes over points that are not overridden. */
void overrides_end(struct request *request, const struct selection *points);

#endif
