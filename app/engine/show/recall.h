/* Between the outputs and stored values, both ways: what scenes and cues have in common. */
#ifndef ENGINE_SHOW_RECALL_H
#define ENGINE_SHOW_RECALL_H

#include "engine/output/fader.h"
#include "engine/show/show.h"

/* A new list: `before`, which may be NULL, with the wanted values of the outputs among the named
 * points. With none named it takes every switch, level and LED that is not locked, or only those
 * with `flag` if that is not 0. NULL, with the request refused, when that stores nothing. */
struct stored_values *recall_capture(struct request *request, struct show *show,
                                     const struct stored_values *before,
                                     const struct selection *named, enum point_flag flag);

/* The same with the points that `before` holds, when none are named. */
struct stored_values *recall_update(struct request *request, struct show *show,
                                    const struct stored_values *before,
                                    const struct selection *named);

/* Writes as much of the map as the guards allow, and names what it skipped, with `unfit`. False
 * when nothing was done, because the request must first be confirmed. */
bool recall_apply(struct request *request, const struct value_map *map,
                  const struct stored_unfit *unfit, struct fade_times times);

#endif
