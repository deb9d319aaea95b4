/* The levels that the sources of a universe give together. */
#ifndef UNIVERSES_MERGE_H
#define UNIVERSES_MERGE_H

#include "universes/input.h"

/* Whether any source that counts has sent levels. */
bool merge_has_levels(const struct universe_input *input);

/* A source that counts and has a higher priority than this in some channel, or NULL. */
const struct input_source *merge_find_above(const struct universe_input *input, int priority);

/* Publishes the universe's `dmxin` points: stale with no source, and unknown where none of the
 * sources gives a level. */
void merge_publish(bop_device *device, const struct universe *universe, enum bop_evidence evidence);

#endif
