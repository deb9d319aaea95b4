/* The only writes that follow from connecting: the last commanded values, where those are kept. */
#ifndef ENGINE_OUTPUT_RESTORE_H
#define ENGINE_OUTPUT_RESTORE_H

#include "engine/engine.h"

/* For a device that has just come online. */
void restore_device(struct engine *engine, struct device *device);

/* Whether that was the point's last change. It is state from before, and so fires no rule. */
bool restore_is_author(const struct engine *engine, const struct point *point);

#endif
