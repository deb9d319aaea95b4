/* A bus on which nothing answers.
 *
 * Its devices cannot each wait for probes of their own: on a long line that would take minutes. But
 * a few dead ones can keep a line busy for long, so the others are not given up unasked. */
#ifndef DRIVER_CORE_SILENCE_H
#define DRIVER_CORE_SILENCE_H

#include "driver/core/job.h"

struct bus;

/* Since a frame was last heard, which zeroes it. */
struct silence {
    uint32_t timeouts; /* by devices that were online */
    uint32_t losses;   /* devices that have gone offline */
    bool has_lapsed;   /* every point is stale */
};

/* The job's request went unanswered. True when that has taken its device offline. */
bool silence_count_timeout(struct bus *bus, const struct job *job);

void silence_tend(struct bus *bus);
uint64_t silence_due_ms(const struct bus *bus);

#endif
