/* The part of rule.h that keeps a follow's targets in step with its source. */
#include "engine/automation/rule.h"

#include "base/memory.h"
#include "engine/core/audit.h"
#include "engine/output/skipped.h"
#include "engine/output/write.h"
#include "loop/timer.h"
#include "model/value.h"

enum {
    FIRST_RETRY_MS = 2000,
    LONGEST_RETRY_MS = 60000,
};

/* A write on its way. It names its follow, since a reload may free that meanwhile. */
struct attempt {
    const struct rulebook *book;
    char *source;
};

/* What a target should be. False when the follow has no opinion. */
static bool wanted_value(const struct rule *follow, const struct walk *source,
                         const bop_group *shape, double *value)
{
    const bool is_live = source->point != NULL && point_is_live(source->point);
    const enum source_state state = !is_live                    ? SOURCE_STALE
                                    : source->point->value != 0 ? SOURCE_ON
                                                                : SOURCE_OFF;

    if (follow->values[state] != NULL) {
        return value_parse(shape, follow->values[state], value, NULL);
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
    return value_parse(shape, value_format(shape, *value).text, value, NULL);
}

/* A source whose device is still connecting is not stale yet: starting must not blink an output. */
static bool is_undecided(const struct rule *follow, const struct walk *source)
{
    const struct site *site = follow->book->desk->engine->site;
    struct address_parts parts;

    if (source->point != NULL) {
        return source->point->known == POINT_UNKNOWN &&
               source->group->device->state != DEVICE_OFFLINE;
    }

    address_split(follow->when.subject, &parts);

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
    double intent = 0;

    return target->point->known != POINT_STALE && point_intent(target->point, &intent) &&
           intent == wanted;
}

/* Adds the targets that are out of step. `cause` becomes the point whose change did that. */
static void plan_steps(const struct rule *follow, struct assignments *wanted, struct span *cause)
{
    const bool pairs = selection_count(&follow->points) > 1;
    struct walk source = {0};
    bool has_source = selection_next(&follow->points, &source);

    for (struct walk target = {0}; selection_next(&follow->targets, &target);) {
        double value = 0;

        if (can_be_kept(target.group) && !is_undecided(follow, &source) &&
            wanted_value(follow, &source, &target.group->shape, &value) &&
            !is_in_step(&target, value)) {
            const bool source_is_newer =
                has_source && source.point->since_ms >= target.point->since_ms;
            const struct walk *changed = source_is_newer ? &source : &target;

            assignments_add(wanted, (struct span){target.group, target.index, 1}, value);
            *cause = (struct span){changed->group, changed->index, 1};
        }
        if (pairs && !selection_next(&follow->points, &source)) {
            return;
        }
    }
}

static bool is_own_doing(const struct rule *follow, struct span cause)
{
    const struct site *site = follow->book->desk->engine->site;

    return text_equal(site_author(site, cause.group->points[cause.first].author), follow->source) &&
           !selection_has(&follow->points, cause.group, cause.first);
}

/* A device that is offline holds nothing back, since its return is news. */
static void note_misses(struct rule *follow, const struct skipped *skipped)
{
    const bool was_held_back = follow->held_back;

    follow->held_back = false;
    for (size_t i = 0; i < skipped->points.span_count; i++) {
        follow->held_back |= skipped->points.spans[i].group->device->state == DEVICE_ONLINE;
    }

    if (follow->held_back && !was_held_back) {
        audit_note(follow->book->desk->engine, AUDIT_RULE, BOP_LOG_WARNING, "%s waits: %s",
                   follow->source, skipped->reasons.items[0]);
    }
}

static void on_retry(void *subject)
{
    rules_unsettle(subject);
}

/* A write that fails may change no point, and then nothing else would have it looked at again. */
static void retry_later(struct rule *follow, const char *reason)
{
    struct engine *engine = follow->book->desk->engine;

    if (follow->retry == NULL) {
        follow->retry = timer_new(engine->loop, on_retry, follow);
    }
    if (timer_is_running(follow->retry)) {
        return;
    }

    if (follow->retry_ms == 0) {
        audit_note(engine, AUDIT_RULE, BOP_LOG_WARNING, "%s will try again: %s", follow->source,
                   reason);
    }

    const uint64_t delay_ms = follow->retry_ms > 0 ? 2 * follow->retry_ms : FIRST_RETRY_MS;

    follow->retry_ms = delay_ms < LONGEST_RETRY_MS ? delay_ms : LONGEST_RETRY_MS;
    timer_start(follow->retry, follow->retry_ms);
}

static struct rule *find_follow(const struct attempt *attempt)
{
    for (size_t i = 0; i < attempt->book->count; i++) {
        if (text_equal(attempt->book->rules[i]->source, attempt->source)) {
            return attempt->book->rules[i];
        }
    }
    return NULL;
}

static void on_attempt_ended(void *subject, const struct verdict *verdict)
{
    struct attempt *attempt = subject;
    struct rule *follow = find_follow(attempt);

    if (follow != NULL && verdict->status == ERROR_NONE) {
        follow->retry_ms = 0;
    } else if (follow != NULL && verdict->status == ERROR_FAILED && !verdict->superseded) {
        retry_later(follow, text_or_empty(verdict->message));
    }

    free(attempt->source);
    free(attempt);
}

static void await_end(const struct rule *follow, struct request *request)
{
    struct attempt *attempt = memory_allocate(1, sizeof *attempt);

    *attempt = (struct attempt){follow->book, text_copy(follow->source)};
    request->ended = on_attempt_ended;
    request->ended_subject = attempt;
}

void follow_settle(struct rule *follow)
{
    struct desk *desk = follow->book->desk;
    const struct request unattended = {.engine = desk->engine};
    struct assignments wanted = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};
    struct span cause = {0};

    follow->unsettled = false;
    if (follow->enabled) {
        plan_steps(follow, &wanted, &cause);
        skipped_sift(&skipped, &unattended, &wanted, &allowed);
    }
    note_misses(follow, &skipped);

    if (allowed.count > 0 && rule_may_act(follow, is_own_doing(follow, cause) ? NULL : &cause)) {
        struct request *request = desk_request(desk, NULL, follow->source, follow->summary);

        /* Every step of a fade that is followed would swamp the log. */
        request->audited = cause.group->shape.kind != BOP_KIND_LEVEL;
        write_points(request, &allowed, 0);
        await_end(follow, request);
        request_release(request);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&wanted);
}
