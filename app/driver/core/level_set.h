/* Levels for some of a group's points, as runs of bytes. */
#ifndef DRIVER_CORE_LEVEL_SET_H
#define DRIVER_CORE_LEVEL_SET_H

#include "driver/message.h"

/* It owns both arrays, which are as in struct message_levels. A zeroed set is empty. */
struct level_set {
    struct level_run *runs;
    uint32_t run_count;
    uint8_t *levels;
    uint32_t level_count;
};

/* Adds the points of `newer`. Where both have a point, the newer level wins. */
void level_set_merge(struct level_set *set, const struct message_levels *newer);

void level_set_free(struct level_set *set);

#endif
