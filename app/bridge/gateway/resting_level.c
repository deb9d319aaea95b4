#include "gateway/resting_level.h"

enum {
    REST_MS = 500,

    /* A slow fade stays at each level for longer than that, but moves in small and even steps. */
    SMALL_STEP = 2,
    REST_IN_STEPS = 3,
};

uint8_t resting_level_get(const struct resting_level *resting, uint64_t now_ms)
{
    return resting->present > 0 && now_ms >= resting->rests_ms ? resting->present : resting->rested;
}

void resting_level_update(struct resting_level *resting, uint8_t level, uint64_t now_ms)
{
    const int fall = resting->present - level;
    const uint64_t steps_ms = fall <= SMALL_STEP ? (now_ms - resting->since_ms) * REST_IN_STEPS : 0;

    if (fall == 0) {
        return;
    }

    /* On the way up every level counts, so a fade out that interrupts one returns to its peak. */
    resting->rested = fall < 0 ? level : resting_level_get(resting, now_ms);
    resting->present = level;
    resting->since_ms = now_ms;
    resting->rests_ms = now_ms + (steps_ms > REST_MS ? steps_ms : REST_MS);
}
