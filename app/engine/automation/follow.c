/* The automation kind of follows: finds their points, passes changes on, and explains them. */
#include "engine/automation/follow.h"

#include "base/memory.h"
#include "engine/automation/conditions.h"
#include "engine/automation/row.h"
#include "engine/automation/watchers.h"
#include "engine/core/request.h"
#include "loop/timer.h"
#include "model/address.h"

struct follow *follow_of(struct automation *self)
{
    return CONTAINER_OF(self, struct follow, base);
}

static size_t count_sections(const struct site_file *file)
{
    return file->follow_count;
}

static void on_started(struct automation *self)
{
    follow_of(self)->review_timer = timer_new(self->engine->loop, follow_review, follow_of(self));
    follow_of(self)->retry_timer = timer_new(self->engine->loop, follow_review, follow_of(self));
}

static bool resolve(struct automation *self, struct error *error)
{
    struct follow *follow = follow_of(self);
    const struct site *site = self->engine->site;
    const bool has_targets = follow->target_address == NULL ||
                             address_resolve(site, follow->target_address, &follow->targets, error);
    const bool has_sources = follow->source_address == NULL ||
                             address_resolve(site, follow->source_address, &follow->sources, error);

    /* Sources and targets are paired by their order, which a missing one would shift. */
    if (!has_sources || (!has_targets && selection_count(&follow->sources) > 1)) {
        selection_free(has_sources ? &follow->targets : &follow->sources);
    }

    watchers_add(self, &follow->sources);
    watchers_add(self, &follow->targets);
    follow_review_soon(self);
    return has_targets && has_sources;
}

static void unresolve(struct automation *self)
{
    selection_free(&follow_of(self)->sources);
    selection_free(&follow_of(self)->targets);
}

static void clear(struct automation *self)
{
    struct follow *follow = follow_of(self);

    if (follow->alarm_text != NULL && self->engine != NULL && !self->engine->stopping) {
        follow_set_alarm(follow, false);
    }

    unresolve(self);
    timer_free(follow->review_timer);
    timer_free(follow->retry_timer);
    for (enum source_state state = 0; state < SOURCE_STATE_COUNT; state++) {
        free(follow->values[state]);
    }
    free(follow->source_address);
    free(follow->target_address);
    free(follow->alarm_text);
}

static void on_change(struct automation *self, const struct span *cause)
{
    if (cause != NULL) {
        follow_of(self)->cause = stable_span_of(*cause);
    }
    follow_review_soon(self);
}

static bool on_value(struct automation *self, struct watched at, bool is_news)
{
    (void)is_news;
    on_change(self, follow_is_own_doing(follow_of(self), at.point) ? NULL : &at.point);
    return false;
}

static void on_device_state(struct automation *self, const struct device *device)
{
    (void)device;
    follow_review_soon(self);
}

static void run(struct automation *self, struct request *request)
{
    request_remark(request, "%s brings its targets into step", self->source);
    follow_review_soon(self);
}

/* --- Explaining --- */

static const char *state_in_words(const struct follow *follow)
{
    static const char *const words[] = {
        [TRUTH_FALSE] = "holding off", [TRUTH_UNKNOWN] = "unknown", [TRUTH_TRUE] = "holding on"};

    if (follow->is_held_back) {
        return "held back";
    }
    if (follow->retry_ms > 0) {
        return "trying again";
    }
    return follow->source_address != NULL ? "following" : words[follow->holds];
}

static void select_sources(const struct follow *follow, struct selection *points)
{
    selection_add_all(points, &follow->sources);
    conditions_select(follow->base.conditions, points);
}

static void describe(const struct automation *self, json_t *row)
{
    const struct follow *follow = AUTOMATION_AS(struct follow, self);
    struct selection sources = {0};

    select_sources(follow, &sources);
    row_set_state(row, "%s", state_in_words(follow));
    row_add_sources(row, &sources);
    row_add_targets(row, &follow->targets);
    selection_free(&sources);
}

static unsigned names(const struct automation *self, struct span point)
{
    const struct follow *follow = AUTOMATION_AS(struct follow, self);
    struct selection sources = {0};

    select_sources(follow, &sources);

    const unsigned bits = automation_names_in(&sources, &follow->targets, point);

    selection_free(&sources);
    return bits;
}

/* A command that changes the sources too may well be agreeing with the follow. */
static bool undoes(const struct automation *self, const struct assignments *values,
                   struct span *point)
{
    struct assignments corrections = {0};
    struct selection sources = {0};
    struct selection changed = {0};
    bool changes_sources = false;

    follow_plan_corrections(AUTOMATION_AS(struct follow, self), &corrections);
    select_sources(AUTOMATION_AS(struct follow, self), &sources);
    assignments_select(values, &changed);

    point->count = 0;
    for (size_t i = 0; i < corrections.count && point->count == 0; i++) {
        if (selection_has(&changed, corrections.items[i].span.group,
                          corrections.items[i].span.first)) {
            *point =
                (struct span){corrections.items[i].span.group, corrections.items[i].span.first, 1};
        }
    }
    for (struct walk at = {0}; selection_next(&sources, &at);) {
        changes_sources |= selection_has(&changed, at.group, at.index);
    }

    selection_free(&changed);
    selection_free(&sources);
    assignments_free(&corrections);
    return self->enabled && point->count > 0 && !changes_sources;
}

static const char *targets(const struct automation *self)
{
    return AUTOMATION_AS(struct follow, self)->target_address;
}

const struct automation_kind follow_kind = {
    .name = "follow",
    .size = sizeof(struct follow),
    .count = count_sections,
    .read = follow_read_section,
    .clear = clear,
    .resolve = resolve,
    .unresolve = unresolve,
    .started = on_started,
    .switched = follow_review_soon,
    .value = on_value,
    .device_state = on_device_state,
    .describe = describe,
    .names = names,
    .run = run,
    .conditions_changed = on_change,
    .stopped_in_loop = follow_make_safe,
    .undoes = undoes,
    .holds = follow_holds,
    .targets = targets,
};