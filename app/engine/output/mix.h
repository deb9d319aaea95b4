/* The mix: from the layers of one level to the byte that goes out. It reads nothing else.
 * docs/architecture.md gives their order. */
#ifndef ENGINE_OUTPUT_MIX_H
#define ENGINE_OUTPUT_MIX_H

#include "model/value.h"

#include <stdbool.h>
#include <stdint.h>

/* Levels are mixed at 16 bits, and rounded once on the way out. */
enum {
    MIX_FULL = UINT16_MAX,
    MIX_PER_STEP = MIX_FULL / VALUE_FULL,
};

/* All that submasters, effects and other desks make of one base. Zeroed, they leave it alone. */
struct overlay_cell {
    uint16_t share;   /* of the base that is replaced */
    uint16_t instead; /* what comes in its place, scaled by that share already */
    uint16_t highest; /* the result is no lower than this */

    /* POINT_FROM_ flags. */
    uint16_t from;         /* whatever the base is */
    uint16_t highest_from; /* while `highest` is above it; never 0 in a cell that is covered */
};

struct layers {
    bool is_parked;
    uint16_t park;

    /* These act on intensities alone. */
    bool is_intensity;
    bool blackout;
    uint8_t master;
    bool has_look;
    uint8_t look;

    bool is_overridden;
    uint16_t override;

    struct overlay_cell overlay;

    uint16_t base; /* the wanted level, or where its fade has come to */
};

static inline uint16_t mix_widen(uint8_t level)
{
    return (uint16_t)(level * MIX_PER_STEP);
}

static inline uint8_t mix_round(uint16_t level)
{
    return (uint8_t)((level + MIX_PER_STEP / 2U) / MIX_PER_STEP);
}

static inline uint16_t mix_scale(uint16_t level, uint16_t share)
{
    return (uint16_t)(((uint32_t)level * share + MIX_FULL / 2) / MIX_FULL);
}

/* The base under its overlays. */
static inline uint16_t mix_overlaid(const struct layers *layers)
{
    const struct overlay_cell *cell = &layers->overlay;
    const uint32_t blend =
        (uint32_t)mix_scale(layers->base, (uint16_t)(MIX_FULL - cell->share)) + cell->instead;

    return blend < cell->highest ? cell->highest : (uint16_t)(blend < MIX_FULL ? blend : MIX_FULL);
}

/* From and to the value of an attribute, which may have a fraction. */
static inline uint16_t mix_of_value(double value)
{
    return (uint16_t)(value * MIX_PER_STEP + 0.5);
}

static inline double mix_fine_value(uint16_t level)
{
    return value_round_fine((double)level / MIX_PER_STEP);
}

/* Whether any layer stands between the base and the output. */
static inline bool mix_is_shaped(const struct layers *layers)
{
    return layers->is_parked || layers->is_overridden || layers->overlay.highest_from != 0 ||
           (layers->is_intensity &&
            (layers->blackout || layers->master < VALUE_FULL || layers->has_look));
}

/* The output times VALUE_FULL, so that nothing has been rounded yet. */
static inline uint32_t mix_exactly(const struct layers *layers)
{
    const uint16_t below_looks = layers->is_overridden ? layers->override : mix_overlaid(layers);

    if (layers->is_parked) {
        return (uint32_t)layers->park * VALUE_FULL;
    }
    if (!layers->is_intensity) {
        return (uint32_t)below_looks * VALUE_FULL;
    }
    if (layers->blackout) {
        return 0;
    }

    const uint32_t level = layers->has_look ? mix_widen(layers->look) : below_looks;

    return level * layers->master;
}

static inline uint8_t mix_level(const struct layers *layers)
{
    return (uint8_t)((mix_exactly(layers) + MIX_FULL / 2) / MIX_FULL);
}

/* The same at 16 bits, for an attribute. */
static inline uint16_t mix_fine_level(const struct layers *layers)
{
    return (uint16_t)((mix_exactly(layers) + VALUE_FULL / 2) / VALUE_FULL);
}

#endif
