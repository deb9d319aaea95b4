#include "engine/output/motion.h"

#include <math.h>

enum {
    SECOND_US = 1000000
};

struct motion motion_of(uint64_t now_us, double seconds)
{
    return (struct motion){now_us, (uint64_t)llround(seconds * SECOND_US), 0};
}

void motion_pause(struct motion *motion, uint64_t now_us)
{
    if (motion->paused_us == 0) {
        motion->paused_us = now_us;
    }
}

void motion_resume(struct motion *motion, uint64_t now_us)
{
    if (motion->paused_us != 0) {
        motion->start_us += now_us - motion->paused_us;
        motion->paused_us = 0;
    }
}

uint64_t motion_end_us(const struct motion *motion)
{
    return motion->start_us + motion->duration_us;
}

bool motion_is_over(const struct motion *motion, uint64_t now_us)
{
    return motion->paused_us == 0 && now_us >= motion_end_us(motion);
}

double motion_share(const struct motion *motion, uint64_t now_us)
{
    const uint64_t until = motion->paused_us != 0 ? motion->paused_us : now_us;

    if (until >= motion_end_us(motion)) {
        return 1;
    }
    return (double)(until - motion->start_us) / (double)motion->duration_us;
}

uint64_t motion_next_frame(uint64_t origin_us, uint64_t now_us)
{
    const uint64_t frame = (now_us - origin_us) * MOTION_FRAMES_A_SECOND / SECOND_US + 1;

    /* Rounded up, so that waking exactly then counts as that frame. */
    return origin_us + (frame * SECOND_US + MOTION_FRAMES_A_SECOND - 1) / MOTION_FRAMES_A_SECOND;
}

bool motion_is_nearly_over(const struct motion *motion, uint64_t now_us)
{
    /* A tenth of a frame is allowed for waking late. */
    const uint64_t margin_us = SECOND_US * 9 / 10 / MOTION_FRAMES_A_SECOND;

    return motion->paused_us == 0 && now_us + margin_us > motion_end_us(motion);
}
