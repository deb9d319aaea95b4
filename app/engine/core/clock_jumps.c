#include "engine/core/clock_jumps.h"

#include "api/state.h"
#include "base/clock.h"
#include "engine/core/notices.h"
#include "engine/core/stamps.h"

#include <stdlib.h>

enum {
    LEAST_JUMP_MS = 500,
    LONGEST_READING_MS = 50,
};

void clock_jumps_follow(struct engine *engine)
{
    const uint64_t steady_ms = clock_steady_ms();
    const int64_t offset_ms = clock_wall_ms() - (int64_t)steady_ms;
    const int64_t shift_ms = engine->wall_offset_ms != 0 ? offset_ms - engine->wall_offset_ms : 0;

    /* A process that was held up between the two readings has seen no jump. */
    if (clock_steady_ms() - steady_ms > LONGEST_READING_MS) {
        return;
    }

    engine->wall_offset_ms = offset_ms;
    if (llabs(shift_ms) >= LEAST_JUMP_MS) {
        state_shift_times(engine->site, shift_ms);
        stamp_part(engine, STAMP_SITE);
        stamp_part(engine, STAMP_DESK);
        NOTIFY(clock_set, engine, shift_ms);
    }
}