/* The part of rules.h that watches points, devices and the clock for each rule's trigger. */
#include "engine/automation/automation.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/rule.h"
#include "engine/core/alarms.h"
#include "engine/output/restore.h"
#include "loop/timer.h"

#include <time.h>

enum {
    MINUTE_MS = 60000,
    RETRY_MS = 250,

    /* A jump of the local clock up to this long is summer time, and a longer one a correction. */
    LONGEST_SEASONAL_JUMP = 61,
};

/* --- Follows --- */

static void retry_all(void *subject)
{
    const struct rulebook *book = subject;

    for (size_t i = 0; i < book->count; i++) {
        if (book->rules[i]->held_back) {
            rules_unsettle(book->rules[i]);
        }
    }
}

/* A guard can give way with no news of the follow's own points, so it is tried again. */
static void settle_all(void *subject)
{
    const struct rulebook *book = subject;

    for (size_t i = 0; i < book->count; i++) {
        if (book->rules[i]->unsettled) {
            follow_settle(book->rules[i]);
        }
        if (book->rules[i]->held_back && !timer_is_running(book->retrier)) {
            timer_start(book->retrier, RETRY_MS);
        }
    }
}

void rules_unsettle(struct rule *rule)
{
    struct rulebook *book = rule->book;

    if (rule->target == NULL) {
        return;
    }

    if (book->settler == NULL) {
        book->settler = timer_new(book->desk->engine->loop, settle_all, book);
        book->retrier = timer_new(book->desk->engine->loop, retry_all, book);
    }
    rule->unsettled = true;
    timer_start(book->settler, 0);
}

/* --- Finding the points --- */

void rules_unresolve(struct rulebook *book)
{
    for (size_t i = 0; i < book->count; i++) {
        selection_free(&book->rules[i]->points);
        selection_free(&book->rules[i]->targets);
    }
}

/* Takes the present values as the starting point, so that what already holds does not fire. */
static void start_watching(struct rule *rule)
{
    size_t position = 0;

    free(rule->met);
    rule->met_count = selection_count(&rule->points);
    rule->met = memory_allocate(rule->met_count, sizeof *rule->met);
    for (struct walk at = {0}; selection_next(&rule->points, &at);) {
        rule->met[position++] =
            at.point->known != POINT_UNKNOWN &&
            trigger_is_met(&rule->when, &at.group->shape, at.point->value, false);
    }
}

/* A label or group that a rule relies on can be taken away while it runs. */
static void report_loss(struct rule *rule, bool lost, const struct error *error)
{
    struct engine *engine = rule->book->desk->engine;

    if (lost && !rule->lost) {
        alarms_raise(engine, rule->source, "it has lost its points: %s", error->message);
    } else if (!lost && rule->lost) {
        alarms_clear(engine, rule->source);
    }
    rule->lost = lost;
}

static void resolve(struct rule *rule)
{
    const struct site *site = rule->book->desk->engine->site;
    struct buffer address = {0};
    struct error error;
    const bool has_targets =
        rule->target == NULL || address_resolve(site, rule->target, &rule->targets, &error);
    const bool has_points = trigger_resolve(&rule->when, site, &rule->points, &error);

    report_loss(rule, !(has_targets && has_points) && error.code == ERROR_WRONG, &error);

    /* Sources and targets are paired by their order, which a missing one would shift. */
    if (rule->target != NULL &&
        (!has_points || (!has_targets && selection_count(&rule->points) > 1))) {
        selection_free(has_points ? &rule->targets : &rule->points);
    }

    address_print(&address, &rule->points);
    /* A range across rows keeps its address when a row is added within it. */
    if (text_replace(&rule->resolved, buffer_text(&address)) ||
        rule->met_count != selection_count(&rule->points)) {
        start_watching(rule);
    }
    buffer_free(&address);
    rules_unsettle(rule);
}

void rules_resolve(struct rulebook *book)
{
    rules_unresolve(book);
    for (size_t i = 0; i < book->count; i++) {
        resolve(book->rules[i]);
    }
}

/* --- Points --- */

static bool touches(const struct selection *points, struct span span)
{
    for (size_t i = 0; i < points->span_count; i++) {
        if (span_overlap(points->spans[i], span).count > 0) {
            return true;
        }
    }
    return false;
}

/* A device reports a value before the command's end. A rule that changes an interlock over would
 * find the point still pending, and be refused. */
static void fire_when_settled(struct rule *rule, struct span cause)
{
    const struct point *point = &cause.group->points[cause.first];

    if (point_has(point, POINT_INTERLOCKED) && point_has(point, POINT_COMMANDED)) {
        rule->due = stable_span_of(cause);
    } else {
        rule_fire(rule, &cause);
    }
}

void rules_fire_due(struct rulebook *book)
{
    for (size_t i = 0; i < book->count; i++) {
        struct rule *rule = book->rules[i];
        const struct stable_span due = rule->due;
        struct span cause;

        rule->due.count = 0;
        if (due.count > 0 && stable_span_find(book->desk->engine, due, &cause)) {
            fire_when_settled(rule, cause);
        }
    }
}

