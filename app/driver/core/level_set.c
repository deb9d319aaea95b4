#include "driver/core/level_set.h"

#include "base/memory.h"

#include <string.h>

/* What is left of a set that is being read in rising order. */
struct cursor {
    struct level_run *run; /* the first that is not used up; it is cut short as it is read */
    const struct level_run *end;
    const uint8_t *levels;
};

/* The set has room for it. */
static void append(struct level_set *set, struct level_run run, const uint8_t *levels)
{
    if (set->run_count > 0 && level_run_end(set->runs[set->run_count - 1]) == run.first) {
        set->runs[set->run_count - 1].count += run.count;
    } else {
        set->runs[set->run_count++] = run;
    }

    memcpy(set->levels + set->level_count, levels, run.count);
    set->level_count += run.count;
}

/* Reads all points below `limit`, and appends them to `target` unless that is NULL. */
static void advance(struct cursor *cursor, uint32_t limit, struct level_set *target)
{
    while (cursor->run != cursor->end && cursor->run->first < limit) {
        struct level_run *run = cursor->run;
        const uint32_t count = level_run_end(*run) < limit ? run->count : limit - run->first;

        if (target != NULL) {
            append(target, (struct level_run){run->first, count}, cursor->levels);
        }

        cursor->levels += count;
        run->first += count;
        run->count -= count;
        if (run->count == 0) {
            cursor->run++;
        }
    }
}

void level_set_merge(struct level_set *set, const struct message_levels *newer)
{
    struct cursor old = {set->runs, set->run_count > 0 ? set->runs + set->run_count : NULL,
                         set->levels};
    const uint8_t *levels = newer->levels;

    /* Runs that touch are joined, so there are no more than the two had between them. */
    struct level_set merged = {
        .runs = memory_resize(NULL, set->run_count + newer->run_count, sizeof *merged.runs),
        .levels = memory_resize(NULL, set->level_count + message_level_count(newer), 1),
    };

    for (uint32_t i = 0; i < newer->run_count; i++) {
        const struct level_run run = newer->runs[i];

        advance(&old, run.first, &merged);
        advance(&old, level_run_end(run), NULL);
        append(&merged, run, levels);
        levels += run.count;
    }
    advance(&old, UINT32_MAX, &merged);

    level_set_free(set);
    *set = merged;
}

void level_set_free(struct level_set *set)
{
    free(set->runs);
    free(set->levels);
    *set = (struct level_set){0};
}
