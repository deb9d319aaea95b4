/* A rule: when its trigger fires and its conditions hold, its lines run. */
#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/row.h"
#include "engine/automation/watchers.h"
#include "engine/core/audit.h"
#include "engine/devices/records.h"
#include "engine/output/owed_lines.h"
#include "engine/output/restore.h"
#include "language/command.h"
#include "language/trigger.h"

enum {
    MAX_RUNS = 32 /* of one rule at once */
};

struct rule {
    struct automation base;
    struct trigger when;
    struct trigger *conditions;
    size_t condition_count;
    struct strings lines;

    /* The points that it watches, and for each whether it meets the trigger or is being held. */
    struct selection points;
    char *resolved; /* their address, to tell whether they are still the same */
    bool *met;
    size_t met_count;
    enum device_state last_state; /* of the device that it watches */

    struct list_link in_deferred;
    struct stable_span deferred_cause;
};

static struct rule *rule_of(struct automation *self)
{
    return CONTAINER_OF(self, struct rule, base);
}

/* --- From the site file --- */

static bool read_trigger(struct reading *reading, const struct site_text *text,
                         enum trigger_use use, struct trigger *trigger)
{
    struct selection points = {0};
    const bool sound =
        trigger_parse(text->text, use, trigger, reading->error) &&
        (reading->site == NULL || trigger_resolve(trigger, reading->site, &points, reading->error));

    selection_free(&points);
    return automation_take_key(reading, sound, text);
}

static bool suits_a_rule(const struct command *command, struct error *error)
{
    const struct verb *verb = verb_by_id(command->verb);

    if (verb->needs_operator) {
        return error_set(error, ERROR_WRONG, "%s needs an operator, so a rule cannot do it",
                         verb->name);
    }
    return command_right(command) < RIGHT_ADMINISTER ||
           error_set(error, ERROR_WRONG, "a rule cannot do what takes the right to administer");
}

static bool read_command(struct reading *reading, const struct site_text *text)
{
    struct command command;
    const bool sound = command_parse(reading->site, text->text, NULL, &command, reading->error) &&
                       suits_a_rule(&command, reading->error);

    command_free(&command);
    return automation_take_key(reading, sound, text);
}

static size_t count_sections(const struct site_file *file)
{
    return file->rule_count;
}

static bool read_section(struct automation *self, struct reading *reading, size_t n)
{
    const struct site_rule *section = &reading->file->rules[n];
    struct rule *rule = rule_of(self);
    bool sound = read_trigger(reading, &section->when, TRIGGER_AS_WHEN, &rule->when);

    automation_name(self, &section->heading, section->enabled.value);
    self->summary = text_format("when %s", section->when.text);
    self->needs_minutes = rule->when.kind == TRIGGER_TIME;

    for (size_t i = 0; sound && i < section->conditions.count; i++) {
        sound = read_trigger(reading, &section->conditions.items[i], TRIGGER_AS_IF,
                             ARRAY_APPEND(rule->conditions, rule->condition_count));
    }
    for (size_t i = 0; sound && i < section->commands.count; i++) {
        sound = read_command(reading, &section->commands.items[i]);
        strings_add(&rule->lines, section->commands.items[i].text);
    }
    return sound;
}

static void clear(struct automation *self)
{
    struct rule *rule = rule_of(self);

    if (self->engine != NULL) {
        list_remove(&self->engine->automations->deferred_rules, &rule->in_deferred);
    }
    for (size_t i = 0; i < rule->condition_count; i++) {
        trigger_free(&rule->conditions[i]);
    }

    trigger_free(&rule->when);
    selection_free(&rule->points);
    strings_free(&rule->lines);
    free(rule->conditions);
    free(rule->met);
    free(rule->resolved);
}

const struct strings *rule_lines_of(struct engine *engine, const char *source)
{
    struct automation *automation = map_get(&engine->automations->by_source, source);

    return automation != NULL && automation->kind == &rule_kind ? &rule_of(automation)->lines
                                                                : NULL;
}

/* --- Firing --- */

static bool conditions_hold(const struct rule *rule)
{
    for (size_t i = 0; i < rule->condition_count; i++) {
        if (trigger_holds(&rule->conditions[i], rule->base.engine->site,
                          clock_local_minute(clock_wall_ms())) != TRUTH_TRUE) {
            return false;
        }
    }
    return true;
}

static void fire(struct automation *self, const struct span *cause)
{
    if (!self->enabled || !conditions_hold(rule_of(self)) || !automation_may_act(self, cause)) {
        return;
    }

    /* Firing again starts a wait afresh, as a staircase light should. */
    if (owed_lines_drop_waiting(self->engine, self->source) >= MAX_RUNS) {
        audit_note(self->engine, AUDIT_RULE, BOP_LOG_WARNING,
                   "%s was not run: %d of its firings still wait for devices", self->source,
                   MAX_RUNS);
        return;
    }

    audit_note(self->engine, AUDIT_RULE, BOP_LOG_INFO, "%s fired: %s", self->source, self->summary);
    automation_note_action(self, "fired");
    owed_lines_start(self->engine, self->source, &rule_of(self)->lines);
}

/* A device reports a value before the command's end. A rule that changes an interlock over would
 * find the point still pending, and be refused. */
static void fire_when_settled(struct automation *self, struct span cause)
{
    const struct point *point = &cause.group->points[cause.first];
    struct rule *rule = rule_of(self);

    if (point_has(point, POINT_INTERLOCKED) && point_has(point, POINT_COMMANDED)) {
        rule->deferred_cause = stable_span_of(cause);
        list_add(&self->engine->automations->deferred_rules, &rule->in_deferred, rule);
    } else {
        fire(self, &cause);
    }
}

