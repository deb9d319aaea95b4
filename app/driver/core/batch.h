/* The changes of a write, each with the command that waits for it. */
#ifndef DRIVER_CORE_BATCH_H
#define DRIVER_CORE_BATCH_H

#include "driver/core/level_set.h"

struct command;

/* In rising order of index. A zeroed batch is empty. */
struct batch {
    bop_change *changes;
    struct command **owners; /* one for each change; NULL for a fade step's */
    uint32_t count;
    void *storage;

    struct level_set levels; /* in place of all the above, for a step; see fade_step.h */
};

/* `owner` may be NULL. */
struct batch batch_new(const struct message_points *points, struct command *owner);
void batch_free(struct batch *batch);

/* Moves the first `count` changes into a batch of their own. The rest are not copied, so cutting
 * a large batch into frames takes time in proportion to its size. */
struct batch batch_take(struct batch *batch, uint32_t count);

/* Where `batch` has a point of `newer`, moves the newer change there and supersedes the old one. */
void batch_overwrite(struct batch *batch, struct batch *newer);

/* Moves all the newer changes into `batch`, which has none of their points. */
void batch_join(struct batch *batch, struct batch *newer);

/* Sets marks[i] for each change i whose point is one of `count` from `first`. */
void batch_mark(const struct batch *batch, bool *marks, uint32_t first, uint32_t count);

/* Whether two batches of one group may share a point. One with `levels` always may. */
bool batch_overlaps(const struct batch *left, const struct batch *right);

#endif
