/* What a move of a cue list comes to: the value for each point. This changes no output. */
#ifndef ENGINE_SHOW_CUE_LEVELS_H
#define ENGINE_SHOW_CUE_LEVELS_H

#include "engine/show/player.h"

/* Each of these fills an empty map. */

/* `unfit` is as for stored_to_map. */
void cue_levels_of_move(const struct player *player, struct move move, struct value_map *map,
                        struct stored_unfit *unfit);

/* For `goto 0`: a 0 for each lamp and switch that the list has brought in. */
void cue_levels_taken_out(const struct player *player, struct value_map *map);

/* All that the player's list has built up where it stands, less the points that have been set to
 * something else since. */
void cue_levels_in_force(const struct player *player, struct value_map *map);

#endif
