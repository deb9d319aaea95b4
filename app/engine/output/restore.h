/* Writes the last commanded values, where those are kept, when a device comes online. */
#ifndef ENGINE_OUTPUT_RESTORE_H
#define ENGINE_OUTPUT_RESTORE_H

#include "engine/core/notices.h"

extern const struct listener restore_listener;

/* Whether that was the point's last change. It is state from before, and so fires no rule. */
bool restore_is_author(const struct engine *engine, const struct point *point);

#endif
