#include "engine/automation/automation.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "engine/automation/watchers.h"
#include "engine/core/alarms.h"
#include "engine/core/desk_file.h"
#include "engine/devices/policy.h"
#include "engine/output/owed_lines.h"

#include <unistd.h>

static const struct automation_kind *const kinds[] = {&rule_kind, &follow_kind};

static void free_automation(struct automation *automation)
{
    automation->kind->clear(automation);
    free(automation->last_action);
    free(automation->summary);
    free(automation->wording);
    free(automation->source);
    free(automation->name);
    free(automation);
}

/* NULL, with the file and line, when the section is wrong for the site, which may be NULL. */
static struct automation *read_section(const struct automation_kind *kind,
                                       const struct site_file *file, size_t n,
                                       const struct site *site, struct error *error)
{
    struct automation *automation = memory_allocate(1, kind->size);
    struct reading reading = {file, site, error, {0}};

    automation->kind = kind;

    const bool is_sound = kind->read(automation, &reading, n);

    buffer_print(&reading.wording, "%s %d", automation->source, automation->file_enables);
    automation->wording = buffer_release(&reading.wording);
    if (!is_sound) {
        free_automation(automation);
        return NULL;
    }
    return automation;
}

bool automation_is_used(const struct site_file *file)
{
    size_t count = 0;

    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        count += kinds[k]->count(file);
    }
    return count > 0;
}

static bool check_section(const struct automation_kind *kind, const struct site_file *file,
                          size_t n, const struct site *site, struct error *error)
{
    struct automation *automation = read_section(kind, file, n, site, error);

    if (automation == NULL) {
        return false;
    }
    free_automation(automation);
    return true;
}

/* A device that has not answered yet ends the check of a line early, so its form is checked too. */
bool automation_check(const struct site_file *file, const struct site *site, struct error *error)
{
    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        for (size_t n = 0; n < kinds[k]->count(file); n++) {
            if (!check_section(kinds[k], file, n, site, error) ||
                !check_section(kinds[k], file, n, NULL, error)) {
                return false;
            }
        }
    }
    return true;
}

/* --- Finding the points --- */

static void unresolve_all(struct engine *engine)
{
    watchers_clear(engine);
    for (size_t i = 0; i < engine->automations->count; i++) {
        engine->automations->items[i]->kind->unresolve(engine->automations->items[i]);
    }
}

/* A label or group that one relies on can be taken away while it runs. */
static void resolve(struct automation *automation)
{
    struct error error;
    const bool is_lost =
        !automation->kind->resolve(automation, &error) && error.code == ERROR_WRONG;

    if (is_lost && !automation->is_lost) {
        alarms_raise(automation->engine, automation->source, "it has lost its points: %s",
                     error.message);
    } else if (!is_lost && automation->is_lost) {
        alarms_clear(automation->engine, automation->source);
    }
    automation->is_lost = is_lost;
}

static void resolve_all(struct engine *engine)
{
    unresolve_all(engine);
    for (size_t i = 0; i < engine->automations->count; i++) {
        resolve(engine->automations->items[i]);
    }
}

/* --- Enabling and disabling --- */

static struct automation *find(const struct automations *all, const struct automation_kind *kind,
                               const char *name)
{
    char *source = text_format("%s %s", kind->name, name);
    struct automation *automation = map_get(&all->by_source, source);

    free(source);
    return automation;
}

/* An operator's choice counts only while the file says otherwise. That for a rule which is not in
 * the file is kept for its return. */
static bool is_choice_spent(const struct automations *all, const struct setting *choice)
{
    bool is_spent = false;

    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        const struct automation *automation = find(all, kinds[k], choice->key);

        if (automation != NULL &&
            automation->file_enables != text_equal(choice->value, "enabled")) {
            return false;
        }
        is_spent |= automation != NULL;
    }
    return is_spent;
}

/* Drops the spent choices, and any for this name, which may be NULL. True when there was one. */
static bool drop_choices(struct automations *all, const char *name)
{
    struct settings kept = {0};

    for (size_t i = 0; i < all->choices.count; i++) {
        const struct setting *choice = &all->choices.items[i];

        if (!is_choice_spent(all, choice) &&
            (name == NULL || !text_equal_ignoring_case(choice->key, name))) {
            settings_add(&kept, choice->key, choice->value, 0);
        }
    }

    const bool has_dropped = kept.count < all->choices.count;

    settings_free(&all->choices);
    all->choices = kept;
    return has_dropped;
}

static void refuse_name(struct request *request, const char *name)
{
    const struct automations *all = request->engine->automations;
    struct suggestion suggestion = {.typed = name};
    struct error error;

    for (size_t i = 0; i < all->count; i++) {
        suggest_consider(&suggestion, all->items[i]->name);
    }
    error_write(&error, ERROR_WRONG, "there is no rule \"%s\"", name);
    if (!suggest_tell(&suggestion, &error)) {
        error_append(&error, "; \"rule list\" shows them");
    }
    request_fail(request, &error);
}

