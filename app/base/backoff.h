/* Exponential backoff, for what is tried again after a failure. */
#ifndef BASE_BACKOFF_H
#define BASE_BACKOFF_H

#include <stdint.h>

/* The delay before the next try: twice the last, or `first_ms` when that was 0, up to a limit. */
static inline uint64_t backoff_next_ms(uint64_t last_ms, uint64_t first_ms, uint64_t longest_ms)
{
    const uint64_t delay_ms = last_ms > 0 ? 2 * last_ms : first_ms;

    return delay_ms < longest_ms ? delay_ms : longest_ms;
}

#endif
