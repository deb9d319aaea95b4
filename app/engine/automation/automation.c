#include "engine/automation/automation.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "engine/automation/rule.h"
#include "engine/core/alarms.h"
#include "engine/output/saved_levels.h"
#include "loop/timer.h"

struct rulebook *rules_new(struct desk *desk)
{
    struct rulebook *book = memory_allocate(1, sizeof *book);

    book->desk = desk;
    return book;
}

static void free_rules(struct rule **rules, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        rule_free(rules[i]);
    }
    free(rules);
}

void rules_halt(struct rulebook *book)
{
    free_rules(book->rules, book->count);
    timer_free(book->clock);
    timer_free(book->settler);
    timer_free(book->retrier);
    *book = (struct rulebook){.desk = book->desk, .switches = book->switches};
}

void rules_free(struct rulebook *book)
{
    settings_free(&book->switches);
    free(book);
}

/* The file's rules and then its follows, by one number. */
static struct rule *read_section(const struct site_file *file, size_t number,
                                 const struct site *site, struct error *error)
{
    if (number < file->rule_count) {
        return rule_from_rule(file, &file->rules[number], site, error);
    }
    return rule_from_follow(file, &file->follows[number - file->rule_count], site, error);
}

static bool check_section(const struct site_file *file, size_t number, const struct site *site,
                          struct error *error)
{
    struct rule *rule = read_section(file, number, site, error);
    const bool sound = rule != NULL;

    rule_free(rule);
    return sound;
}

/* A device that has not answered yet ends the check of a line early, so its form is checked too. */
bool rules_check(const struct site_file *file, const struct site *site, struct error *error)
{
    for (size_t i = 0; i < file->rule_count + file->follow_count; i++) {
        if (!check_section(file, i, site, error) || !check_section(file, i, NULL, error)) {
            return false;
        }
    }
    return true;
}

/* The rule in force that is the same as this new one, which is then freed; or the new one. */
static struct rule *keep_or_adopt(struct rulebook *book, struct rule *fresh)
{
    for (size_t i = 0; i < book->count; i++) {
        struct rule *old = book->rules[i];

        if (old != NULL && text_equal(old->wording, fresh->wording)) {
            book->rules[i] = NULL;
            rule_free(fresh);
            return old;
        }
    }

    const struct setting *choice = settings_find(&book->switches, fresh->name);
    const struct device *device = site_find_device(book->desk->engine->site, fresh->when.subject);

    fresh->book = book;
    fresh->enabled = choice != NULL ? text_equal(choice->value, "enabled") : fresh->file_enables;
    fresh->last_state = device != NULL ? device->state : DEVICE_CONNECTING;
    return fresh;
}

/* An operator's choice counts only while the file says otherwise. That for a rule which is not in
 * the file is kept for its return. */
static bool is_choice_spent(const struct rulebook *book, const struct setting *choice)
{
    const bool enables = text_equal(choice->value, "enabled");
    bool is_spent = false;

    for (size_t i = 0; i < book->count; i++) {
        if (text_equal_ignoring_case(book->rules[i]->name, choice->key)) {
            if (book->rules[i]->file_enables != enables) {
                return false;
            }
            is_spent = true;
        }
    }
    return is_spent;
}

/* Drops the spent choices, and any for this name, which may be NULL. True when there was one. */
static bool drop_choices(struct rulebook *book, const char *name)
{
    struct settings kept = {0};

    for (size_t i = 0; i < book->switches.count; i++) {
        const struct setting *choice = &book->switches.items[i];

        if (!is_choice_spent(book, choice) &&
            (name == NULL || !text_equal_ignoring_case(choice->key, name))) {
            settings_add(&kept, choice->key, choice->value, 0);
        }
    }

    const bool has_dropped = kept.count < book->switches.count;

    settings_free(&book->switches);
    book->switches = kept;
    return has_dropped;
}

