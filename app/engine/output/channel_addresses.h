/* The addresses that channels have rendered to, and putting out those that a channel leaves.
 *
 * They are noted as text, in words such as "net.dmx.1/101-104=0": some points, and the value at
 * which they are dark. So a note outlasts a restart, an edit of the show and a device's absence. */
#ifndef ENGINE_OUTPUT_CHANNEL_ADDRESSES_H
#define ENGINE_OUTPUT_CHANNEL_ADDRESSES_H

#include "engine/core/request.h"
#include "engine/output/channels.h"

/* Appends the channel's note. */
void channel_addresses_print(struct buffer *note, const struct channel *channel);

/* Marks the points of a note as rendered again. */
void channel_addresses_claim(const struct site *site, const char *note);

/* Adds those of a note's points that may not be dark. */
void channel_addresses_select_lit(const struct site *site, const char *note,
                                  struct selection *points);

/* Owes the points of `channels->left` their dark values. Those that do not exist yet stay there.
 * The request, which may be NULL, is told, and its "yes" counts for points that need confirmation.
 */
void channel_addresses_put_out(struct engine *engine, struct request *request);

#endif
