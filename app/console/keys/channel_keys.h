/* What keys do to patched channels: colour, aim and palettes. */
#ifndef CONSOLE_KEYS_CHANNEL_KEYS_H
#define CONSOLE_KEYS_CHANNEL_KEYS_H

#include "console/views/view.h"
#include "model/channel.h"

/* False for an action that is not about these. */
bool channel_keys_act(struct view *view, enum action action);

/* Those that suit the channel under the cursor. */
void channel_keys_hint(struct view *view, struct buffer *hints);

/* Appends "1 thru 8 + 12". False when any point is no channel. */
bool channel_keys_print(struct buffer *out, const struct selection *points);

/* Whether any of the points is a channel with attributes of that family. */
bool channel_keys_have(const struct site *site, const struct selection *points,
                       enum attribute_family family);

#endif
