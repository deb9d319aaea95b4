/* The report's table of points for each device. Private to this folder. */
#ifndef ENGINE_COMMANDS_REPORT_POINTS_H
#define ENGINE_COMMANDS_REPORT_POINTS_H

#include "base/buffer.h"
#include "engine/core/engine.h"

#include <jansson.h>

/* `automations` is an array of the rows of `rule list`. */
void report_points_print(struct buffer *out, const struct engine *engine,
                         const json_t *automations);

#endif
