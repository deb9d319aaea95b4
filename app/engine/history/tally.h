/* Adding up a point's past: least, mean and most, time on and starts. No I/O. */
#ifndef ENGINE_HISTORY_TALLY_H
#define ENGINE_HISTORY_TALLY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A point is on while its value is not 0. Time in a gap counts towards nothing. */
struct totals {
    double least; /* both NAN when no value was known */
    double most;
    double integral; /* of the value over known_ms */
    double known_ms;
    double on_ms;
    int64_t starts;
};

/* A run of changes, from the first to the last. A single change is one that takes no time. */
struct period {
    int64_t from_ms;
    int64_t until_ms;
    double first; /* the first and last values that were known in it, or NAN */
    double last;
    bool ends_known;      /* `last` holds afterwards; otherwise a gap follows */
    struct totals totals; /* leaving aside whether `first` was a start */
};

/* A value of NAN starts a gap. */
struct period period_of_change(int64_t time_ms, double value);

/* Totals for equal parts of a span of time. */
struct tally {
    int64_t since_ms;
    int64_t until_ms;
    struct totals *parts;
    size_t part_count;
    bool is_estimate; /* a period that lay across the edge of a part was shared out evenly */

    struct period so_far; /* of all that was added; its totals are not used */
    bool has_any;
};

/* It fills the caller's parts. */
struct tally tally_start(int64_t since_ms, int64_t until_ms, struct totals *parts, size_t count);

/* Whether the period lies across the edge of a part, so that its details would be better. */
bool tally_is_split(const struct tally *tally, const struct period *period);

/* In order of time. Those before the span only give the value that it starts with. */
void tally_add(struct tally *tally, const struct period *period);

/* Has the last value hold until the end. */
void tally_finish(struct tally *tally);

/* When a part starts; for `part_count`, when the last ends. */
int64_t tally_edge(int64_t since_ms, int64_t until_ms, size_t part_count, size_t part);

#endif
