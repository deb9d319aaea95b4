#include "engine/automation/follow.h"

#include "base/memory.h"
#include "engine/automation/row.h"
#include "engine/automation/watchers.h"
#include "engine/core/audit.h"
#include "engine/output/skipped.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "loop/timer.h"
#include "model/address.h"
#include "model/value.h"

enum {
    HELD_BACK_MS = 250,
    FIRST_RETRY_MS = 2000,
    LONGEST_RETRY_MS = 60000,
};

static struct follow *follow_of(struct automation *self)
{
    return CONTAINER_OF(self, struct follow, base);
}

/* Has it looked at again, once the news of this turn of the loop is all in. */
static void unsettle(struct automation *self)
{
    if (!follow_of(self)->is_unsettled) {
        follow_of(self)->is_unsettled = true;
        timer_start(follow_of(self)->settle_timer, 0);
    }
}

/* --- What is out of step --- */

/* What a target should be. False when the follow has no opinion. */
static bool value_for(const struct follow *follow, const struct walk *source,
                      const struct walk *target, double *value)
{
    const bop_group *shape = &target->group->shape;
    const bool is_live = source->point != NULL && point_is_live(source->point);
    const enum source_state state = !is_live                    ? SOURCE_STALE
                                    : source->point->value != 0 ? SOURCE_ON
                                                                : SOURCE_OFF;

    if (follow->values[state] != NULL) {
        return value_parse_point(target->group, target->index, follow->values[state], value, NULL);
    }
    if (!is_live) {
        return false;
    }

    if (state == SOURCE_OFF) {
        *value = 0;
    } else if (source->group->shape.kind == shape->kind) {
        *value = source->point->value;
    } else {
        *value = shape->kind == BOP_KIND_LEVEL ? VALUE_FULL : 1;
    }

    /* Numbers that are taken over must lie in the target's own range. */
    return value_parse_point(target->group, target->index, value_format(shape, *value).text, value,
                             NULL);
}

/* A source whose device is still connecting is not stale yet: starting must not blink an output. */
static bool is_undecided(const struct follow *follow, const struct walk *source)
{
    const struct site *site = follow->base.engine->site;
    struct address_parts parts;

    if (source->point != NULL) {
        return source->point->known == POINT_UNKNOWN &&
               source->group->device->state != DEVICE_OFFLINE;
    }

    address_split(follow->source_address, &parts);

    const struct device *device = site_find_device(site, parts.device);

    return device == NULL || device->state != DEVICE_OFFLINE;
}

/* A target whose device had not answered when the file was checked may be anything. */
static bool can_be_kept(const struct group *target)
{
    return group_has(target, BOP_GROUP_WRITABLE) && target->shape.kind != BOP_KIND_SHUTTER;
}

static bool is_in_step(const struct walk *target, double wanted)
{
    double present = 0;

    return target->point->known != POINT_STALE &&
           wanted_value(target->group, target->index, &present) && present == wanted;
}

/* Adds the targets that are out of step. `cause` becomes the point whose change did that. */
static void plan_steps(const struct follow *follow, struct assignments *wanted, struct span *cause)
{
    const bool pairs = selection_count(&follow->sources) > 1;
    struct walk source = {0};
    bool has_source = selection_next(&follow->sources, &source);

    for (struct walk target = {0}; selection_next(&follow->targets, &target);) {
        double value = 0;

        if (can_be_kept(target.group) && !is_undecided(follow, &source) &&
            value_for(follow, &source, &target, &value) && !is_in_step(&target, value)) {
            const bool source_is_newer =
                has_source && source.point->since_ms >= target.point->since_ms;
            const struct walk *changed = source_is_newer ? &source : &target;

            assignments_add(wanted, (struct span){target.group, target.index, 1}, value);
            *cause = (struct span){changed->group, changed->index, 1};
        }
        if (pairs && !selection_next(&follow->sources, &source)) {
            return;
        }
    }
}

static bool is_own_doing(const struct follow *follow, struct span cause)
{
    const struct site *site = follow->base.engine->site;

    return text_equal(site_author(site, cause.group->points[cause.first].author),
                      follow->base.source) &&
           !selection_has(&follow->sources, cause.group, cause.first);
}

/* --- Bringing it into step --- */

/* A device that is offline holds nothing back, since its return is news. A guard can give way with
 * no news of the follow's own points, so it is tried again. */
static void note_skipped(struct follow *follow, const struct skipped *skipped)
{
    const bool was_held_back = follow->is_held_back;

    follow->is_held_back = false;
    for (size_t i = 0; i < skipped->points.span_count; i++) {
        follow->is_held_back |= skipped->points.spans[i].group->device->state == DEVICE_ONLINE;
    }

    if (follow->is_held_back) {
        timer_start(follow->settle_timer, HELD_BACK_MS);
    }
    if (follow->is_held_back && !was_held_back) {
        audit_note(follow->base.engine, AUDIT_RULE, BOP_LOG_WARNING, "%s waits: %s",
                   follow->base.source, skipped->reasons.items[0]);
    }
}

