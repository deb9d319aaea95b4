#include "base/memory.h"

#include <malloc.h>
#include <stdio.h>
#include <string.h>

enum {
    LARGE_BLOCK = 1024 * 1024 /* above the buffers that a fade allocates for each frame */
};

void memory_return_large_blocks(void)
{
    (void)mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK);
    (void)mallopt(M_TRIM_THRESHOLD, 2 * LARGE_BLOCK);

    /* The pool's threads take turns at the history, and each would keep a heap of that size. */
    (void)mallopt(M_ARENA_MAX, 1);
}

static void *or_abort(void *block)
{
    if (block == NULL) {
        fputs("boardop: out of memory\n", stderr);
        abort();
    }
    return block;
}

void *memory_allocate(size_t count, size_t size)
{
    return or_abort(calloc(count > 0 ? count : 1, size > 0 ? size : 1));
}

void *memory_resize(void *block, size_t count, size_t size)
{
    return or_abort(reallocarray(block, count > 0 ? count : 1, size));
}

void *memory_copy(const void *block, size_t size)
{
    void *copy = memory_allocate(1, size);

    if (size > 0) {
        memcpy(copy, block, size);
    }
    return copy;
}

void *memory_grow(void *items, size_t count, size_t size)
{
    const int is_power_of_two = (count & (count - 1)) == 0;

    if (items == NULL || is_power_of_two) {
        items = memory_resize(items, count * 2, size);
    }

    memset((char *)items + count * size, 0, size);
    return items;
}

void memory_close_gap(void *items, size_t count, size_t index, size_t size)
{
    char *gap = (char *)items + index * size;

    memmove(gap, gap + size, (count - index - 1) * size);
}
