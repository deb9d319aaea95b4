/* A motion: the timing that the points of one fade share. Time is passed in, in microseconds. */
#ifndef ENGINE_OUTPUT_MOTION_H
#define ENGINE_OUTPUT_MOTION_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MOTION_FRAMES_A_SECOND = 44
};

struct motion {
    uint64_t start_us;
    uint64_t duration_us;
    uint64_t paused_us; /* when it was paused, or 0 */
};

struct motion motion_of(uint64_t now_us, double seconds);

void motion_pause(struct motion *motion, uint64_t now_us);
void motion_resume(struct motion *motion, uint64_t now_us);

uint64_t motion_end_us(const struct motion *motion);
bool motion_is_over(const struct motion *motion, uint64_t now_us);

/* How far it has come, from 0 to 1. */
double motion_share(const struct motion *motion, uint64_t now_us);

static inline uint16_t motion_level(uint16_t from, uint16_t to, double share)
{
    return (uint16_t)(from + (to - from) * share + 0.5);
}

/* The first frame after now, on the grid that starts at `origin_us`. A late caller skips frames,
 * and never catches up on them. */
uint64_t motion_next_frame(uint64_t origin_us, uint64_t now_us);

/* Whether a step now would come less than a frame before the final value. */
bool motion_is_nearly_over(const struct motion *motion, uint64_t now_us);

#endif
