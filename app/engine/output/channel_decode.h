/* From the bytes at a channel's addresses back to the levels of its parts: rendering in reverse. */
#ifndef ENGINE_OUTPUT_CHANNEL_DECODE_H
#define ENGINE_OUTPUT_CHANNEL_DECODE_H

#include "engine/output/channel_slots.h"

/* One part, on its way from bytes to a level. `decoded` below has one for each of the channel's. */
struct decoded_part {
    uint16_t output; /* its bytes, joined */
    uint16_t level;

    /* For channel_readings.c. */
    bool has_changed;
    uint16_t wanted_by; /* of a slot that has changed */
};

/* Adds one slot's value to the output of its part. */
void channel_decode_byte(const struct channel *channel, const struct slot *slot, double value,
                         struct decoded_part *decoded);

/* Works out the levels from the outputs. False when a slot that dims the fixture stands at another
 * function, such as a strobe. */
bool channel_decode_levels(const struct channel *channel, struct decoded_part *decoded);

bool channel_decode_gives_light(const struct profile_mode *mode,
                                const struct decoded_part *decoded);

/* Adds values for addresses to `converted`, as attributes wherever they cover a whole channel and
 * its attributes give exactly those bytes. A dark fixture comes to an intensity of 0 alone. */
void channel_decode_values(const struct engine *engine, const struct assignments *values,
                           struct assignments *converted);

#endif
