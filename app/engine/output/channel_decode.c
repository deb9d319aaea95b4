#include "engine/output/channel_decode.h"

#include "base/memory.h"
#include "engine/output/channel_slots.h"
#include "engine/output/wanted.h"

/* --- From bytes to levels --- */

void channel_decode_byte(const struct channel *channel, const struct slot *slot, double value,
                         struct decoded_part *decoded)
{
    struct decoded_part *part = &decoded[slot->part - channel->parts];
    const uint8_t byte = (uint8_t)value;

    if (channel->slots.group->shape.kind == BOP_KIND_SWITCH) {
        part->output = byte != 0 ? MIX_FULL : 0;
    } else if (slot->byte == 1) {
        part->output = mix_widen(byte);
    } else if (slot->byte == 2) {
        part->output = (uint16_t)((part->output & 0xff00) | byte);
    }
}

static bool is_scaled_by_intensity(const struct profile_part *part)
{
    return part->is_dimmed && !attribute_info(part->attribute)->snaps;
}

/* A virtual intensity is that of the brightest part that it dims, or else its shutter's. */
static void find_virtual_intensity(const struct profile_mode *mode, struct decoded_part *decoded)
{
    uint16_t brightest = 0;
    bool has_dimmed = false;
    bool has_shutter = false;
    bool is_closed = false;

    for (size_t i = 1; i < mode->part_count; i++) {
        const struct profile_part *part = &mode->parts[i];

        if (is_scaled_by_intensity(part)) {
            brightest = decoded[i].level > brightest ? decoded[i].level : brightest;
            has_dimmed = true;
        } else if (part->is_dimmed) {
            is_closed |= mix_round(decoded[i].output) == mix_round(part->off);
            has_shutter = true;
        }
    }

    for (size_t i = 1; brightest > 0 && i < mode->part_count; i++) {
        if (is_scaled_by_intensity(&mode->parts[i])) {
            decoded[i].level =
                (uint16_t)(((uint32_t)decoded[i].level * MIX_FULL + brightest / 2U) / brightest);
        }
    }
    decoded[0].level = is_closed     ? 0
                       : has_dimmed  ? brightest
                       : has_shutter ? MIX_FULL
                                     : decoded[0].level;
}

bool channel_decode_levels(const struct channel *channel, struct decoded_part *decoded)
{
    const struct profile_mode *mode = channel->plan.mode;
    const bool is_virtual = mode->parts[0].slots[0] == 0;
    bool is_readable = true;

    decoded[0].level = wanted_level(channel->parts->point.group, channel->parts->point.first);
    for (size_t i = is_virtual ? 1 : 0; i < mode->part_count; i++) {
        const bool is_in_range =
            profile_level(&mode->parts[i], decoded[i].output, &decoded[i].level);

        is_readable &= is_in_range || (i > 0 && !is_scaled_by_intensity(&mode->parts[i]));
    }
    if (is_virtual) {
        find_virtual_intensity(mode, decoded);
    }
    return is_readable;
}

bool channel_decode_gives_light(const struct profile_mode *mode, const struct decoded_part *decoded)
{
    bool has_emitters = false;
    bool emits = false;

    for (size_t i = 1; i < mode->part_count; i++) {
        const bool is_emitter = attribute_info(mode->parts[i].attribute)->tint != 0;

        has_emitters |= is_emitter;
        emits |= is_emitter && decoded[i].level > 0;
    }
    return decoded[0].level > 0 && (emits || !has_emitters);
}

/* --- Stored bytes --- */

/* False when they lack one of its slots. */
static bool find_bytes(const struct channel *channel, const struct assignments *values,
                       uint8_t *bytes)
{
    uint32_t found = 0;

    for (size_t i = 0; channel->slots.group != NULL && i < values->count; i++) {
        const struct span common = span_overlap(channel->slots, values->items[i].span);

        for (uint32_t index = common.first; index < span_end(common); index++, found++) {
            bytes[index - channel->slots.first] = (uint8_t)values->items[i].value;
        }
    }
    return found > 0 && found == channel->slots.count;
}

static bool convert(const struct channel *channel, const uint8_t *bytes,
                    struct assignments *converted)
{
    struct decoded_part *decoded = memory_allocate(channel->plan.mode->part_count, sizeof *decoded);

    for (struct slot at = {0}; channel_next_slot(channel, &at);) {
        channel_decode_byte(channel, &at, bytes[at.offset], decoded);
    }

    bool is_exact = channel_decode_levels(channel, decoded);
    const bool is_dark = decoded[0].level == 0;

    for (struct slot at = {0}; !is_dark && channel_next_slot(channel, &at);) {
        const uint16_t output = profile_output(
            at.part->profile, decoded[at.part - channel->parts].level, decoded[0].level);

        is_exact &= channel_slot_byte(channel, &at, output) == bytes[at.offset];
    }
    for (size_t i = 0; is_exact && i < (is_dark ? 1 : channel->plan.mode->part_count); i++) {
        assignments_add(converted, channel->parts[i].point, mix_fine_value(decoded[i].level));
    }
    free(decoded);
    return is_exact;
}

void channel_decode_values(const struct engine *engine, const struct assignments *values,
                           struct assignments *converted)
{
    struct selection taken = {0};

    for (size_t i = 0; i < engine->channels->count; i++) {
        const struct channel *channel = &engine->channels->items[i];
        uint8_t bytes[PROFILE_MAX_SLOTS] = {0};

        if (find_bytes(channel, values, bytes) && convert(channel, bytes, converted)) {
            selection_add(&taken, channel->slots);
        }
    }

    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            if (!selection_has(&taken, span.group, index)) {
                assignments_add(converted, (struct span){span.group, index, 1},
                                values->items[i].value);
            }
        }
    }
    selection_free(&taken);
}
