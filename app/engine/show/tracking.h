/* Tracking: a point keeps its value from cue to cue, until a cue changes it. */
#ifndef ENGINE_SHOW_TRACKING_H
#define ENGINE_SHOW_TRACKING_H

#include "engine/show/show.h"

/* Adds all that the list's first `count` cues build up, for points that the map has no value for.
 * `mark` is as for stored_fill_map. */
void tracking_build_up(const struct cue_list *list, size_t count, const struct site *site,
                       struct value_map *map, uint64_t mark);

/* Gives the cue these values, and takes them over. Each change runs on through the later cues that
 * only repeat the old value; or with `is_cue_only` the next cue puts the old value back. Returns
 * how many later cues were rewritten. */
size_t tracking_store(struct show *show, const struct site *site, struct cue_list *list,
                      struct cue *cue, struct stored_values *values, bool is_cue_only);

#endif
