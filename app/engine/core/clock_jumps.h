/* Clients are told times on the wall clock, and work out ages and countdowns from them. When that
 * clock is set, those times are moved with it, so that every duration stays true. */
#ifndef ENGINE_CORE_CLOCK_JUMPS_H
#define ENGINE_CORE_CLOCK_JUMPS_H

#include "engine/core/engine.h"

/* Gives the notice `clock_set` if the clock has been. Call it on waking, before any time is read.
 */
void clock_jumps_follow(struct engine *engine);

#endif
