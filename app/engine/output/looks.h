/* Highlight, channel check and remainder dim. Each belongs to the connection that asked for it,
 * and ends with that. The levels behind it are never touched, so ending it restores them. */
#ifndef ENGINE_OUTPUT_LOOKS_H
#define ENGINE_OUTPUT_LOOKS_H

#include "engine/desk/parts.h"

desk_verb looks_highlight;
desk_verb looks_check;
desk_verb looks_dim_remainder;
desk_verb looks_release;

/* Ends the looks of one connection, or all for NULL. */
void looks_end(struct desk *desk, const struct connection *holder);

/* Lets go of every pointer into a device, and finds all the points again. */
void looks_unresolve(struct desk *desk, const struct device *device);
void looks_resolve(struct desk *desk);

#endif
