/* Rendering: from the mixed levels of channels to the bytes of their addresses.
 *
 * Those bytes become the base of the addresses, so a lock, park or override there still holds. The
 * master has been applied by then, and so passes over points with POINT_RENDERED.
 *
 * A layer that changes attributes in each frame calls render_put for them, and then render_step. */
#ifndef ENGINE_OUTPUT_RENDER_H
#define ENGINE_OUTPUT_RENDER_H

#include "engine/output/channels.h"
#include "engine/output/mixer.h"

/* Notes an attribute's mixed level. A fixture that has had no command yet, or whose universe has
 * been released, stays silent unless `wakes` is set. False when it stays silent. */
bool render_put(struct channel_part *part, uint16_t level, bool wakes);

/* Sends what has been put as a command. The request is held until the devices have answered, and
 * fails if the guards keep the slots of these attributes as they are. */
void render_flush(struct request *request, const struct assignments *attributes,
                  enum flush_cause cause);

/* Sends what has been put as the frame of a fade that was due at this time. */
void render_step(struct engine *engine, uint64_t frame_us);

/* Adds the values that attributes' values come to at their addresses, as far as the guards care.
 * Fails when the site lacks an address. */
bool render_reach(const struct engine *engine, const struct assignment *assignment,
                  struct assignments *reached, struct error *error);

/* Brings the levels that `resume` sends to released addresses up to date with their channels. */
void render_prepare_resume(struct engine *engine);

/* --- For channels.c --- */

void render_open(struct engine *engine);
void render_close(struct engine *engine);

/* Mixes its attributes anew, and sends nothing. */
void render_mix_quietly(struct engine *engine, struct channel *channel);

/* The channel has found its addresses, which are taken to have what it last sent. */
void render_resume(struct channel *channel);

/* The master may have moved while the device was away: it is restored to what is wanted now. */
void render_prepare_restore(struct engine *engine, struct device *device);

/* Shows the levels and states of attributes in a later turn of the loop, as a driver would. */
void render_publish_soon(struct engine *engine);

#endif
