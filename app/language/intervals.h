/* A set of stretches of time, or of days. A zeroed set is empty. */
#ifndef LANGUAGE_INTERVALS_H
#define LANGUAGE_INTERVALS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Its end is not part of it. One with no length holds nothing, but can be widened. */
struct interval {
    int64_t start;
    int64_t end;
};

/* All but intervals_add and intervals_merge expect them in order and apart. */
struct intervals {
    struct interval *items;
    size_t count;
};

void intervals_free(struct intervals *set);
void intervals_add(struct intervals *set, struct interval interval);

/* Puts them in order, and joins those that overlap or touch. */
void intervals_merge(struct intervals *set);

bool intervals_hold(const struct intervals *set, int64_t time);

/* Adds the parts of `set` that lie within `bounds`. */
void intervals_add_within(struct intervals *out, const struct intervals *set,
                          struct interval bounds);

void intervals_subtract(struct intervals *set, const struct intervals *holes);

#endif
