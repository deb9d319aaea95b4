/* A follow keeps its targets in step with its source, or with a condition. Private to the
 * follow*.c files. */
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

    enum truth holds;         /* its `while`, at its last review */
    struct stable_span cause; /* the change that made a review due; its count is 0 for none */

    struct timer *review_timer;
    bool is_review_due; /* that timer rings in this turn of the loop */
    bool is_held_back;  /* a guard keeps a target out of step */
    struct timer *retry_timer;
    uint64_t retry_ms; /* the delay after its last write, if that failed; or else 0 */
};

struct follow *follow_of(struct automation *self);

/* --- follow_section.c --- */

bool follow_read_section(struct automation *self, struct section_reader *reader, size_t n);

/* --- follow_delivery.c --- */

/* Corrects the targets and updates the alarm: now, or once this turn's reports are all in. */
void follow_review(void *subject);
void follow_review_soon(struct automation *self);

/* Adds the right value for each target that is out of step. */
void follow_plan_corrections(const struct follow *follow, struct assignments *wanted);

/* As `holds` in struct automation_kind. */
bool follow_holds(const struct automation *self, struct span point, double value);

/* Whether a target only confirms the follow's own command, which is no link in a chain of rules. */
bool follow_is_own_doing(const struct follow *follow, struct span cause);

void follow_set_alarm(const struct follow *follow, bool is_raised);

/* As `stopped_in_loop` in struct automation_kind. */
void follow_make_safe(struct automation *self, struct buffer *outcome);

#endif
