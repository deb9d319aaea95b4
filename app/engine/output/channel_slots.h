/* The slots of a channel: the points at its address, and the byte that each should have. */
#ifndef ENGINE_OUTPUT_CHANNEL_SLOTS_H
#define ENGINE_OUTPUT_CHANNEL_SLOTS_H

#include "engine/output/channels.h"
#include "engine/output/mix.h"

enum {
    NOT_SENT = -1
};

/* for (struct slot at = {0}; channel_next_slot(channel, &at);) */
struct slot {
    const struct channel_part *part;
    size_t byte;     /* of its part, from 1 for the coarsest */
    uint32_t offset; /* from the channel's first */
    struct point *point;
    uint8_t value;

    /* Private. */
    size_t part_position;
    uint16_t output;
};

/* The slot's byte of this output of its part. */
static inline uint8_t channel_slot_byte(const struct channel *channel, const struct slot *slot,
                                        uint16_t output)
{
    if (channel->slots.group->shape.kind == BOP_KIND_SWITCH) {
        return mix_round(output) > 0;
    }
    if (slot->part->profile->slots[1] == 0) {
        return mix_round(output);
    }

    /* A third byte repeats the first, so that full is all ones. */
    return (uint8_t)(slot->byte == 2 ? output : output >> 8);
}

static inline bool channel_next_slot(const struct channel *channel, struct slot *slot)
{
    for (; channel->slots.group != NULL && slot->part_position < channel->plan.mode->part_count;
         slot->part_position++, slot->byte = 0) {
        const struct channel_part *part = &channel->parts[slot->part_position];

        if (slot->byte == PROFILE_MAX_BYTES || part->profile->slots[slot->byte] == 0) {
            continue;
        }
        if (slot->byte == 0) {
            slot->output = profile_output(part->profile, part->level, channel->parts[0].level);
        }

        slot->part = part;
        slot->offset = part->profile->slots[slot->byte] - 1U;
        slot->point = &channel->slots.group->points[channel->slots.first + slot->offset];
        slot->byte++;
        slot->value = channel_slot_byte(channel, slot, slot->output);
        return true;
    }
    return false;
}

static inline struct span channel_slot_span(const struct channel *channel, const struct slot *slot)
{
    return (struct span){channel->slots.group, channel->slots.first + slot->offset, 1};
}

/* Whether its value was given at the address, by a command or at the device, and not by the
 * channel. */
static inline bool channel_slot_is_direct(const struct channel *channel, const struct slot *slot)
{
    return !point_has(slot->point, POINT_RENDERED) &&
           (!channel->is_awake || channel->sent[slot->offset] != NOT_SENT);
}

#endif
