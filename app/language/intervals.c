#include "language/intervals.h"

#include "base/memory.h"

void intervals_free(struct intervals *set)
{
    free(set->items);
    *set = (struct intervals){0};
}

void intervals_add(struct intervals *set, struct interval interval)
{
    *ARRAY_APPEND(set->items, set->count) = interval;
}

static int compare_starts(const void *left, const void *right)
{
    const int64_t a = ((const struct interval *)left)->start;
    const int64_t b = ((const struct interval *)right)->start;

    return (a > b) - (a < b);
}

void intervals_merge(struct intervals *set)
{
    size_t last = 0;

    if (set->count < 2) {
        return;
    }

    qsort(set->items, set->count, sizeof *set->items, compare_starts);
    for (size_t i = 1; i < set->count; i++) {
        if (set->items[i].start > set->items[last].end) {
            set->items[++last] = set->items[i];
        } else if (set->items[i].end > set->items[last].end) {
            set->items[last].end = set->items[i].end;
        }
    }
    set->count = last + 1;
}

/* The position of the first that is not over at this time. */
static size_t first_left_at(const struct intervals *set, int64_t time)
{
    size_t low = 0;

    for (size_t high = set->count; low < high;) {
        const size_t middle = low + (high - low) / 2;

        if (set->items[middle].end <= time && set->items[middle].start < time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool intervals_hold(const struct intervals *set, int64_t time)
{
    const size_t i = first_left_at(set, time);

    return i < set->count && set->items[i].start <= time && time < set->items[i].end;
}

void intervals_add_within(struct intervals *out, const struct intervals *set,
                          struct interval bounds)
{
    for (size_t i = first_left_at(set, bounds.start);
         i < set->count && set->items[i].start < bounds.end; i++) {
        const struct interval whole = set->items[i];

        intervals_add(out,
                      (struct interval){whole.start > bounds.start ? whole.start : bounds.start,
                                        whole.end < bounds.end ? whole.end : bounds.end});
    }
}

void intervals_subtract(struct intervals *set, const struct intervals *holes)
{
    struct intervals rest = {0};
    struct interval gap = {INT64_MIN, INT64_MAX};

    if (holes->count == 0) {
        return;
    }

    for (size_t i = 0; i <= holes->count; i++) {
        gap.end = i < holes->count ? holes->items[i].start : INT64_MAX;
        if (gap.start < gap.end) {
            intervals_add_within(&rest, set, gap);
        }
        gap.start = i < holes->count ? holes->items[i].end : INT64_MAX;
    }

    intervals_free(set);
    *set = rest;
}
