/* Overrides: a layer that holds any output at a value, through restarts and changes at the device.
 *
 * Each point's override is an entry of what is owed. What is wanted of the point meanwhile is noted
 * there, and delivered, however late, when the override ends. */
#ifndef ENGINE_OUTPUT_OVERRIDES_H
#define ENGINE_OUTPUT_OVERRIDES_H

#include "engine/core/notices.h"
#include "engine/core/request.h"

extern const struct listener overrides_listener;

/* Guarded like any write. It lasts for so many seconds, or for 0 until it is ended. */
void overrides_start(struct request *request, const struct assignments *values, double seconds);

/* Passes over points that are not overridden. */
void overrides_end(struct request *request, const struct selection *points);

#endif
