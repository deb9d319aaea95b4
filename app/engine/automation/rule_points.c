/* Follows the points of a rule's `when`, and tells a change that it saw from one that it missed. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/automation/conditions.h"
#include "engine/automation/memos.h"
#include "engine/automation/rule.h"
#include "engine/automation/watchers.h"
#include "engine/core/alarms.h"
#include "engine/output/last_values.h"
#include "engine/output/owed.h"
#include "engine/output/restore.h"
#include "loop/timer.h"

#include <string.h>

enum {
    BRIEF_LAPSE_MS = 60000, /* of a point whose device stays online, as after a "busy" reply */
    CONNECTING_CHECK_MS = 50,
};

/* What the rule last saw of one point. */
struct sighting {
    bool is_met; /* it met the trigger; for an event, it is being held */
    bool was_seen;
    bool is_missed; /* it came to meet the trigger unseen, and that has yet to be dealt with */
    bool has_lapsed;
    uint64_t brief_until_ms; /* of that lapse; 0 for an outage */
};

static void remember(const struct rule *rule)
{
    struct buffer marks = {0};

    for (size_t i = 0; rule->memo != NULL && i < rule->sighting_count; i++) {
        const struct sighting *sighting = &rule->sightings[i];

        buffer_append_text(&marks, !sighting->was_seen ? "-" : sighting->is_met ? "1" : "0");
    }
    if (marks.length > 0) {
        memo_write(rule->memo, marks.data);
    }
    buffer_free(&marks);
}

/* --- A change that it missed --- */

static void deal_with_missed(struct rule *rule, struct span point)
{
    struct automation *self = &rule->base;
    const enum truth holds = conditions_truth(self->conditions);

    if (!self->enabled || holds == TRUTH_FALSE) {
        return;
    }
    if (rule->catching_up == CATCH_UP_FIRE && holds == TRUTH_TRUE) {
        rule_fire(self, &point);
        return;
    }

    char *subject = text_format("missed:%s", self->source);

    alarms_raise_momentary(
        self->engine, subject,
        "%s did not fire: \"%s\" came true while %s could not be read; \"rule run %s\" "
        "runs it now%s",
        self->source, rule->when.text, address_of(point.group, point.first).text, self->name,
        rule->catching_up == CATCH_UP_ALARM ? ", and catch_up = yes does so by itself" : "");
    free(subject);
}

/* A device reports its values before it is online, and until then would refuse the rule's lines. */
static void on_missed(void *subject)
{
    struct rule *rule = subject;
    const bool must_wait = owed_awaits_devices(rule->base.engine);
    struct span missed = {0};
    size_t slot = 0;

    for (struct walk at = {0}; !must_wait && selection_next(&rule->points, &at); slot++) {
        if (rule->sightings[slot].is_missed && at.group->device->state == DEVICE_ONLINE) {
            rule->sightings[slot].is_missed = false;
            missed = (struct span){at.group, at.index, 1};
        }
    }

    if (must_wait) {
        timer_start(rule->missed_timer, CONNECTING_CHECK_MS);
    } else if (missed.count > 0) {
        deal_with_missed(rule, missed);
    }
}

/* A button that is found down was not pressed, and a restored output is about to change back. */
static void note_missed(struct rule *rule, struct watched at)
{
    if (rule->catching_up == CATCH_UP_NEVER || at.point.group->shape.kind == BOP_KIND_BUTTON ||
        last_values_are_kept(at.point.group)) {
        return;
    }

    if (rule->missed_timer == NULL) {
        rule->missed_timer = timer_new(rule->base.engine->loop, on_missed, rule);
    }
    rule->sightings[at.slot].is_missed = true;
    timer_start(rule->missed_timer, 0);
}

/* --- Watching --- */

/* Takes the present values as the starting point, so that what already holds does not fire. For a
 * point that has none yet, it is what the last engine saw. */
static void start_watching(struct rule *rule)
{
    const char *marks = rule->memo != NULL ? memo_read(rule->memo) : "";
    size_t slot = 0;

    free(rule->sightings);
    rule->sighting_count = selection_count(&rule->points);
    rule->sightings = memory_allocate(rule->sighting_count, sizeof *rule->sightings);

    const bool has_marks = strlen(marks) == rule->sighting_count;

    for (struct walk at = {0}; selection_next(&rule->points, &at); slot++) {
        struct sighting *sighting = &rule->sightings[slot];

        sighting->was_seen = has_marks && marks[slot] != '-';
        sighting->is_met = has_marks && marks[slot] == '1';
        if (at.point->known != POINT_UNKNOWN) {
            sighting->was_seen = true;
            sighting->is_met =
                trigger_is_met(&rule->when, &at.group->shape, at.point->value, sighting->is_met);
        }
    }
}

