#include "console/site/wall_clock.h"

#include "api/state.h"
#include "base/clock.h"
#include "console/context.h"

#include <stdlib.h>

enum {
    MIN_JUMP_MS = 100
};

/* Measured again if the process was held up between reading the two clocks. */
static int64_t measure_offset_ms(void)
{
    for (;;) {
        const uint64_t steady_ms = clock_steady_ms();
        const int64_t wall_ms = clock_wall_ms();

        if (clock_steady_ms() - steady_ms < MIN_JUMP_MS / 2) {
            return wall_ms - (int64_t)steady_ms;
        }
    }
}

void wall_clock_follow(struct console *console)
{
    const int64_t offset_ms = measure_offset_ms();
    const int64_t jump_ms = offset_ms - console->clock_offset_ms;

    if (llabs(jump_ms) >= MIN_JUMP_MS) {
        state_shift_times(console->site, jump_ms);
        console->key_ms += jump_ms;
        console->clock_offset_ms = offset_ms;
    }
}
