/* Tells a new press of a key from its auto-repeat or bounce, which a terminal sends as the same
 * bytes. It has no clock of its own.
 *
 * A first press acts at once. The same key again within the gap is a repeat. The first repeat of a
 * held key comes much later, just as a second press would, so that one waits for the length of the
 * gap: if yet another follows by then, the key is being held. */
#ifndef CONSOLE_KEYS_REPEAT_H
#define CONSOLE_KEYS_REPEAT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    REPEAT_USUAL_GAP_MS = 150,
    REPEAT_MAX_GAP_MS = 1000,
};

/* Start it zeroed, but for the gap. */
struct repeat_filter {
    uint32_t gap_ms; /* 0 lets every key through */
    uint32_t code;   /* of the last key, if that must not repeat; otherwise 0 */
    uint64_t last_ms;
    bool is_held;
    bool is_waiting;
};

enum repeat_verdict {
    REPEAT_ACT,
    REPEAT_WAIT, /* call repeat_end_wait after the gap, or before a different key */
    REPEAT_DROP, /* this key, and one that was waiting */
};

/* `acts_once` says that this key must not repeat. Its repeats then do nothing even where they would
 * mean something else, as in a menu that it has opened. */
enum repeat_verdict repeat_judge(struct repeat_filter *filter, uint32_t code, bool acts_once,
                                 uint64_t now_ms);

/* True when a press was waiting, and is to act now. */
bool repeat_end_wait(struct repeat_filter *filter);

#endif
