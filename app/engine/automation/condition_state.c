#include "engine/automation/condition_state.h"

#include "base/clock.h"
#include "base/text.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    MINUTE_MS = 60000,

    /* A crash leaves no word of when it came. So while an operand holds, that is noted this often
     * in the duration, and no more often than the least interval. */
    NOTES_IN_A_DURATION = 10,
    LEAST_NOTE_INTERVAL_MS = 30000,
};

static bool is_timed(const struct condition_part *part)
{
    return part->kind == CONDITION_FOR || part->kind == CONDITION_WITHIN;
}

bool part_has_past(const struct condition_part *part)
{
    return is_timed(part) || part->term.hysteresis > 0;
}

/* --- Remembering. The times in a memo are on the wall clock, and 0 for never. --- */

static int64_t wall_time_of(int64_t steady_ms)
{
    return steady_ms == CONDITION_NEVER
               ? 0
               : clock_wall_ms() - ((int64_t)clock_steady_ms() - steady_ms);
}

static void save_times(struct part_state *state)
{
    char *text = text_format("%" PRId64 " %" PRId64, wall_time_of(state->since_ms),
                             wall_time_of(state->held_ms));

    memo_write(state->memo, text);
    state->saved_ms = (int64_t)clock_steady_ms();
    free(text);
}

/* The clock may have been set back since, but nothing remembered lies in the future. */
static int64_t steady_time_of(int64_t wall_ms)
{
    const int64_t age_ms = clock_wall_ms() - wall_ms;

    return (int64_t)clock_steady_ms() - (age_ms > 0 ? age_ms : 0);
}

static void load_times(struct part_state *state)
{
    char *rest = NULL;
    const int64_t since_ms = strtoll(memo_read(state->memo), &rest, 10);
    const int64_t held_ms = strtoll(rest, NULL, 10);
    const bool is_sound = held_ms > 0 && held_ms < INT64_MAX / 2;

    state->held_ms = is_sound ? steady_time_of(held_ms) : CONDITION_NEVER;
    state->since_ms = is_sound && since_ms > 0 && since_ms <= held_ms
                          ? state->held_ms - (held_ms - since_ms)
                          : CONDITION_NEVER;
}

void part_state_open(struct part_state *state, const struct condition_part *part,
                     const struct automation *owner)
{
    *state = (struct part_state){.truth = TRUTH_UNKNOWN, .operand = TRUTH_UNKNOWN};
    if (!part_has_past(part)) {
        return;
    }

    state->memo = memo_open(owner, part->text);
    if (is_timed(part)) {
        load_times(state);
    } else {
        buffer_append_text(&state->met, memo_read(state->memo));
    }
}

void part_state_save(struct part_state *state, const struct condition_part *part)
{
    if (state->operand == TRUTH_TRUE) {
        state->held_ms = (int64_t)clock_steady_ms();
    }
    if (is_timed(part)) {
        save_times(state);
    }
}

void part_state_close(struct part_state *state)
{
    memo_close(state->memo);
    buffer_free(&state->met);
}

/* --- Terms --- */

static bool is_met(struct part_state *state, const struct trigger *term, const struct walk *at,
                   size_t slot)
{
    if (state->memo == NULL) {
        return trigger_is_met(term, &at->group->shape, at->point->value, false);
    }

    while (state->met.length <= slot) {
        buffer_append_byte(&state->met, '0');
    }

    const bool meets =
        trigger_is_met(term, &at->group->shape, at->point->value, state->met.data[slot] == '1');

    state->met.data[slot] = meets ? '1' : '0';
    return meets;
}

static void evaluate_points(struct part_state *state, const struct condition_part *part)
{
    size_t slot = 0;

    state->truth = part->has_all_points ? TRUTH_TRUE : TRUTH_UNKNOWN;
    for (struct walk at = {0}; part->has_all_points && selection_next(&part->points, &at); slot++) {
        state->truth = truth_and(state->truth, point_is_live(at.point)
                                                   ? truth_of(is_met(state, &part->term, &at, slot))
                                                   : TRUTH_UNKNOWN);
    }
    if (state->memo != NULL) {
        memo_write(state->memo, buffer_text(&state->met));
    }
}

static void evaluate_device(struct part_state *state, const struct trigger *term,
                            const struct evaluation *evaluation)
{
    const struct device *device = site_find_device(evaluation->engine->site, term->subject);

    state->has_heard |= device != NULL && device->state != DEVICE_CONNECTING;
    if (device == NULL || (evaluation->is_starting && !state->has_heard)) {
        state->truth = TRUTH_UNKNOWN;
    } else {
        state->truth = truth_of((device->state == DEVICE_ONLINE) == (term->kind == TRIGGER_ONLINE));
    }
}

