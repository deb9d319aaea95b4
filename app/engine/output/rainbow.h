/* The rainbow: channels go round the circle of hues, each a little behind the one before. */
#ifndef ENGINE_OUTPUT_RAINBOW_H
#define ENGINE_OUTPUT_RAINBOW_H

#include "engine/output/overlays.h"

/* One channel, and how many of the overlay's parts are its own. */
struct rainbow_lamp {
    uint32_t attributes;
    size_t part_count;
};

/* Zeroed, it has no lamps. Free `lamps`. */
struct rainbow {
    struct rainbow_lamp *lamps;
    size_t count;
};

/* Whether any of the points is the intensity of a channel that can mix colours. */
bool rainbow_can_run(const struct site *site, const struct selection *points);

/* Adds the colours of those channels to an overlay that has no parts. */
void rainbow_find_parts(struct rainbow *rainbow, struct overlay *overlay,
                        const struct selection *points);

void rainbow_draw(const struct rainbow *rainbow, struct overlay *overlay, double periods);

#endif
