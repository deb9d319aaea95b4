/* Keeps a channel's attributes in step with the bytes at its addresses, and shows them to clients.
 *
 * A value that was given at an address becomes the base of its attribute, as a change at a device
 * becomes the base of any level. Only the intensity of a dark fixture follows in this way, and a
 * shutter or `other` never does, so that `@ full` always gives light. */
#ifndef ENGINE_OUTPUT_CHANNEL_READINGS_H
#define ENGINE_OUTPUT_CHANNEL_READINGS_H

#include "engine/output/channels.h"

/* A device has reported news of these points. Those that someone changed there become direct. */
void channel_readings_take_news(struct engine *engine, struct span span);

/* Has every channel follow its direct slots, and shows clients its levels and their state. */
void channel_readings_publish(struct engine *engine);

#endif
