#include "console/keys/repeat.h"

enum {
    /* Keyboards start to repeat after 250 to 1,000 ms. */
    MAX_FIRST_REPEAT_MS = 1100
};

enum repeat_verdict repeat_judge(struct repeat_filter *filter, uint32_t code, bool acts_once,
                                 uint64_t now_ms)
{
    const uint64_t pause_ms = now_ms - filter->last_ms;
    const bool is_same = code == filter->code && (acts_once || pause_ms <= MAX_FIRST_REPEAT_MS);

    filter->last_ms = now_ms;
    if (is_same && (pause_ms < filter->gap_ms || filter->is_waiting)) {
        filter->is_held = true;
        filter->is_waiting = false;
        return REPEAT_DROP;
    }

    /* A stalled line can put a pause of any length between two repeats. */
    filter->is_waiting = is_same && (pause_ms <= MAX_FIRST_REPEAT_MS || filter->is_held);
    filter->is_held = false;
    if (filter->is_waiting) {
        return REPEAT_WAIT;
    }

    filter->code = acts_once && filter->gap_ms > 0 ? code : 0;
    return REPEAT_ACT;
}

bool repeat_end_wait(struct repeat_filter *filter)
{
    const bool was_waiting = filter->is_waiting;

    filter->is_waiting = false;
    return was_waiting;
}