/* A write that fails may change no point, and then nothing else would have it looked at again. */
static void retry_later(struct follow *follow, const char *reason)
{
    if (timer_is_running(follow->retry_timer)) {
        return;
    }
    if (follow->retry_ms == 0) {
        audit_note(follow->base.engine, AUDIT_RULE, BOP_LOG_WARNING, "%s will try again: %s",
                   follow->base.source, reason);
    }

    const uint64_t delay_ms = follow->retry_ms > 0 ? 2 * follow->retry_ms : FIRST_RETRY_MS;

    follow->retry_ms = delay_ms < LONGEST_RETRY_MS ? delay_ms : LONGEST_RETRY_MS;
    timer_start(follow->retry_timer, follow->retry_ms);
}

/* The follow is found by its name, since a reload may have freed it meanwhile. */
static void on_write_ended(void *subject, const struct verdict *verdict)
{
    const struct request *request = subject;
    struct automation *self = map_get(&request->engine->automations->by_source, request->source);

    if (self != NULL && verdict->status == ERROR_NONE) {
        follow_of(self)->retry_ms = 0;
    } else if (self != NULL && verdict->status == ERROR_FAILED && !verdict->superseded) {
        retry_later(follow_of(self), text_or_empty(verdict->message));
    }
}

static void settle(void *subject)
{
    struct follow *follow = subject;
    struct automation *self = &follow->base;
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};
    struct span cause = {0};

    follow->is_unsettled = false;
    if (self->enabled) {
        plan_steps(follow, &wanted, &cause);
        skipped_sift(&skipped, self->engine, 0, &wanted, &allowed);
    }
    note_skipped(follow, &skipped);

    if (allowed.count > 0 &&
        automation_may_act(self, is_own_doing(follow, cause) ? NULL : &cause)) {
        struct request *request =
            request_new_internal(self->engine, NULL, self->source, self->summary);

        /* Every step of a fade that is followed would swamp the log. */
        request->audited = cause.group->shape.kind != BOP_KIND_LEVEL;
        request->ended = on_write_ended;
        automation_note_action(
            self, "set %s %s",
            address_of(allowed.items[0].span.group, allowed.items[0].span.first).text,
            value_format(&allowed.items[0].span.group->shape, allowed.items[0].value).text);
        output_write(request, &(struct write){.values = &allowed});
        request_release(request);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&wanted);
}

/* --- The kind --- */

static size_t count_sections(const struct site_file *file)
{
    return file->follow_count;
}

static void on_started(struct automation *self)
{
    follow_of(self)->settle_timer = timer_new(self->engine->loop, settle, follow_of(self));
    follow_of(self)->retry_timer = timer_new(self->engine->loop, settle, follow_of(self));
}

static bool resolve(struct automation *self, struct error *error)
{
    struct follow *follow = follow_of(self);
    const struct site *site = self->engine->site;
    const bool has_targets = address_resolve(site, follow->target_address, &follow->targets, error);
    const bool has_sources = address_resolve(site, follow->source_address, &follow->sources, error);

    /* Sources and targets are paired by their order, which a missing one would shift. */
    if (!has_sources || (!has_targets && selection_count(&follow->sources) > 1)) {
        selection_free(has_sources ? &follow->targets : &follow->sources);
    }

    watchers_add(self, &follow->sources);
    watchers_add(self, &follow->targets);
    unsettle(self);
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

    unresolve(self);
    timer_free(follow->settle_timer);
    timer_free(follow->retry_timer);
    for (enum source_state state = 0; state < SOURCE_STATE_COUNT; state++) {
        free(follow->values[state]);
    }
    free(follow->source_address);
    free(follow->target_address);
}

static bool on_value(struct automation *self, struct watched at, bool is_news)
{
    (void)at;
    (void)is_news;
    unsettle(self);
    return false;
}

static void on_device_state(struct automation *self, const struct device *device)
{
    (void)device;
    unsettle(self);
}

static void describe(const struct automation *self, json_t *row)
{
    const struct follow *follow = AUTOMATION_AS(struct follow, self);

    row_set_state(row, "%s",
                  follow->is_held_back   ? "held back"
                  : follow->retry_ms > 0 ? "trying again"
                                         : "following");
    row_add_sources(row, &follow->sources);
    row_add_targets(row, &follow->targets);
}

static unsigned names(const struct automation *self, struct span point)
{
    const struct follow *follow = AUTOMATION_AS(struct follow, self);

    return automation_names_in(&follow->sources, &follow->targets, point);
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
    .switched = unsettle,
    .value = on_value,
    .device_state = on_device_state,
    .describe = describe,
    .names = names,
};