void automation_switch(struct request *request, const char *name, bool enabled)
{
    struct engine *engine = request->engine;
    bool is_found = false;

    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        struct automation *automation = find(engine->automations, kinds[k], name);

        if (automation == NULL) {
            continue;
        }
        if (!automation->is_lost) {
            alarms_clear(engine, automation->source);
        }
        automation->enabled = enabled;
        automation->kind->switched(automation);
        is_found = true;
    }
    if (!is_found) {
        refuse_name(request, name);
        return;
    }

    drop_choices(engine->automations, name);
    settings_add(&engine->automations->choices, name, enabled ? "enabled" : "disabled", 0);
    drop_choices(engine->automations, NULL);
    desk_file_save(engine, request);
    automation_publish(engine);
}

/* --- Putting them in force --- */

/* One that the file has not changed goes on undisturbed. It is then taken out of `old`. */
static struct automation *keep_or_start(struct engine *engine, struct automations *old,
                                        struct automation *fresh)
{
    struct automation *namesake = map_get(&old->by_source, fresh->source);

    if (namesake != NULL && text_equal(namesake->wording, fresh->wording)) {
        old->items[namesake->position] = NULL;
        namesake->line = fresh->line;
        free_automation(fresh);
        return namesake;
    }

    const struct setting *choice = settings_find(&engine->automations->choices, fresh->name);

    fresh->engine = engine;
    fresh->enabled = choice != NULL ? text_equal(choice->value, "enabled") : fresh->file_enables;
    fresh->kind->started(fresh);
    return fresh;
}

static void add_all(struct engine *engine, struct automations *old, const struct site_file *file)
{
    struct automations *all = engine->automations;
    struct error error;

    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        for (size_t n = 0; n < kinds[k]->count(file); n++) {
            struct automation *automation = read_section(kinds[k], file, n, NULL, &error);

            if (automation != NULL) {
                automation = keep_or_start(engine, old, automation);
                automation->position = all->count;
                *ARRAY_APPEND(all->items, all->count) = automation;
                map_put(&all->by_source, automation->source, automation);
            }
        }
    }
}

/* Puts those of the file in force, or none for NULL. */
static void replace_all(struct engine *engine, const struct site_file *file)
{
    struct automations *all = engine->automations;

    unresolve_all(engine);

    struct automations old = {
        .items = all->items, .count = all->count, .by_source = all->by_source};

    all->items = NULL;
    all->count = 0;
    all->by_source = (struct map){0};
    if (file != NULL) {
        add_all(engine, &old, file);
    }

    for (size_t i = 0; i < old.count; i++) {
        if (old.items[i] != NULL && file != NULL) {
            alarms_clear(engine, old.items[i]->source);
        }
        if (old.items[i] != NULL) {
            free_automation(old.items[i]);
        }
    }
    map_free(&old.by_source);
    free(old.items);
    minutes_configure(engine);
}

static void on_configured(struct engine *engine)
{
    if (engine->only_device != NULL) {
        return;
    }

    replace_all(engine, engine->policy->file);
    resolve_all(engine);
    owed_lines_review(engine, rule_lines_of);
    automation_publish(engine);
    if (drop_choices(engine->automations, NULL)) {
        desk_file_save(engine, NULL);
    }
}

/* --- Other notices --- */

static void on_open(struct engine *engine)
{
    const struct ini_section *section = desk_file_section(engine, "rules");

    engine->automations = memory_allocate(1, sizeof *engine->automations);
    for (size_t i = 0; i < section->entry_count; i++) {
        settings_add(&engine->automations->choices, section->entries[i].key,
                     section->entries[i].value, 0);
    }
}

static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    const struct settings *choices = &engine->automations->choices;

    ini_write_section(content, "rules", NULL);
    for (size_t i = 0; i < choices->count; i++) {
        ini_write_entry(content, choices->items[i].key, choices->items[i].value);
    }
}

static void on_stopping(struct engine *engine)
{
    replace_all(engine, NULL);
}

static void on_close(struct engine *engine)
{
    settings_free(&engine->automations->choices);
    free(engine->automations);
}

static void on_device_state(struct engine *engine, struct device *device)
{
    for (size_t i = 0; i < engine->automations->count; i++) {
        engine->automations->items[i]->kind->device_state(engine->automations->items[i], device);
    }
}

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    (void)device;
    unresolve_all(engine);
}

static void on_layout_changed(struct engine *engine, const struct device *device)
{
    (void)device;
    resolve_all(engine);
}

const struct listener automation_listener = {
    .open = on_open,
    .configured = on_configured,
    .stopping = on_stopping,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .values = watchers_on_values,
    .event = watchers_on_event,
    .device_state = on_device_state,
    .order_ended = rule_fire_deferred,
    .layout_changing = on_layout_changing,
    .layout_changed = on_layout_changed,
    .names_changed = resolve_all,
};