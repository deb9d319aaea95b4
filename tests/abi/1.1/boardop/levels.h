/* 1.1. The levels extension, for a plugin that keeps its levels in a buffer and streams them.
 *
 * A fade changes thousands of levels 44 times a second. A plugin that offers a bop_levels from its
 * `extension` callback gets each step as runs of bytes, in place of a bop_change for every point.
 * This applies to level groups with BOP_GROUP_WRITE_ONLY.
 *
 * A step is still a write job, with no `changes`. Just before its first turn the host calls `store`
 * for each run. `write` then sends what is new in the buffer, and must not call `take`. The job's
 * outcome holds for all the step's points.
 *
 * Commands still come as `changes`, and so do steps in a host without this extension. One `write`
 * serves both:
 *
 *     for (uint32_t i = 0; job->turn == 0 && i < job->change_count; i++) {
 *         const uint8_t level = (uint8_t)job->changes[i].value;
 *
 *         store(job->device, job->group, job->changes[i].index, &level, 1);
 *     }
 *     send_buffer(job);
 *
 * Test it with bop_fake_step from <boardop/testing.h>.
 */
#ifndef BOARDOP_LEVELS_H
#define BOARDOP_LEVELS_H

#include <boardop/types.h>

#define BOP_EXTENSION_LEVELS "boardop.levels"

typedef struct bop_levels {
    uint32_t size;

    /* Copies the new levels of `count` points from `first`, and sends nothing. They all exist, but
     * may lie in several rows. `levels` is valid until the call returns. */
    void (*store)(bop_device *device, uint32_t group, uint32_t first, const uint8_t *levels,
                  uint32_t count);
} bop_levels;

#endif