void rule_fire_deferred(struct engine *engine)
{
    struct list *deferred = &engine->automations->deferred_rules;

    for (size_t left = deferred->count; left > 0 && deferred->count > 0; left--) {
        struct rule *rule = list_first(deferred);
        struct span cause;

        list_remove(deferred, &rule->in_deferred);
        if (stable_span_find(engine, rule->deferred_cause, &cause)) {
            fire_when_settled(&rule->base, cause);
        }
    }
}

static void on_switched(struct automation *self)
{
    if (!self->enabled) {
        owed_lines_cancel(self->engine, self->source);
    }
}

/* --- Watching --- */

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

static bool resolve(struct automation *self, struct error *error)
{
    struct rule *rule = rule_of(self);
    const bool has_points = trigger_resolve(&rule->when, self->engine->site, &rule->points, error);
    char *address = address_of_selection(&rule->points);

    /* A range across rows keeps its address when a row is added within it. */
    if (text_replace(&rule->resolved, address) ||
        rule->met_count != selection_count(&rule->points)) {
        start_watching(rule);
    }
    free(address);

    watchers_add(self, &rule->points);
    return has_points;
}

static void unresolve(struct automation *self)
{
    selection_free(&rule_of(self)->points);
}

static bool on_value(struct automation *self, struct watched at, bool is_news)
{
    const struct rule *rule = rule_of(self);
    const struct point *point = &at.point.group->points[at.point.first];
    const bool was_met = rule->met[at.slot];

    if (trigger_is_event(&rule->when) || !point_is_live(point)) {
        return false;
    }

    rule->met[at.slot] = trigger_is_met(&rule->when, &at.point.group->shape, point->value, was_met);
    return is_news && rule->met[at.slot] && !was_met && !restore_is_author(self->engine, point);
}

static bool on_event(struct automation *self, struct watched at, uint32_t event)
{
    const struct rule *rule = rule_of(self);
    const bool was_held = rule->met[at.slot];

    if (!trigger_is_event(&rule->when)) {
        return false;
    }

    rule->met[at.slot] = event == BOP_EVENT_HELD;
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

static void on_started(struct automation *self)
{
    struct rule *rule = rule_of(self);
    const struct device *device = site_find_device(self->engine->site, rule->when.subject);

    rule->last_state = device != NULL ? device->state : DEVICE_CONNECTING;
}

static void on_device_state(struct automation *self, const struct device *device)
{
    struct rule *rule = rule_of(self);
    const bool watches = !trigger_is_about_points(&rule->when) &&
                         text_equal_ignoring_case(rule->when.subject, device->name);

    /* Each new try at connecting is no new going. */
    if (watches && device->state != DEVICE_CONNECTING && device->state != rule->last_state) {
        rule->last_state = device->state;
        if (rule->when.kind ==
            (device->state == DEVICE_ONLINE ? TRIGGER_ONLINE : TRIGGER_OFFLINE)) {
            fire(self, NULL);
        }
    }
}

static void on_minute(struct automation *self, int64_t local_minute)
{
    if (trigger_covers(&rule_of(self)->when, local_minute)) {
        fire(self, NULL);
    }
}

/* --- Explaining --- */

static void select_sources(const struct rule *rule, struct selection *points)
{
    selection_add_all(points, &rule->points);
    for (size_t i = 0; i < rule->condition_count; i++) {
        trigger_resolve(&rule->conditions[i], rule->base.engine->site, points, NULL);
    }
}

static void select_targets(const struct rule *rule, struct selection *points)
{
    for (size_t i = 0; i < rule->lines.count; i++) {
        struct command command;

        if (command_parse(rule->base.engine->site, rule->lines.items[i], NULL, &command, NULL)) {
            selection_add_all(points, &command.points);
        }
        command_free(&command);
    }
}

static void describe(const struct automation *self, json_t *row)
{
    const struct rule *rule = AUTOMATION_AS(struct rule, self);
    struct selection sources = {0};
    struct selection targets = {0};

    for (size_t i = 0; i < rule->condition_count; i++) {
        row_add_condition(row, rule->conditions[i].text,
                          trigger_holds(&rule->conditions[i], self->engine->site,
                                        clock_local_minute(clock_wall_ms())));
    }
    OWED_EACH (entry, self->engine, OWED_LINES) {
        if (text_equal(entry->source, self->source) && entry->run.lines.count > 0) {
            row_set_state(row, "%s", entry->is_busy ? "running" : "waiting");
            row_offer_next(row, clock_wall_ms() + entry->due_ms - owed_now_ms(),
                           entry->run.lines.items[0]);
        }
    }

    select_sources(rule, &sources);
    select_targets(rule, &targets);
    row_add_sources(row, &sources);
    row_add_targets(row, &targets);
    selection_free(&targets);
    selection_free(&sources);
}

static unsigned names(const struct automation *self, struct span point)
{
    struct selection sources = {0};
    struct selection targets = {0};

    select_sources(AUTOMATION_AS(struct rule, self), &sources);
    select_targets(AUTOMATION_AS(struct rule, self), &targets);

    const unsigned bits = automation_names_in(&sources, &targets, point);

    selection_free(&targets);
    selection_free(&sources);
    return bits;
}

const struct automation_kind rule_kind = {
    .name = "rule",
    .size = sizeof(struct rule),
    .count = count_sections,
    .read = read_section,
    .clear = clear,
    .resolve = resolve,
    .unresolve = unresolve,
    .started = on_started,
    .switched = on_switched,
    .value = on_value,
    .event = on_event,
    .fire = fire_when_settled,
    .device_state = on_device_state,
    .minute = on_minute,
    .describe = describe,
    .names = names,
};