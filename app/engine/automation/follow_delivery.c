/* Finds the targets of a follow that are out of step, and corrects them. */
#include "base/backoff.h"
#include "base/memory.h"
#include "engine/automation/conditions.h"
#include "engine/automation/follow.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/devices/causes.h"
#include "engine/output/evidence.h"
#include "engine/output/owed_offs.h"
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

void follow_review_soon(struct automation *self)
{
    if (!follow_of(self)->is_review_due) {
        follow_of(self)->is_review_due = true;
        timer_start(follow_of(self)->review_timer, 0);
    }
}

/* --- What is out of step --- */

static enum source_state state_of(const struct follow *follow, const struct walk *source)
{
    if (follow->source_address == NULL) {
        return follow->holds == TRUTH_UNKNOWN ? SOURCE_STALE
               : follow->holds == TRUTH_TRUE  ? SOURCE_ON
                                              : SOURCE_OFF;
    }
    if (source->point == NULL || !point_is_live(source->point)) {
        return SOURCE_STALE;
    }
    return source->point->value != 0 ? SOURCE_ON : SOURCE_OFF;
}

/* What a target should be. False when the follow has no opinion. */
static bool value_for(const struct follow *follow, const struct walk *source,
                      const struct walk *target, double *value)
{
    const bop_group *shape = &target->group->shape;
    const enum source_state state = state_of(follow, source);

    if (follow->values[state] != NULL) {
        return value_parse_point(target->group, target->index, follow->values[state], value, NULL);
    }
    if (state == SOURCE_STALE) {
        return false;
    }

    if (state == SOURCE_OFF) {
        *value = 0;
    } else if (source->point != NULL && source->group->shape.kind == shape->kind) {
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

    if (follow->source_address == NULL) {
        return conditions_are_awaited(follow->base.conditions);
    }
    if (source->point != NULL) {
        return source->point->known == POINT_UNKNOWN &&
               source->group->device->state != DEVICE_OFFLINE;
    }

    address_split(follow->source_address, &parts);

    const struct device *device = site_find_device(site, parts.device);

    return device == NULL || device->state != DEVICE_OFFLINE;
}

/* A target whose device had not answered when the file was checked may be anything. */
static bool can_follow(const struct group *target)
{
    return group_has(target, BOP_GROUP_WRITABLE) && target->shape.kind != BOP_KIND_SHUTTER;
}

static bool is_in_step(const struct engine *engine, const struct walk *target, double wanted)
{
    double present = 0;

    /* An interlocked point that reads off may be on all the same. */
    if (wanted == 0 && !point_has(target->point, POINT_COMMANDED) &&
        evidence_is_in_doubt(engine, target->group, target->index)) {
        return false;
    }
    return target->point->known != POINT_STALE &&
           wanted_value(target->group, target->index, &present) && present == wanted;
}

static void plan(const struct follow *follow, bool with_those_in_step, struct assignments *wanted)
{
    const bool pairs = selection_count(&follow->sources) > 1;
    struct walk source = {0};

    selection_next(&follow->sources, &source);
    for (struct walk target = {0}; selection_next(&follow->targets, &target);) {
        double value = 0;

        if (can_follow(target.group) && !is_undecided(follow, &source) &&
            value_for(follow, &source, &target, &value) &&
            (with_those_in_step || !is_in_step(follow->base.engine, &target, value))) {
            assignments_add(wanted, (struct span){target.group, target.index, 1}, value);
        }
        if (pairs && !selection_next(&follow->sources, &source)) {
            return;
        }
    }
}

void follow_plan_corrections(const struct follow *follow, struct assignments *wanted)
{
    plan(follow, false, wanted);
}

bool follow_holds(const struct automation *self, struct span point, double value)
{
    struct assignments wanted = {0};
    bool holds = false;

    plan(AUTOMATION_AS(struct follow, self), true, &wanted);
    for (size_t i = 0; i < wanted.count; i++) {
        const struct span span = wanted.items[i].span;

        holds |= span.group == point.group && span.first <= point.first &&
                 point.first < span_end(span) && wanted.items[i].value == value;
    }

    assignments_free(&wanted);
    return holds;
}

bool follow_is_own_doing(const struct follow *follow, struct span cause)
{
    const struct site *site = follow->base.engine->site;

    return text_equal(site_author(site, cause.group->points[cause.first].author),
                      follow->base.source) &&
           !selection_has(&follow->sources, cause.group, cause.first);
}

/* --- Bringing it into step --- */

static void note_skipped(struct follow *follow, const struct skipped *skipped)
{
    const bool was_held_back = follow->is_held_back;

    follow->is_held_back = skipped_has_guarded(skipped);
    if (follow->is_held_back) {
        timer_start(follow->review_timer, HELD_BACK_MS);
    }
    if (follow->is_held_back && !was_held_back) {
        audit_note(follow->base.engine, AUDIT_RULE, BOP_LOG_WARNING, "%s waits: %s",
                   follow->base.source, skipped->reasons.items[0]);
    }
}

/* A failed write may change no point, and then no notice would lead to another review. */
static void retry_later(struct follow *follow, const char *reason)
{
    if (timer_is_running(follow->retry_timer)) {
        return;
    }
    if (follow->retry_ms == 0) {
        audit_note(follow->base.engine, AUDIT_RULE, BOP_LOG_WARNING, "%s will try again: %s",
                   follow->base.source, reason);
    }

    follow->retry_ms = backoff_next_ms(follow->retry_ms, FIRST_RETRY_MS, LONGEST_RETRY_MS);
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

void follow_set_alarm(const struct follow *follow, bool is_raised)
{
    char *subject = text_format("follow:%s", follow->base.name);

    if (is_raised) {
        alarms_raise(follow->base.engine, subject, "%s", follow->alarm_text);
    } else {
        alarms_clear(follow->base.engine, subject);
    }
    free(subject);
}

/* While the condition is unknown, the alarm stays as it is. */
static void update_alarm(const struct follow *follow)
{
    if (follow->alarm_text != NULL && (!follow->base.enabled || follow->holds != TRUTH_UNKNOWN)) {
        follow_set_alarm(follow, follow->base.enabled && follow->holds == TRUTH_TRUE);
    }
}

/* Every step of a fade that is followed would swamp the log. */
static bool is_logged(const struct follow *follow, const struct span *cause)
{
    return cause == NULL || cause->group->shape.kind != BOP_KIND_LEVEL ||
           (follow->source_address == NULL &&
            !selection_has(&follow->targets, cause->group, cause->first));
}

/* False in a loop of rules. Another's command can put a target out of step before its device has
 * reported anything, so with no other cause that target counts as the cause. */
static bool may_write(struct follow *follow, const struct assignments *corrections,
                      const struct span *cause)
{
    const struct span target = {corrections->items[0].span.group, corrections->items[0].span.first,
                                1};

    return automation_may_act(
        &follow->base, cause != NULL || follow_is_own_doing(follow, target) ? cause : &target);
}

static void write_corrections(struct follow *follow, const struct assignments *corrections,
                              bool is_audited)
{
    struct automation *self = &follow->base;
    struct request *request = request_new_internal(self->engine, NULL, self->source, self->summary);
    const struct assignment first = corrections->items[0];

    automation_note_action(self, "set %s %s", address_of(first.span.group, first.span.first).text,
                           value_format(&first.span.group->shape, first.value).text);
    request->audited = is_audited;
    request->ended = on_write_ended;
    output_write(request, &(struct write){.values = corrections});
    request_release(request);
}

/* A target that is in step may still be owed an on, by an override that has ended. */
static void note_offs(const struct follow *follow)
{
    struct assignments values = {0};

    if (owed_next(follow->base.engine, OWED_OFF, NULL) != NULL) {
        plan(follow, true, &values);
        owed_note_offs(follow->base.engine, &values);
    }
    assignments_free(&values);
}

void follow_review(void *subject)
{
    struct follow *follow = subject;
    struct automation *self = &follow->base;
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};
    struct span cause = {0};
    const bool has_cause =
        follow->cause.count > 0 && stable_span_find(self->engine, follow->cause, &cause);

    follow->is_review_due = false;
    follow->cause.count = 0;
    follow->holds = conditions_truth(self->conditions);
    update_alarm(follow);
    if (self->enabled) {
        note_offs(follow);
        follow_plan_corrections(follow, &wanted);
        skipped_sift(&skipped, self->engine, 0, &wanted, &allowed);
    }
    note_skipped(follow, &skipped);

    if (allowed.count > 0 && may_write(follow, &allowed, has_cause ? &cause : NULL)) {
        char *outer =
            causes_enter(self->engine, has_cause ? causes_describe(self->engine, cause, 0) : NULL);

        write_corrections(follow, &allowed, is_logged(follow, has_cause ? &cause : NULL));
        causes_leave(self->engine, outer);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&wanted);
}

/* --- In a loop --- */

/* Its `stale` value is what the site wants when the follow cannot tell. A setting, which has no
 * "off", stays. */
static bool safe_value_for(const struct follow *follow, const struct walk *target, double *value)
{
    const uint32_t kind = target->group->shape.kind;

    *value = 0;
    if (follow->values[SOURCE_STALE] != NULL) {
        return value_parse_point(target->group, target->index, follow->values[SOURCE_STALE], value,
                                 NULL);
    }
    return kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL || kind == BOP_KIND_INDICATOR;
}

void follow_make_safe(struct automation *self, struct buffer *outcome)
{
    const struct follow *follow = follow_of(self);
    struct request *request =
        request_new_internal(self->engine, NULL, self->source, "stopped in a loop");
    char *address = address_of_selection(&follow->targets);
    struct assignments values = {0};

    for (struct walk target = {0}; selection_next(&follow->targets, &target);) {
        double value = 0;

        if (can_follow(target.group) && safe_value_for(follow, &target, &value)) {
            assignments_add(&values, (struct span){target.group, target.index, 1}, value);
        }
    }

    request->audited = true;
    request->is_owed = true;
    output_write(request, &(struct write){.values = &values, .is_partial = true});
    owed_offs_schedule_idle(self->engine);
    if (values.count == 0 || request_has_failed(request)) {
        buffer_print(outcome, "; %s may be left as it was", address);
    } else {
        buffer_print(outcome, "; %s is being set to %s", address,
                     follow->values[SOURCE_STALE] != NULL ? follow->values[SOURCE_STALE] : "off");
    }

    request_release(request);
    assignments_free(&values);
    free(address);
}
