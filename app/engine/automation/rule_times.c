/* Fires a rule whose `when` is a time. */
#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/row.h"
#include "engine/automation/rule.h"

enum {
    MINUTE_MS = 60000,
    LONGEST_TICK_MS = 2 * MINUTE_MS, /* a longer gap is an engine that was stopped or hung */
    LOOK_AHEAD_MS = 60 * MINUTE_MS,

    /* When the clock is set by no more than this, a time that it skips still fires, and one that it
     * repeats does not fire again. */
    LONGEST_SMALL_STEP_MS = 62 * MINUTE_MS,
};

static int64_t next_time(const struct rule *rule, int64_t end_ms)
{
    return trigger_next_time(&rule->when, &rule->base.engine->automations->almanac,
                             (struct interval){rule->passed_ms, end_ms});
}

int64_t rule_times_tick(struct automation *self, int64_t now_ms, bool must_replan)
{
    struct rule *rule = rule_of(self);
    const int64_t longest_pause_ms = rule->when.every_ms > 0 ? MINUTE_MS : LONGEST_SMALL_STEP_MS;
    const bool was_held_up = clock_steady_ms() - rule->ticked_ms > LONGEST_TICK_MS;

    rule->ticked_ms = clock_steady_ms();
    if ((was_held_up && now_ms - rule->passed_ms > LONGEST_TICK_MS) ||
        now_ms - rule->passed_ms > LONGEST_SMALL_STEP_MS ||
        rule->passed_ms - now_ms > longest_pause_ms) {
        rule->passed_ms = now_ms - now_ms % MINUTE_MS - 1;
        rule->due_ms = now_ms;
    }

    const bool must_look = must_replan || now_ms >= rule->due_ms;
    const bool fires = must_look && next_time(rule, now_ms) != PERIOD_NEVER;

    rule->passed_ms = now_ms > rule->passed_ms ? now_ms : rule->passed_ms;
    if (must_look) {
        const int64_t end_ms = rule->passed_ms + LOOK_AHEAD_MS;
        const int64_t next_ms = next_time(rule, end_ms);

        rule->due_ms = next_ms != PERIOD_NEVER ? next_ms : end_ms;
    }
    if (fires) {
        rule_fire(self, NULL);
    }
    return rule->due_ms;
}

void rule_times_describe(const struct rule *rule, json_t *row)
{
    const int64_t next_ms = rule->when.kind == TRIGGER_TIME
                                ? next_time(rule, rule->passed_ms + PERIOD_HORIZON_MS)
                                : PERIOD_NEVER;

    if (next_ms != PERIOD_NEVER) {
        row_offer_next(row, next_ms, rule->lines.items[0]);
    }
}