/* Every term about the clock or the calendar is decided here. */
static void evaluate_time(struct part_state *state, const struct trigger *term,
                          const struct evaluation *evaluation)
{
    const int64_t wall_ms = clock_wall_ms();
    const struct almanac *almanac = &evaluation->engine->automations->almanac;
    const int64_t edge_ms = period_next_edge(&term->period, almanac, PERIOD_START | PERIOD_END,
                                             (struct interval){wall_ms, wall_ms + MINUTE_MS});

    state->truth = period_is_awaited(&term->period, almanac)
                       ? TRUTH_UNKNOWN
                       : truth_of(period_holds(&term->period, almanac, wall_ms));
    state->recheck_ms =
        evaluation->now_ms + (edge_ms != PERIOD_NEVER ? edge_ms - wall_ms : MINUTE_MS);
}

static void evaluate_term(struct part_state *state, const struct condition_part *part,
                          const struct evaluation *evaluation)
{
    if (trigger_is_about_points(&part->term)) {
        evaluate_points(state, part);
    } else if (part->term.kind == TRIGGER_ONLINE || part->term.kind == TRIGGER_OFFLINE) {
        evaluate_device(state, &part->term, evaluation);
    } else {
        evaluate_time(state, &part->term, evaluation);
    }
}

/* --- `for` and `within` --- */

/* After a gap in which the operand was not known, a wait that was over stays over, and one that was
 * not goes on unless the gap was as long as the wait itself. */
static bool bridges_gap(const struct part_state *state, int64_t duration_ms, int64_t now_ms)
{
    return state->since_ms != CONDITION_NEVER && (state->held_ms - state->since_ms >= duration_ms ||
                                                  now_ms - state->held_ms < duration_ms);
}

static void take_operand(struct part_state *state, enum truth operand, int64_t duration_ms,
                         int64_t now_ms)
{
    if (state->operand == TRUTH_TRUE) {
        state->held_ms = now_ms;
    }
    if (operand == TRUTH_TRUE) {
        const bool goes_on =
            state->operand == TRUTH_TRUE || bridges_gap(state, duration_ms, now_ms);

        state->since_ms = goes_on ? state->since_ms : now_ms;
        state->held_ms = now_ms;
    } else if (operand == TRUTH_FALSE) {
        state->since_ms = CONDITION_NEVER;
    }
    state->operand = operand;
}

static void decide_timed(struct part_state *state, const struct condition_part *part,
                         int64_t now_ms)
{
    const bool holds = state->operand == TRUTH_TRUE;

    state->truth = state->operand;
    if (part->kind == CONDITION_FOR && holds && now_ms - state->since_ms < part->duration_ms) {
        state->truth = TRUTH_FALSE;
        state->turns_ms = state->since_ms + part->duration_ms;
    }
    if (part->kind == CONDITION_WITHIN && !holds && state->held_ms != CONDITION_NEVER &&
        now_ms - state->held_ms < part->duration_ms) {
        state->truth = TRUTH_TRUE;
        state->turns_ms = state->held_ms + part->duration_ms;
    }
}

static void evaluate_timed(struct part_state *state, const struct condition_part *part,
                           enum truth operand, int64_t now_ms)
{
    const int64_t share_ms = part->duration_ms / NOTES_IN_A_DURATION;
    const int64_t interval_ms =
        share_ms > LEAST_NOTE_INTERVAL_MS ? share_ms : LEAST_NOTE_INTERVAL_MS;
    const struct part_state before = *state;

    take_operand(state, operand, part->duration_ms, now_ms);
    decide_timed(state, part, now_ms);

    const bool needs_notes =
        operand == TRUTH_TRUE && (part->kind == CONDITION_WITHIN || state->truth != TRUTH_TRUE);

    if (operand != before.operand || state->truth != before.truth ||
        (needs_notes && now_ms - state->saved_ms >= interval_ms)) {
        save_times(state);
    }
    if (needs_notes) {
        state->recheck_ms = state->saved_ms + interval_ms;
    }
}

void part_state_evaluate(struct part_state *states, const struct condition *condition,
                         size_t position, const struct evaluation *evaluation)
{
    const struct condition_part *part = &condition->parts[position];
    struct part_state *state = &states[position];

    state->turns_ms = CONDITION_NEVER;
    state->recheck_ms = CONDITION_NEVER;
    switch (part->kind) {
    case CONDITION_TERM:
        evaluate_term(state, part, evaluation);
        break;
    case CONDITION_NOT:
        state->truth = truth_not(states[part->left].truth);
        break;
    case CONDITION_AND:
        state->truth = truth_and(states[part->left].truth, states[part->right].truth);
        break;
    case CONDITION_OR:
        state->truth = truth_or(states[part->left].truth, states[part->right].truth);
        break;
    default:
        evaluate_timed(state, part, states[part->left].truth, evaluation->now_ms);
        break;
    }
}
