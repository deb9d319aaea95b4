/* Submasters as they run: an overlay for each one in the show, and its level. They follow the
 * show's edits by themselves. */
#ifndef ENGINE_SHOW_SUBMASTERS_H
#define ENGINE_SHOW_SUBMASTERS_H

#include "engine/core/notices.h"
#include "engine/core/request.h"

extern const struct listener submasters_listener;

/* Both are for a submaster that the show has. Its level is the one that it has, or is fading to. */
void submasters_move(struct request *request, const char *name, uint8_t level, double seconds);
uint8_t submasters_level(const struct engine *engine, const char *name);

#endif
