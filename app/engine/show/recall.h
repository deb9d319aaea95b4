/* Between the rig and stored values, both ways: what scenes and cues have in common. */
#ifndef ENGINE_SHOW_RECALL_H
#define ENGINE_SHOW_RECALL_H

#include "engine/output/fader.h"
#include "engine/show/stored_values.h"

/* Stores the present values of the outputs among the named points. With none named it takes every
 * switch, level and LED that is not locked, or only those with `flag` if that is not 0. False,
 * with the request refused, when that stores nothing. */
bool recall_capture(struct desk *desk, struct request *request, const struct selection *named,
                    enum point_flag flag, struct stored_values *values);

/* Applies as much of a plan as the guards allow, and names what it missed, with `unfit`. False
 * when nothing was done, because the request must first be confirmed. */
bool recall_apply(struct desk *desk, struct request *request, const struct value_map *plan,
                  const struct stored_values *unfit, struct fade_times times);

#endif
