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

/* Whether the point is an attribute that shows a park, override or other layer on its address.
 * Such a reading says nothing of what anyone wants of the attribute. */
bool channel_readings_show_layer(const struct engine *engine, const struct group *group,
                                 uint32_t index);

/* Has every channel follow its direct slots, and shows clients its levels and their state. */
void channel_readings_publish(struct engine *engine);

#endif
