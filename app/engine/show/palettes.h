/* References to palettes, which scenes and cues store as "chan.pan.9 = palette NAME".
 *
 * An attribute's value has three decimals. One that came from a palette carries that palette's
 * number in the decimals beyond, far below what any mix can see. So the reference goes wherever the
 * value goes, through fades, tracking and undo, and is lost as soon as another value is set. */
#ifndef ENGINE_SHOW_PALETTES_H
#define ENGINE_SHOW_PALETTES_H

#include "engine/core/notices.h"

#define PALETTE_PREFIX "palette "

extern const struct listener palettes_listener;

/* The palette that a stored value's text names, or NULL. */
const char *palettes_name_in(const char *text);

/* The palette's value for a point of the engine's site, with the reference. False for none. */
bool palettes_look_up(const struct group *group, uint32_t index, const char *name, double *value);

/* The palette that this value of these points came from, and still has it; or NULL. */
const char *palettes_source_of(struct span points, double value);

#endif
