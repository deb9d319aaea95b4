/* A follow keeps its targets in step with its source, or with a condition. Private to follow.c and
 * follow_section.c. */
#ifndef ENGINE_AUTOMATION_FOLLOW_H
#define ENGINE_AUTOMATION_FOLLOW_H

#include "engine/automation/kind.h"
#include "engine/devices/records.h"
#include "language/truth.h"

/* What a follow's source can be. */
enum source_state {
    SOURCE_OFF,
    SOURCE_ON,
    SOURCE_STALE,
    SOURCE_STATE_COUNT
};

struct follow {
    struct automation base;
    char *source_address; /* NULL with `while` */
    char *target_address; /* NULL when it only raises an alarm */
    char *alarm_text;     /* NULL for none */
    char *values[SOURCE_STATE_COUNT];

    struct selection sources;
    struct selection targets;

    enum truth holds;         /* its `while`, when it last settled */
    struct stable_span cause; /* the change that has unsettled it; its count is 0 for none */

    struct timer *settle_timer;
    bool is_unsettled; /* that timer rings in this turn of the loop */
    bool is_held_back; /* a guard keeps a target out of step */
    struct timer *retry_timer;
    uint64_t retry_ms; /* the delay after its last write, if that failed; or else 0 */
};

bool follow_read_section(struct automation *self, struct reading *reading, size_t n);

#endif
