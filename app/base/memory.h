/* Allocation that cannot fail. Every input and queue has a cap, so running out of memory is not
 * recovered from: it ends the process. Release with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

#define ARRAY_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* The struct of `type` whose `member` is at `pointer`. */
#define CONTAINER_OF(pointer, type, member)                                                        \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* Adds a zeroed element to an array that starts as NULL and 0, and points at it. Capacity follows
 * from the count, so the array must grow in no other way. Earlier pointers into it become
 * invalid. */
#define ARRAY_APPEND(items, count)                                                                 \
    ((items) = memory_grow((items), (count), sizeof *(items)), &(items)[(count)++])

/* Removes the element at `index`, keeping the order of the rest. */
#define ARRAY_REMOVE(items, count, index)                                                          \
    memory_close_gap((items), (count)--, (index), sizeof *(items))

/* Call it as the process starts. A write to 512 universes needs tens of megabytes for a moment, and
 * malloc would otherwise keep them for good. */
void memory_return_large_blocks(void);

/* Zeroed, and never NULL. */
__attribute__((returns_nonnull)) void *memory_allocate(size_t count, size_t size);

/* The new part is not zeroed. */
__attribute__((returns_nonnull)) void *memory_resize(void *block, size_t count, size_t size);

__attribute__((returns_nonnull)) void *memory_copy(const void *block, size_t size);

__attribute__((returns_nonnull)) void *memory_grow(void *items, size_t count, size_t size);
void memory_close_gap(void *items, size_t count, size_t index, size_t size);

#endif
