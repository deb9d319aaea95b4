/* Evaluates one part of a condition, and keeps what that needs of the past. Private to
 * conditions.c. */
#ifndef ENGINE_AUTOMATION_CONDITION_STATE_H
#define ENGINE_AUTOMATION_CONDITION_STATE_H

#include "engine/automation/memos.h"
#include "language/condition.h"
#include "language/truth.h"

#define CONDITION_NEVER INT64_MAX

/* Times are on clock_steady_ms, and can lie before its start. */
struct part_state {
    enum truth truth;
    int64_t turns_ms;   /* when that changes with no news, or CONDITION_NEVER */
    int64_t recheck_ms; /* when to evaluate it again regardless, or CONDITION_NEVER */
    struct memo *memo;  /* NULL unless it has a past */

    /* A term with hysteresis: '1' for each point that met it when last known, or else '0'. */
    struct buffer met;

    /* A term about a device. */
    bool has_heard;

    /* `for` and `within`. */
    enum truth operand;
    int64_t since_ms; /* from when the operand has held; CONDITION_NEVER once it has failed */
    int64_t held_ms;  /* when it was last known to hold, or CONDITION_NEVER */
    int64_t saved_ms;
};

/* What every part of one evaluation sees. */
struct evaluation {
    const struct engine *engine;
    int64_t now_ms;
    bool is_starting; /* a device that has not answered yet is not to count as offline */
};

/* Whether the part's truth depends on what happened earlier, so that it must be watched. */
bool part_has_past(const struct condition_part *part);

/* Takes up what is remembered of it. */
void part_state_open(struct part_state *state, const struct condition_part *part,
                     const struct automation *owner);

/* Notes its times as they stand now, by the wall clock as it now is. */
void part_state_save(struct part_state *state, const struct condition_part *part);
void part_state_close(struct part_state *state);

/* Brings states[position] up to date. Those of its operands must be. */
void part_state_evaluate(struct part_state *states, const struct condition *condition,
                         size_t position, const struct evaluation *evaluation);

#endif