/* Of one device, or for NULL of all points that have no present value. */
static void note_outage(struct rule *rule, const struct device *device)
{
    size_t slot = 0;

    for (struct walk at = {0}; selection_next(&rule->points, &at); slot++) {
        if (!point_is_live(at.point) && (device == NULL || at.group->device == device)) {
            rule->sightings[slot].has_lapsed = true;
            rule->sightings[slot].brief_until_ms = 0;
        }
    }
}

/* A contact or switch that is found changed after a restart is too common to be worth an alarm. */
static bool needs_memo(const struct rule *rule)
{
    const bool is_threshold = rule->when.kind == TRIGGER_ABOVE || rule->when.kind == TRIGGER_BELOW;

    return !trigger_is_event(&rule->when) &&
           (rule->catching_up == CATCH_UP_FIRE ||
            (rule->catching_up == CATCH_UP_ALARM && is_threshold));
}

bool rule_points_resolve(struct automation *self, struct error *error)
{
    struct rule *rule = rule_of(self);
    const bool has_points = trigger_resolve(&rule->when, self->engine->site, &rule->points, error);
    char *address = address_of_selection(&rule->points);

    if (rule->memo == NULL && needs_memo(rule)) {
        char *topic = text_format("when %s", rule->when.text);

        rule->memo = memo_open(self, topic);
        free(topic);
    }

    /* A range across rows keeps its address when a row is added within it. */
    if (text_replace(&rule->resolved, address) ||
        rule->sighting_count != selection_count(&rule->points)) {
        start_watching(rule);
        if (has_points) {
            remember(rule);
        }
    }
    free(address);

    note_outage(rule, NULL);
    watchers_add(self, &rule->points);
    return has_points;
}

void rule_points_device_state(struct rule *rule, const struct device *device)
{
    if (device->state != DEVICE_ONLINE) {
        note_outage(rule, device);
    } else if (rule->missed_timer != NULL) {
        timer_start(rule->missed_timer, 0);
    }
}

static void note_lapse(struct sighting *sighting, const struct device *device)
{
    if (!sighting->has_lapsed && device->state == DEVICE_ONLINE) {
        sighting->brief_until_ms = clock_steady_ms() + BRIEF_LAPSE_MS;
    }
    sighting->has_lapsed = true;
}

bool rule_points_value(struct automation *self, struct watched at, bool is_news)
{
    struct rule *rule = rule_of(self);
    const struct point *point = &at.point.group->points[at.point.first];
    const struct sighting before = rule->sightings[at.slot];

    if (trigger_is_event(&rule->when)) {
        return false;
    }
    if (!point_is_live(point)) {
        note_lapse(&rule->sightings[at.slot], at.point.group->device);
        return false;
    }

    const bool is_met =
        trigger_is_met(&rule->when, &at.point.group->shape, point->value, before.is_met);

    rule->sightings[at.slot] = (struct sighting){
        .is_met = is_met, .was_seen = true, .is_missed = before.is_missed && is_met};
    if (is_met != before.is_met || !before.was_seen) {
        remember(rule);
    }

    if (!is_met || before.is_met || restore_is_author(self->engine, point)) {
        return false;
    }
    if (is_news || (before.was_seen && clock_steady_ms() < before.brief_until_ms)) {
        return true;
    }
    if (before.was_seen && before.has_lapsed) {
        note_missed(rule, at);
    }
    return false;
}

bool rule_points_event(struct automation *self, struct watched at, uint32_t event)
{
    const struct rule *rule = rule_of(self);
    const bool was_held = rule->sightings[at.slot].is_met;

    if (!trigger_is_event(&rule->when)) {
        return false;
    }

    rule->sightings[at.slot].is_met = event == BOP_EVENT_HELD;
    switch (rule->when.kind) {
    case TRIGGER_PRESSED:
        return event == BOP_EVENT_PRESSED;
    case TRIGGER_HELD:
        return event == BOP_EVENT_HELD && !was_held;
    case TRIGGER_HOLDING:
        return event == BOP_EVENT_HELD;
    case TRIGGER_TAPPED:
        return event == BOP_EVENT_RELEASED && !was_held;
    default:
        return event == BOP_EVENT_RELEASED || event == BOP_EVENT_PRESUMED_RELEASED;
    }
}

void rule_points_clear(struct rule *rule)
{
    timer_free(rule->missed_timer);
    memo_close(rule->memo);
    selection_free(&rule->points);
    free(rule->sightings);
    free(rule->resolved);
}
