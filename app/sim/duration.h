/* Times in a simulator. They are in microseconds, since a byte on a fast line takes under 100. */
#ifndef SIM_DURATION_H
#define SIM_DURATION_H

#include <stdbool.h>
#include <stdint.h>

#define SIM_NEVER UINT64_MAX
#define SIM_MILLISECOND UINT64_C(1000)
#define SIM_SECOND UINT64_C(1000000)

static inline uint64_t sim_earlier(uint64_t left, uint64_t right)
{
    return left < right ? left : right;
}

static inline uint64_t sim_later(uint64_t left, uint64_t right)
{
    return left > right ? left : right;
}

/* From seconds as people type them, up to a day. */
bool sim_duration_parse(const char *seconds, uint64_t *duration_us);

#endif
