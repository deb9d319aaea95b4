#include "engine/automation/rule.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/conditions.h"
#include "engine/automation/fights.h"
#include "engine/automation/row.h"
#include "engine/core/audit.h"
#include "engine/devices/causes.h"
#include "engine/output/owed_lines.h"
#include "language/command.h"
#include "language/masked_line.h"
#include "model/json.h"

enum {
    MAX_RUNS = 32 /* of one rule at once */
};

struct rule *rule_of(struct automation *self)
{
    return CONTAINER_OF(self, struct rule, base);
}

/* --- From the site file --- */

static bool read_trigger(struct section_reader *reader, const struct site_text *text,
                         struct trigger *trigger)
{
    struct selection points = {0};
    const bool is_sound =
        trigger_parse(text->text, TRIGGER_AS_WHEN, reader->almanac, trigger, reader->error) &&
        (reader->site == NULL || trigger_resolve(trigger, reader->site, &points, reader->error));

    selection_free(&points);
    return automation_take_key(reader, is_sound, text);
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

static bool changes_points(const struct command *command)
{
    return command->verb == VERB_SET || command->verb == VERB_TOGGLE ||
           command->verb == VERB_STEP || command->verb == VERB_RAMP ||
           (command->action != NULL && text_equal(command->action->name, "pulse")) ||
           ((command->verb == VERB_KEYPAD || command->verb == VERB_CHAN) &&
            command->assignments.count > 0);
}

static bool read_command(const struct automation *self, struct section_reader *reader,
                         const struct site_text *text)
{
    struct command command;
    const bool is_sound = command_parse(reader->site, text->text, NULL, &command, reader->error) &&
                          suits_a_rule(&command, reader->error);

    if (changes_points(&command)) {
        fights_claim(reader, self, CLAIM_SETS, &command.points, text->line);
    }
    command_free(&command);
    return automation_take_key(reader, is_sound, text);
}

static bool check_catching_up(struct section_reader *reader, const struct rule *rule, unsigned line)
{
    if (line == 0 || (trigger_is_about_points(&rule->when) && !trigger_is_event(&rule->when))) {
        return true;
    }

    error_write(reader->error, ERROR_WRONG,
                "catch_up is for a `when` with on, off, above, below or is; remove it");
    return site_file_blame(reader->file, line, reader->error);
}

static size_t count_sections(const struct site_file *file)
{
    return file->rule_count;
}

static bool read_section(struct automation *self, struct section_reader *reader, size_t n)
{
    const struct site_rule *section = &reader->file->rules[n];
    struct rule *rule = rule_of(self);
    bool is_sound = read_trigger(reader, &section->when, &rule->when);

    automation_name(self, &section->heading, section->enabled.value);
    self->summary = text_format("when %s", section->when.text);
    self->needs_ticks = rule->when.kind == TRIGGER_TIME;

    if (section->catch_up.line != 0) {
        rule->catching_up = section->catch_up.value ? CATCH_UP_FIRE : CATCH_UP_NEVER;
    }
    buffer_print(&reader->wording, "%d\n", rule->catching_up);

    is_sound = is_sound && check_catching_up(reader, rule, section->catch_up.line) &&
               conditions_read(self, reader, &section->conditions);
    for (size_t i = 0; is_sound && i < section->commands.count; i++) {
        is_sound = read_command(self, reader, &section->commands.items[i]);
        strings_add(&rule->lines, section->commands.items[i].text);
    }
    return is_sound;
}

static void clear(struct automation *self)
{
    struct rule *rule = rule_of(self);

    if (self->engine != NULL) {
        list_remove(&self->engine->automations->deferred_rules, &rule->in_deferred);
    }

    rule_points_clear(rule);
    trigger_free(&rule->when);
    strings_free(&rule->lines);
}

const struct strings *rule_lines_of(struct engine *engine, const char *source)
{
    struct automation *automation = map_get(&engine->automations->by_source, source);

    return automation != NULL && automation->kind == &rule_kind ? &rule_of(automation)->lines
                                                                : NULL;
}

/* --- Firing --- */

/* What has set it off, as a step of a chain. */
static char *chain_for(const struct automation *self, const char *reason)
{
    if (self->engine->cause != NULL) {
        return text_copy(self->engine->cause);
    }
    return text_format(reason == self->summary ? "\"%s\" came true" : "it was %s", reason);
}

static bool start_lines(struct automation *self, const char *reason)
{
    /* Firing again starts a wait afresh, as a staircase light should. */
    if (owed_lines_drop_waiting(self->engine, self->source) >= MAX_RUNS) {
        audit_note(self->engine, AUDIT_RULE, BOP_LOG_WARNING,
                   "%s was not run: %d of its firings still wait for devices", self->source,
                   MAX_RUNS);
        return false;
    }

    audit_note(self->engine, AUDIT_RULE, BOP_LOG_INFO, "%s fired: %s", self->source, reason);
    automation_note_action(self, "fired: %s", reason);

    char *outer = causes_enter(self->engine, chain_for(self, reason));

    owed_lines_start(self->engine, self->source, &rule_of(self)->lines);
    causes_leave(self->engine, outer);
    return true;
}

void rule_fire(struct automation *self, const struct span *cause)
{
    if (self->enabled && conditions_truth(self->conditions) == TRUTH_TRUE &&
        automation_may_act(self, cause)) {
        start_lines(self, self->summary);
    }
}

/* A rule's `if` may be what makes it safe, so running it while that is false needs confirmation. */
static void run(struct automation *self, struct request *request)
{
    if (conditions_truth(self->conditions) != TRUTH_TRUE &&
        !request_confirm(request, "\"%s\" does not hold; run %s all the same?",
                         conditions_obstacle(self->conditions), self->source)) {
        return;
    }

    char *reason =
        text_format("run by %s", request->user != NULL ? request->user : request->source);

    if (automation_may_run(self, request) && start_lines(self, reason)) {
        request_remark(request, "%s has started; the log shows how its lines end", self->source);
    } else {
        request_refuse(request, ERROR_FAILED, "%s was not run; the log says why", self->source);
    }
    free(reason);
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
        rule_fire(self, &cause);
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

static void unresolve(struct automation *self)
{
    selection_free(&rule_of(self)->points);
}

static void on_started(struct automation *self)
{
    struct rule *rule = rule_of(self);
    const struct device *device = site_find_device(self->engine->site, rule->when.subject);

    rule->last_state = device != NULL ? device->state : DEVICE_CONNECTING;
    rule->passed_ms = clock_wall_ms();
}

static void on_device_state(struct automation *self, const struct device *device)
{
    struct rule *rule = rule_of(self);
    const bool watches = !trigger_is_about_points(&rule->when) &&
                         text_equal_ignoring_case(rule->when.subject, device->name);

    rule_points_device_state(rule, device);

    /* A device that stays offline tries to connect again and again, which must not fire the rule
     * each time. */
    if (watches && device->state != DEVICE_CONNECTING && device->state != rule->last_state) {
        rule->last_state = device->state;
        if (rule->when.kind ==
            (device->state == DEVICE_ONLINE ? TRIGGER_ONLINE : TRIGGER_OFFLINE)) {
            rule_fire(self, NULL);
        }
    }
}

/* --- Explaining --- */

static void select_sources(const struct rule *rule, struct selection *points)
{
    selection_add_all(points, &rule->points);
    conditions_select(rule->base.conditions, points);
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

    json_put(row, "do", json_array());
    for (size_t i = 0; i < rule->lines.count; i++) {
        char *line = masked_line(self->engine->site, rule->lines.items[i]);

        json_array_append_new(json_object_get(row, "do"), json_text(line));
        free(line);
    }
    rule_times_describe(rule, row);
    OWED_EACH (entry, self->engine, OWED_LINES) {
        if (text_equal(entry->source, self->source) && entry->run.lines.count > 0) {
            char *line = masked_line(self->engine->site, entry->run.lines.items[0]);

            row_set_state(row, "%s", entry->is_busy ? "running" : "waiting");
            row_offer_next(row, clock_wall_ms() + entry->due_ms - owed_now_ms(), line);
            free(line);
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
    .resolve = rule_points_resolve,
    .unresolve = unresolve,
    .started = on_started,
    .switched = on_switched,
    .value = rule_points_value,
    .event = rule_points_event,
    .fire = fire_when_settled,
    .device_state = on_device_state,
    .tick = rule_times_tick,
    .describe = describe,
    .names = names,
    .run = run,
};