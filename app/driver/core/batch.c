#include "driver/core/batch.h"

#include "base/memory.h"
#include "driver/core/command.h"

#include <string.h>

static struct batch allocate(uint32_t count)
{
    bop_change *changes = memory_resize(NULL, count, sizeof(bop_change) + sizeof(struct command *));

    return (struct batch){.changes = changes,
                          .owners = (void *)(changes + count),
                          .count = count,
                          .storage = changes};
}

struct batch batch_new(const struct message_points *points, struct command *owner)
{
    struct batch batch = allocate(points->count);

    for (uint32_t i = 0; i < batch.count; i++) {
        batch.changes[i] = points->changes[i];
        batch.owners[i] = owner;
    }
    return batch;
}

void batch_free(struct batch *batch)
{
    free(batch->storage);
    level_set_free(&batch->levels);
    *batch = (struct batch){0};
}

struct batch batch_take(struct batch *batch, uint32_t count)
{
    struct batch taken = allocate(count);

    memcpy(taken.changes, batch->changes, count * sizeof *taken.changes);
    memcpy(taken.owners, batch->owners, count * sizeof *taken.owners);

    batch->changes += count;
    batch->owners += count;
    batch->count -= count;
    return taken;
}

static void move_change(struct batch *target, uint32_t to, const struct batch *source,
                        uint32_t from)
{
    target->changes[to] = source->changes[from];
    target->owners[to] = source->owners[from];
}

/* The position of the first change at or above this index; `count` when there is none. */
static uint32_t find_change(const struct batch *batch, uint32_t index)
{
    uint32_t low = 0;
    uint32_t high = batch->count;

    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;

        if (batch->changes[middle].index < index) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

void batch_overwrite(struct batch *batch, struct batch *newer)
{
    uint32_t position = newer->count > 0 ? find_change(batch, newer->changes[0].index) : 0;
    uint32_t kept = 0;

    for (uint32_t i = 0; i < newer->count; i++) {
        const uint32_t index = newer->changes[i].index;

        while (position < batch->count && batch->changes[position].index < index) {
            position++;
        }

        if (position < batch->count && batch->changes[position].index == index) {
            command_supersede(batch->owners[position]);
            move_change(batch, position, newer, i);
        } else {
            move_change(newer, kept++, newer, i);
        }
    }
    newer->count = kept;
}

void batch_join(struct batch *batch, struct batch *newer)
{
    struct batch joined = allocate(batch->count + newer->count);
    uint32_t left = 0;
    uint32_t right = 0;

    for (uint32_t i = 0; i < joined.count; i++) {
        if (right == newer->count ||
            (left < batch->count && batch->changes[left].index < newer->changes[right].index)) {
            move_change(&joined, i, batch, left++);
        } else {
            move_change(&joined, i, newer, right++);
        }
    }

    batch_free(batch);
    batch_free(newer);
    *batch = joined;
}

void batch_mark(const struct batch *batch, bool *marks, uint32_t first, uint32_t count)
{
    for (uint32_t i = find_change(batch, first);
         i < batch->count && batch->changes[i].index - first < count; i++) {
        marks[i] = true;
    }
}

bool batch_overlaps(const struct batch *left, const struct batch *right)
{
    if (left->levels.run_count > 0 || right->levels.run_count > 0) {
        return true;
    }

    for (uint32_t i = 0; i < left->count; i++) {
        const uint32_t position = find_change(right, left->changes[i].index);

        if (position < right->count && right->changes[position].index == left->changes[i].index) {
            return true;
        }
    }
    return false;
}
