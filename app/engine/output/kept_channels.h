/* What channels keep through a change of the patch, and through a restart.
 *
 * Each fixture that is awake has an entry under its number: its signature, the base of each part,
 * and after a bar the note of its addresses. Only a fixture of the same signature takes it up. */
#ifndef ENGINE_OUTPUT_KEPT_CHANNELS_H
#define ENGINE_OUTPUT_KEPT_CHANNELS_H

#include "engine/output/channels.h"

/* It stands for the profile, the mode and the address. */
uint32_t kept_channels_signature(const struct channel_plan *plan);

/* See channel_addresses.h. The caller frees it. */
char *kept_channels_note(const struct channel *channel);

void kept_channels_add(const struct channels *channels, struct settings *entries);

/* Gives a new channel the levels of an entry's value, or for NULL its home values. */
void kept_channels_take(struct channel *channel, const char *at);

/* Empties `channels->kept`. The addresses of what no channel has taken up go to `channels->left`.
 */
void kept_channels_leave(struct engine *engine);

/* The attributes that were fading when the patch began to change. */
struct lifted_parts {
    struct lifted_part *items;
    size_t count;
};

struct lifted_parts kept_channels_lift_fades(const struct channels *channels);

/* Frees them. */
void kept_channels_put_fades_back(struct engine *engine, struct lifted_parts lifted);

/* The section of desk.ini. */
void kept_channels_read(struct engine *engine);
void kept_channels_write(struct engine *engine, struct buffer *content);

#endif
