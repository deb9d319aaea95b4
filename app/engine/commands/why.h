/* The parts of the answer to `why`. Each is JSON, and each of its items has a `text` for people.
 * The caller releases what these return. */
#ifndef ENGINE_COMMANDS_WHY_H
#define ENGINE_COMMANDS_WHY_H

#include "engine/core/engine.h"
#include "model/selection.h"

#include <jansson.h>

#define WHY_TIME_FORMAT "%a %d %b %H:%M:%S"

/* The layers that cover an output, the highest first; one of them has `decides`. An input has only
 * the layer "device". */
json_t *why_layers(const struct engine *engine, struct span point);

/* What is going to change it, the soonest first. */
json_t *why_next(const struct engine *engine, struct span point);

/* All that names it, in the site file and the show. */
json_t *why_named_by(const struct engine *engine, struct span point);

/* What the site file's `note` keys say of it. */
json_t *why_notes(const struct engine *engine, struct span point);

#endif
