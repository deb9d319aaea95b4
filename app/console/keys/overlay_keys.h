/* What keys do to submasters and effects, in Live. Each comes down to a line of the grammar. */
#ifndef CONSOLE_KEYS_OVERLAY_KEYS_H
#define CONSOLE_KEYS_OVERLAY_KEYS_H

#include "console/views/view.h"
#include "model/desk.h"

/* `chosen` is the submaster that the keys move, or NULL. False for any other action. */
bool overlay_keys_act(struct view *view, const struct overlay_summary *chosen, enum action action);

#endif
