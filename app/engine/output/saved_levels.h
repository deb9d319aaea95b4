/* Keeps the master, the blackout, parks and the levels behind them through a restart, in desk.ini,
 * and while a device declares its points anew. Each point gets its own back when it is declared. */
#ifndef ENGINE_OUTPUT_SAVED_LEVELS_H
#define ENGINE_OUTPUT_SAVED_LEVELS_H

#include "engine/core/notices.h"

extern const struct listener saved_levels_listener;

/* Forgets the parks of points that the site does not have now. */
void saved_levels_forget_parks(struct engine *engine);

#endif
