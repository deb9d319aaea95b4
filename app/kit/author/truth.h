/* Holds what a write did against the simulator's true state. */
#ifndef AUTHOR_TRUTH_H
#define AUTHOR_TRUTH_H

#include "author/bench.h"

enum {
    TRUTH_POINTS = 32
};

/* The last switches or levels of a group, as the simulator had them before a write. */
struct truth {
    uint32_t group_id;
    uint32_t first;
    uint32_t count;
    double values[TRUTH_POINTS];
};

/* It holds no points where there is nothing to compare. */
struct truth truth_before_write(struct bench *bench, const struct group *group);

/* The write named the group's points from `first_named` on. Fails the bench when one of those is
 * wrongly confirmed, or when another has changed. */
void truth_check_write(struct bench *bench, const struct truth *before, uint32_t first_named);

#endif