void rules_configure(struct rulebook *book, const struct site_file *file)
{
    struct rule **rules = NULL;
    size_t count = 0;

    for (size_t i = 0; i < file->rule_count + file->follow_count; i++) {
        struct error error;
        struct rule *rule = read_section(file, i, NULL, &error);

        if (rule != NULL) {
            *ARRAY_APPEND(rules, count) = keep_or_adopt(book, rule);
        }
    }

    for (size_t i = 0; i < book->count; i++) {
        if (book->rules[i] != NULL) {
            alarms_clear(book->desk->engine, book->rules[i]->source);
        }
    }
    free_rules(book->rules, book->count);

    book->rules = rules;
    book->count = count;
    rules_resolve(book);
    rules_wind_clock(book);
    if (drop_choices(book, NULL)) {
        resume_save(book->desk->resume, NULL);
    }
}

/* --- Verbs --- */

static void note_choice(struct rulebook *book, const char *name, bool enabled)
{
    drop_choices(book, name);
    settings_add(&book->switches, name, enabled ? "enabled" : "disabled", 0);
    drop_choices(book, NULL);
}

static void switch_rule(struct rule *rule, bool enabled)
{
    rule->enabled = enabled;
    if (!rule->lost) {
        alarms_clear(rule->book->desk->engine, rule->source);
    }

    if (enabled) {
        rules_unsettle(rule);
    } else {
        rule_cancel_runs(rule);
    }
}

static void switch_named(struct desk *desk, struct request *request, const char *name, bool enabled)
{
    struct rulebook *book = desk->rulebook;
    struct suggestion suggestion = {.typed = name};
    struct error error;
    bool found = false;

    for (size_t i = 0; i < book->count; i++) {
        suggest_consider(&suggestion, book->rules[i]->name);
        if (text_equal_ignoring_case(book->rules[i]->name, name)) {
            switch_rule(book->rules[i], enabled);
            found = true;
        }
    }

    if (found) {
        note_choice(book, name, enabled);
        resume_save(desk->resume, request);
        desk_publish(desk);
        return;
    }

    error_write(&error, ERROR_WRONG, "there is no rule \"%s\"", name);
    if (!suggest_tell(&suggestion, &error)) {
        error_append(&error, "; \"rule list\" shows them");
    }
    request_fail(request, &error);
}

void rules_enable(struct desk *desk, struct request *request, const struct command *command)
{
    switch_named(desk, request, command->name, true);
}

void rules_disable(struct desk *desk, struct request *request, const struct command *command)
{
    switch_named(desk, request, command->name, false);
}

void rules_list(struct desk *desk, struct request *request, const struct command *command)
{
    (void)command;
    for (size_t i = 0; i < desk->rulebook->count; i++) {
        const struct rule *rule = desk->rulebook->rules[i];
        const char *const cells[] = {rule->name, rule->enabled ? "enabled" : "disabled",
                                     rule->summary};

        request_row(request,
                    json_pack("{s:s, s:s, s:b, s:s}", "rule", rule->name, "kind",
                              rule->target != NULL ? "follow" : "rule", "enabled", rule->enabled,
                              "summary", rule->summary),
                    cells, ARRAY_COUNT(cells));
    }
}

void rules_summarise(const struct rulebook *book, struct desk_summary *summary)
{
    for (size_t i = 0; i < book->count; i++) {
        *ARRAY_APPEND(summary->rules, summary->rule_count) =
            (struct rule_summary){text_copy(book->rules[i]->name), book->rules[i]->enabled};
    }
}

void rules_write_switches(const struct rulebook *book, struct buffer *out)
{
    for (size_t i = 0; i < book->switches.count; i++) {
        ini_write_entry(out, book->switches.items[i].key, book->switches.items[i].value);
    }
}

void rules_read_switches(struct rulebook *book, const struct ini_section *section)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        settings_add(&book->switches, section->entries[i].key, section->entries[i].value, 0);
    }
}
