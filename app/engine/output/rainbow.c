#include "engine/output/rainbow.h"

#include "base/memory.h"
#include "model/colour.h"

/* A bit for each attribute with which the point's channel mixes hues. */
static uint32_t mixing_attributes(const struct site *site, const struct walk *at)
{
    const uint32_t channel = group_number_of(at->group, at->index).row;
    uint16_t levels[ATTRIBUTE_COUNT];
    uint32_t attributes = 0;

    if (!channel_is_group(at->group) || at->group->shape.id != ATTRIBUTE_INTENSITY) {
        return 0;
    }

    for (enum attribute attribute = ATTRIBUTE_RED; attribute <= ATTRIBUTE_SATURATION; attribute++) {
        attributes |= channel_points(site, channel, attribute).count > 0 ? 1U << attribute : 0;
    }
    attributes = colour_to_levels(colour_of_hue(0), attributes, levels);
    return (attributes & (1U << ATTRIBUTE_RED | 1U << ATTRIBUTE_HUE)) != 0 ? attributes : 0;
}

bool rainbow_can_run(const struct site *site, const struct selection *points)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        if (mixing_attributes(site, &at) != 0) {
            return true;
        }
    }
    return false;
}

static void add_lamp(struct rainbow *rainbow, struct overlay *overlay, uint32_t channel,
                     uint32_t attributes)
{
    const size_t before = overlay->part_count;

    for (enum attribute attribute = ATTRIBUTE_RED; attribute <= ATTRIBUTE_SATURATION; attribute++) {
        const struct span pixels = channel_points(overlay->engine->site, channel, attribute);

        for (uint32_t i = 0; (attributes >> attribute & 1) != 0 && i < pixels.count; i++) {
            if (!point_has(&pixels.group->points[pixels.first + i], POINT_ASKS)) {
                overlay_add_part(overlay, pixels.group, pixels.first + i, 0);
            }
        }
    }
    *ARRAY_APPEND(rainbow->lamps, rainbow->count) =
        (struct rainbow_lamp){attributes, overlay->part_count - before};
}

void rainbow_find_parts(struct rainbow *rainbow, struct overlay *overlay,
                        const struct selection *points)
{
    free(rainbow->lamps);
    *rainbow = (struct rainbow){0};

    for (struct walk at = {0}; selection_next(points, &at);) {
        const uint32_t attributes = mixing_attributes(overlay->engine->site, &at);

        if (attributes != 0) {
            add_lamp(rainbow, overlay, group_number_of(at.group, at.index).row, attributes);
        }
    }
}

void rainbow_draw(const struct rainbow *rainbow, struct overlay *overlay, double periods)
{
    size_t position = 0;

    /* An overlay has no parts while the layout of a device changes. */
    for (size_t i = 0; i < rainbow->count && position < overlay->part_count; i++) {
        const double turns = periods - (double)i / (double)rainbow->count;
        uint16_t levels[ATTRIBUTE_COUNT];

        colour_to_levels(colour_of_hue(turns), rainbow->lamps[i].attributes, levels);
        for (size_t end = position + rainbow->lamps[i].part_count; position < end; position++) {
            overlay->parts[position].value = levels[overlay->parts[position].group->shape.id];
        }
    }
}
