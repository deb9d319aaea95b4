/* The last level above 0 at which a lamp stood still, as opposed to passing it in a fade. It is
 * what Home Assistant should turn the lamp on to. A zeroed one has seen no level. */
#ifndef GATEWAY_RESTING_LEVEL_H
#define GATEWAY_RESTING_LEVEL_H

#include <stdint.h>

struct resting_level {
    uint8_t present;
    uint8_t rested;
    uint64_t since_ms; /* of the present level */
    uint64_t rests_ms; /* when the present level counts as resting */
};

/* Call it with every level that the engine reports. */
void resting_level_update(struct resting_level *resting, uint8_t level, uint64_t now_ms);

/* 0 when the lamp has not been seen lit. */
uint8_t resting_level_get(const struct resting_level *resting, uint64_t now_ms);

#endif
