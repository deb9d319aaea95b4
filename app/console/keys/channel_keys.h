/* What keys do to patched channels: colour, aim and palettes. */
#ifndef CONSOLE_KEYS_CHANNEL_KEYS_H
#define CONSOLE_KEYS_CHANNEL_KEYS_H

#include "console/views/view.h"

/* False for an action that is not about these. */
bool channel_keys_act(struct view *view, enum action action);

/* Those that suit the channel under the cursor. */
void channel_keys_hint(struct view *view, struct buffer *hints);

#endif
