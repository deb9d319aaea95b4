#include "sim/duration.h"

#include "base/number.h"

#include <math.h>

enum {
    MAX_SECONDS = 24 * 60 * 60
};

bool sim_duration_parse(const char *seconds, uint64_t *duration_us)
{
    double value = 0;

    if (!number_parse_seconds(seconds, &value) || value > MAX_SECONDS) {
        return false;
    }

    *duration_us = (uint64_t)llround(value * (double)SIM_SECOND);
    return true;
}
