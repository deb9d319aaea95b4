#include "engine/automation/rule.h"

#include "base/memory.h"
#include "loop/timer.h"
#include "model/value.h"

/* Where a section is being read. With no site, only its form is checked. */
struct reading {
    const struct site_file *file;
    const struct site *site;
    struct error *error;
    struct buffer wording;
};

/* What fails only because a device has not answered yet is no fault of the file. */
static bool take_in(struct reading *reading, bool sound, const struct site_text *text)
{
    buffer_print(&reading->wording, "%s\n", text_or_empty(text->text));
    return sound || reading->error->code == ERROR_FAILED ||
           site_file_blame(reading->file, text->line, reading->error);
}

static bool read_trigger(struct reading *reading, const struct site_text *text,
                         enum trigger_use use, struct trigger *trigger)
{
    struct selection points = {0};
    const bool sound =
        trigger_parse(text->text, use, trigger, reading->error) &&
        (reading->site == NULL || trigger_resolve(trigger, reading->site, &points, reading->error));

    selection_free(&points);
    return take_in(reading, sound, text);
}

static bool suits_a_rule(const struct command *command, struct error *error)
{
    static const enum verb_id personal[] = {
        VERB_WATCH,         VERB_UNDO,          VERB_REDO,    VERB_HIGHLIGHT,
        VERB_CHANNEL_CHECK, VERB_REMAINDER_DIM, VERB_RELEASE,
    };
    const char *name = verb_by_id(command->verb)->name;

    for (size_t i = 0; i < ARRAY_COUNT(personal); i++) {
        if (command->verb == personal[i]) {
            return error_set(error, ERROR_WRONG, "%s needs an operator, so a rule cannot do it",
                             name);
        }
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
    return take_in(reading, sound, text);
}

static struct rule *new_rule(const char *kind, const char *name, bool enabled)
{
    struct rule *rule = memory_allocate(1, sizeof *rule);

    rule->name = text_copy(name);
    rule->source = text_format("%s %s", kind, name);
    rule->enabled = enabled;
    rule->file_enables = enabled;
    return rule;
}

static struct rule *finish(struct rule *rule, struct reading *reading, bool sound)
{
    buffer_print(&reading->wording, "%s %d", rule->source, rule->file_enables);
    rule->wording = buffer_release(&reading->wording);
    if (!sound) {
        rule_free(rule);
        return NULL;
    }
    return rule;
}

struct rule *rule_from_rule(const struct site_file *file, const struct site_rule *section,
                            const struct site *site, struct error *error)
{
    struct reading reading = {file, site, error, {0}};
    struct rule *rule = new_rule("rule", section->heading.name, section->enabled.value);
    bool sound = read_trigger(&reading, &section->when, TRIGGER_AS_WHEN, &rule->when);

    for (size_t i = 0; sound && i < section->conditions.count; i++) {
        sound = read_trigger(&reading, &section->conditions.items[i], TRIGGER_AS_IF,
                             ARRAY_APPEND(rule->conditions, rule->condition_count));
    }
    for (size_t i = 0; sound && i < section->commands.count; i++) {
        sound = read_command(&reading, &section->commands.items[i]);
        strings_add(&rule->commands, section->commands.items[i].text);
    }

    rule->summary = text_format("when %s", section->when.text);
    return finish(rule, &reading, sound);
}

static bool read_points(struct reading *reading, const struct site_text *text,
                        struct selection *points)
{
    const bool sound =
        reading->site == NULL || address_resolve(reading->site, text->text, points, reading->error);

    if (!sound) {
        selection_free(points);
    }
    return take_in(reading, sound, text);
}

/* Without a value of its own, a target takes the source's, which must then be of its kind. */
static bool suits_target(const struct group *target, const struct selection *sources,
                         const struct site_text *value, bool is_needed, struct error *error)
{
    const uint32_t kind = target->shape.kind;
    const bool is_plain = kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL;
    double parsed = 0;

    if (!group_has(target, BOP_GROUP_WRITABLE)) {
        return error_set(error, ERROR_WRONG, "%s.%s can be read but not set", target->device->name,
                         target->shape.name);
    }
    if (kind == BOP_KIND_SHUTTER) {
        return error_set(error, ERROR_WRONG,
                         "a follow would start %s.%s again whenever it stops; move it with a rule",
                         target->device->name, target->shape.name);
    }
    if (value->text != NULL) {
        return value_parse(&target->shape, value->text, &parsed, error);
    }
    return !is_needed || is_plain || sources->span_count == 0 ||
           sources->spans[0].group->shape.kind == kind ||
           error_set(error, ERROR_WRONG,
                     "say what %s.%s should show, with on = and off =", target->device->name,
                     target->shape.name);
}

static bool check_follow(struct reading *reading, const struct site_follow *section,
                         const struct selection *sources, const struct selection *targets)
{
    const struct site_text *const values[SOURCE_STATE_COUNT] = {
        [SOURCE_OFF] = &section->off, [SOURCE_ON] = &section->on, [SOURCE_STALE] = &section->stale};
    const size_t source_count = selection_count(sources);
    const size_t target_count = selection_count(targets);

    if (source_count > 1 && target_count > 0 && source_count != target_count) {
        error_write(reading->error, ERROR_WRONG,
                    "%zu sources cannot lead %zu targets; name one source, or one for each target",
                    source_count, target_count);
        return site_file_blame(reading->file, section->source.line, reading->error);
    }

    for (size_t i = 0; i < targets->span_count * SOURCE_STATE_COUNT; i++) {
        const enum source_state state = i % SOURCE_STATE_COUNT;
        const struct site_text *value = values[state];

        if (!suits_target(targets->spans[i / SOURCE_STATE_COUNT].group, sources, value,
                          state == SOURCE_ON, reading->error)) {
            return site_file_blame(reading->file,
                                   value->line != 0 ? value->line : section->target.line,
                                   reading->error);
        }
    }
    return true;
}

struct rule *rule_from_follow(const struct site_file *file, const struct site_follow *section,
                              const struct site *site, struct error *error)
{
    struct reading reading = {file, site, error, {0}};
    struct rule *follow = new_rule("follow", section->heading.name, true);
    struct selection sources = {0};
    struct selection targets = {0};
    const bool sound = read_points(&reading, &section->source, &sources) &&
                       read_points(&reading, &section->target, &targets) &&
                       check_follow(&reading, section, &sources, &targets);

    follow->when = (struct trigger){.kind = TRIGGER_ON, .subject = text_copy(section->source.text)};
    follow->target = text_copy(section->target.text);
    follow->values[SOURCE_OFF] = text_copy(section->off.text);
    follow->values[SOURCE_ON] = text_copy(section->on.text);
    follow->values[SOURCE_STALE] = text_copy(section->stale.text);
    follow->summary = text_format("%s follows %s", section->target.text, section->source.text);
    for (enum source_state state = 0; state < SOURCE_STATE_COUNT; state++) {
        buffer_print(&reading.wording, "%s\n", text_or_empty(follow->values[state]));
    }

    selection_free(&targets);
    selection_free(&sources);
    return finish(follow, &reading, sound);
}

void rule_free(struct rule *rule)
{
    if (rule == NULL) {
        return;
    }

    rule_cancel_runs(rule);
    timer_free(rule->retry);
    for (size_t i = 0; i < rule->condition_count; i++) {
        trigger_free(&rule->conditions[i]);
    }
    for (enum source_state state = 0; state < SOURCE_STATE_COUNT; state++) {
        free(rule->values[state]);
    }

    trigger_free(&rule->when);
    selection_free(&rule->points);
    selection_free(&rule->targets);
    strings_free(&rule->commands);
    free(rule->conditions);
    free(rule->met);
    free(rule->resolved);
    free(rule->target);
    free(rule->summary);
    free(rule->wording);
    free(rule->source);
    free(rule->name);
    free(rule);
}