/* Updates one point's flag, and says whether the news sets the rule off. */
typedef bool judge_point(const struct rule *rule, struct span point, uint32_t news, bool *met);

/* Judges each watched point in the span, and fires once if any of them calls for it. */
static void judge_span(struct rule *rule, struct span span, uint32_t news, judge_point *judge)
{
    struct span cause = {0};
    size_t position = 0;

    for (size_t s = 0; s < rule->points.span_count; s++) {
        const struct span own = rule->points.spans[s];
        const struct span shared = span_overlap(own, span);

        for (uint32_t i = shared.first; i < span_end(shared); i++) {
            const struct span point = {own.group, i, 1};

            if (judge(rule, point, news, &rule->met[position + i - own.first])) {
                cause = point;
            }
        }
        position += own.count;
    }

    if (cause.count > 0) {
        fire_when_settled(rule, cause);
    }
}

static bool judge_value(const struct rule *rule, struct span span, uint32_t is_news, bool *met)
{
    const struct point *point = &span.group->points[span.first];
    const bool was_met = *met;

    if (point_is_live(point)) {
        *met = trigger_is_met(&rule->when, &span.group->shape, point->value, was_met);
    }
    return is_news && *met && !was_met && !restore_is_author(rule->book->desk->engine, point);
}

static bool judge_event(const struct rule *rule, struct span span, uint32_t event, bool *held)
{
    const bool was_held = *held;

    (void)span;
    *held = event == BOP_EVENT_HELD;
    switch (rule->when.kind) {
    case TRIGGER_PRESSED:
        return event == BOP_EVENT_PRESSED;
    case TRIGGER_HELD:
        return *held && !was_held;
    case TRIGGER_HOLDING:
        return *held;
    case TRIGGER_TAPPED:
        return event == BOP_EVENT_RELEASED && !was_held;
    default:
        return event == BOP_EVENT_RELEASED || event == BOP_EVENT_PRESUMED_RELEASED;
    }
}

void rules_hear_values(struct rulebook *book, struct span span, bool is_news)
{
    for (size_t i = 0; i < book->count; i++) {
        struct rule *rule = book->rules[i];

        if (rule->target == NULL && !trigger_is_event(&rule->when)) {
            judge_span(rule, span, is_news, judge_value);
        } else if (rule->target != NULL &&
                   (touches(&rule->points, span) || touches(&rule->targets, span))) {
            rules_unsettle(rule);
        }
    }
}

void rules_hear_event(struct rulebook *book, struct span point, uint32_t event)
{
    for (size_t i = 0; i < book->count; i++) {
        if (trigger_is_event(&book->rules[i]->when)) {
            judge_span(book->rules[i], point, event, judge_event);
        }
    }
}

/* --- Devices --- */

void rules_hear_device(struct rulebook *book, const struct device *device)
{
    const enum trigger_kind kind =
        device->state == DEVICE_ONLINE ? TRIGGER_ONLINE : TRIGGER_OFFLINE;

    for (size_t i = 0; i < book->count; i++) {
        struct rule *rule = book->rules[i];
        const bool watches = !trigger_is_about_points(&rule->when) &&
                             text_equal_ignoring_case(rule->when.subject, device->name);

        rules_unsettle(rule);

        /* Each new try at connecting is no new going. */
        if (watches && device->state != DEVICE_CONNECTING && device->state != rule->last_state) {
            rule->last_state = device->state;
            if (rule->when.kind == kind) {
                rule_fire(rule, NULL);
            }
        }
    }
}

/* --- The clock --- */

static void await_minute(struct rulebook *book)
{
    timer_start(book->clock, (uint64_t)(MINUTE_MS - clock_wall_ms() % MINUTE_MS));
}

/* A time that summer time skips fires as the clock jumps, and one that it repeats fires once. */
static void on_minute(void *subject)
{
    struct rulebook *book = subject;

    /* The machine's time zone may have been set since the engine started. */
    tzset();

    const int64_t now = clock_local_minute(clock_wall_ms());

    if (llabs(now - book->last_minute) > LONGEST_SEASONAL_JUMP) {
        book->last_minute = now - 1;
    }

    while (book->last_minute < now) {
        book->last_minute++;
        for (size_t i = 0; i < book->count; i++) {
            struct rule *rule = book->rules[i];

            if (rule->when.kind == TRIGGER_TIME && trigger_covers(&rule->when, book->last_minute)) {
                rule_fire(rule, NULL);
            }
        }
    }
    await_minute(book);
}

void rules_wind_clock(struct rulebook *book)
{
    bool needed = false;

    for (size_t i = 0; i < book->count; i++) {
        needed = needed || book->rules[i]->when.kind == TRIGGER_TIME;
    }

    if (!needed) {
        timer_free(book->clock);
        book->clock = NULL;
    } else if (book->clock == NULL) {
        book->clock = timer_new(book->desk->engine->loop, on_minute, book);
        book->last_minute = clock_local_minute(clock_wall_ms());
        await_minute(book);
    }
}
