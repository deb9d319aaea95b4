#include "engine/automation/schedule.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/automation/row.h"
#include "engine/automation/timekeeper.h"
#include "engine/automation/watchers.h"
#include "engine/core/request.h"
#include "model/address.h"

enum {
    REPLAN_MS = CLOCK_DAY_SECONDS * 1000,

    /* A clock that is set back this little just after a change does not undo it. */
    SMALL_STEP_MS = 60000,
};

static struct schedule *schedule_of(struct automation *self)
{
    return CONTAINER_OF(self, struct schedule, base);
}

/* --- What is due --- */

/* Why it cannot tell what is due, or NULL. */
static const char *hindrance_of(const struct schedule *schedule)
{
    const struct engine *engine = schedule->base.engine;

    if (timekeeper_is_clock_wrong(engine)) {
        return "held back: the clock is wrong";
    }
    return timetable_is_awaited(&schedule->timetable, &engine->automations->almanac)
               ? "reading its calendar"
               : NULL;
}

/* When a change has passed unseen, the value is due again even if it is the same as before. */
static void plan(struct schedule *schedule, int64_t now_ms)
{
    const int64_t step_ms = schedule->began_ms - now_ms;
    const int64_t time_ms = step_ms > 0 && step_ms <= SMALL_STEP_MS ? schedule->began_ms : now_ms;
    struct timetable_step next;
    const char *value = timetable_value_at(
        &schedule->timetable, &schedule->base.engine->automations->almanac, time_ms, &next);

    if (schedule->value == NULL || !text_equal_ignoring_case(schedule->value, value) ||
        time_ms >= schedule->until_ms) {
        text_replace(&schedule->value, value);
        schedule->began_ms = time_ms;
        schedule_owe_all(schedule);
    }

    schedule->until_ms = next.time_ms;
    schedule->next_value = next.value;
    schedule->replan_ms = next.time_ms < now_ms + REPLAN_MS ? next.time_ms : now_ms + REPLAN_MS;
}

static int64_t tick(struct automation *self, int64_t now_ms, bool must_replan)
{
    struct schedule *schedule = schedule_of(self);

    if (must_replan || (schedule->is_planned && now_ms >= schedule->replan_ms)) {
        schedule->is_planned = self->enabled && hindrance_of(schedule) == NULL;
        if (schedule->is_planned) {
            plan(schedule, now_ms);
        }
        schedule_review_soon(schedule);
    }
    if (!schedule->is_planned) {
        return PERIOD_NEVER;
    }

    const int64_t warning_ms = schedule->until_ms - schedule->warn_ms;

    if (now_ms >= warning_ms && schedule->warned_ms != schedule->until_ms) {
        schedule->warned_ms = schedule->until_ms;
        schedule_warn(schedule);
    }
    return now_ms < warning_ms && warning_ms < schedule->replan_ms ? warning_ms
                                                                   : schedule->replan_ms;
}

/* --- The kind --- */

static size_t count_sections(const struct site_file *file)
{
    return file->schedule_count;
}

static void on_started(struct automation *self)
{
    schedule_start_delivery(schedule_of(self));
}

static void on_switched(struct automation *self)
{
    schedule_of(self)->is_planned = false;
    timekeeper_replan(self->engine);
}

static bool resolve(struct automation *self, struct error *error)
{
    struct schedule *schedule = schedule_of(self);
    const bool has_targets =
        address_resolve(self->engine->site, schedule->target_address, &schedule->targets, error);

    watchers_add(self, &schedule->targets);
    schedule_review_soon(schedule);
    return has_targets;
}

static void unresolve(struct automation *self)
{
    selection_free(&schedule_of(self)->targets);
}

static void clear(struct automation *self)
{
    struct schedule *schedule = schedule_of(self);

    unresolve(self);
    schedule_end_delivery(schedule);
    timetable_free(&schedule->timetable);
    free(schedule->target_address);
}

static bool on_value(struct automation *self, struct watched at, bool is_news)
{
    schedule_take_value(schedule_of(self), at.point, is_news);
    return false;
}

static void on_device_state(struct automation *self, const struct device *device)
{
    schedule_take_device_state(schedule_of(self), device);
}

/* `rule run` is also how an operator says that the clock is right, and the later time in the audit
 * log is wrong. */
static void run(struct automation *self, struct request *request)
{
    if (timekeeper_is_clock_wrong(self->engine)) {
        if (!request_confirm(request, "the clock seems wrong; let all schedules go by %s?",
                             clock_format_local(clock_wall_ms(), "%Y-%m-%d %H:%M").text)) {
            return;
        }
        timekeeper_trust_clock(self->engine);
    }

    if (automation_may_run(self, request)) {
        schedule_owe_all(schedule_of(self));
        request_remark(request, "%s gives its present value again", self->source);
    } else {
        request_refuse(request, ERROR_FAILED, "%s was not run; the log says why", self->source);
    }
}

static void describe(const struct automation *self, json_t *row)
{
    const struct schedule *schedule = AUTOMATION_AS(struct schedule, self);
    const char *hindrance = hindrance_of(schedule);
    bool is_changed = false;

    row_add_targets(row, &schedule->targets);
    if (!schedule->is_planned) {
        row_set_state(row, "%s", hindrance != NULL ? hindrance : "starting");
        return;
    }

    for (struct walk at = {0}; selection_next(&schedule->targets, &at);) {
        is_changed |= marks_read(&schedule->marks, at.group, at.index) == MARK_CHANGED;
    }
    row_set_state(row, "%s%s%s", schedule->value,
                  schedule->obstacle != NULL ? ", held back: "
                  : is_changed               ? ", but changed since"
                                             : "",
                  text_or_empty(schedule->obstacle));

    if (schedule->until_ms != PERIOD_NEVER) {
        char *text = text_format("set %s %s", schedule->target_address, schedule->next_value);

        row_offer_next(row, schedule->until_ms, text);
        free(text);
    }
}

static unsigned names(const struct automation *self, struct span point)
{
    return automation_names_in(&(struct selection){0},
                               &AUTOMATION_AS(struct schedule, self)->targets, point);
}

static const char *targets(const struct automation *self)
{
    return AUTOMATION_AS(struct schedule, self)->target_address;
}

const struct automation_kind schedule_kind = {
    .name = "schedule",
    .size = sizeof(struct schedule),
    .count = count_sections,
    .read = schedule_read_section,
    .clear = clear,
    .resolve = resolve,
    .unresolve = unresolve,
    .started = on_started,
    .switched = on_switched,
    .value = on_value,
    .device_state = on_device_state,
    .tick = tick,
    .describe = describe,
    .names = names,
    .run = run,
    .targets = targets,
};
