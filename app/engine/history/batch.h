/* A batch: changes on their way to the database. It refers to nothing outside itself, so another
 * thread can write it. */
#ifndef ENGINE_HISTORY_BATCH_H
#define ENGINE_HISTORY_BATCH_H

#include "base/buffer.h"
#include "model/point.h"

/* The cause of a value that was only read, at a start or after a gap. */
#define HISTORY_FOUND "as found"

struct history_change {
    const char *address;
    uint32_t kind;   /* enum bop_kind */
    bool is_reading; /* a measurement, which is thinned before all else */

    int64_t time_ms;
    enum point_state state; /* stale and unknown start a gap */
    double value;
    const char *by;     /* may be NULL */
    const char *causes; /* one a line, the nearest first; or the value of a text point; or NULL */
};

/* A zeroed batch is empty. */
struct history_batch {
    struct buffer changes;
    size_t count;

    /* Unless NULL, nothing was recorded between the batch before and this one, for this reason,
     * which is a literal. Every point then gets a gap. */
    const char *interruption;

    int64_t ends_ms; /* it has all that happened until then */
};

void history_batch_add(struct history_batch *batch, const struct history_change *change);

/* Start with a position of 0. The change borrows from the batch. */
bool history_batch_next(const struct history_batch *batch, size_t *position,
                        struct history_change *change);

void history_batch_free(struct history_batch *batch);

#endif
