#include "engine/automation/automation.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "engine/automation/buttons.h"
#include "engine/automation/calendar_section.h"
#include "engine/automation/calendars.h"
#include "engine/automation/conditions.h"
#include "engine/automation/fights.h"
#include "engine/automation/left_on.h"
#include "engine/automation/memos.h"
#include "engine/automation/row.h"
#include "engine/automation/timekeeper.h"
#include "engine/automation/watchers.h"
#include "engine/core/alarms.h"
#include "engine/core/desk_file.h"
#include "engine/devices/policy.h"
#include "engine/output/owed_lines.h"
#include "engine/show/show_store.h"
#include "loop/timer.h"
#include "model/address.h"

enum {
    DECLARING_MS = 2000 /* after a device has declared a group, in which more may follow */
};

static const struct automation_kind *const kinds[] = {&rule_kind, &follow_kind, &schedule_kind,
                                                      &button_kind};

static void free_automation(struct automation *automation)
{
    automation->kind->clear(automation);
    conditions_free(automation->conditions);
    free(automation->last_action);
    free(automation->summary);
    free(automation->wording);
    free(automation->source);
    free(automation->name);
    free(automation);
}

/* NULL, with the file and line, when the section is wrong. */
static struct automation *read_section(const struct automation_kind *kind, size_t n,
                                       struct reading reading)
{
    struct automation *automation = memory_allocate(1, kind->size);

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
    size_t count = file->calendar_count;

    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        count += kinds[k]->count(file);
    }
    return count > 0;
}

static bool check_section(const struct automation_kind *kind, size_t n, struct reading reading)
{
    struct automation *automation = read_section(kind, n, reading);

    if (automation == NULL) {
        return false;
    }
    free_automation(automation);
    return true;
}

/* A device that has not answered yet ends the check of a line early, so its form is checked too. */
bool automation_check(const struct site_file *file, const struct site *site,
                      struct strings *warnings, struct error *error)
{
    struct almanac almanac = {0};
    const struct reading for_form = {.file = file, .almanac = &almanac, .error = error};
    const struct reading for_site = {.file = file,
                                     .site = site,
                                     .almanac = &almanac,
                                     .error = error,
                                     .fights = warnings != NULL ? fights_new(warnings) : NULL};
    bool is_sound = calendar_sections_read(file, &almanac, error);

    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        for (size_t n = 0; is_sound && n < kinds[k]->count(file); n++) {
            is_sound = check_section(kinds[k], n, for_site) && check_section(kinds[k], n, for_form);
        }
    }

    if (for_site.fights != NULL) {
        fights_free(for_site.fights);
    }
    almanac_free(&almanac);
    return is_sound && buttons_check(file, site, error);
}

/* --- Finding the points --- */

static void unresolve_all(struct engine *engine)
{
    watchers_clear(engine);
    map_free(&engine->automations->by_button);
    for (size_t i = 0; i < engine->automations->count; i++) {
        engine->automations->items[i]->kind->unresolve(engine->automations->items[i]);
        conditions_unresolve(engine->automations->items[i]->conditions);
    }
}

/* A label or group that one relies on can be taken away while it runs. True when it has lost
 * points, and `is_patient` has held back the alarm. */
static bool resolve(struct automation *automation, bool is_patient)
{
    struct error error;
    struct error other;
    bool is_lost = !automation->kind->resolve(automation, &error) && error.code == ERROR_WRONG;

    if (!conditions_resolve(automation->conditions, &other) && other.code == ERROR_WRONG &&
        !is_lost) {
        error = other;
        is_lost = true;
    }

    if (is_lost && !automation->is_lost && is_patient) {
        return true;
    }
    if (is_lost && !automation->is_lost) {
        alarms_raise(automation->engine, automation->source, "%s has lost its points: %s",
                     automation->source, error.message);
    } else if (!is_lost && automation->is_lost) {
        alarms_clear(automation->engine, automation->source);
    }
    automation->is_lost = is_lost;
    return false;
}

static bool is_any_device_declaring(const struct site *site)
{
    for (size_t i = 0; i < site->device_count; i++) {
        if (!site->devices[i]->declared && site->devices[i]->state == DEVICE_CONNECTING &&
            site->devices[i]->group_count > 0) {
            return true;
        }
    }
    return false;
}

/* A device declares its groups one by one, so what is missing meanwhile may be about to appear. */
static void resolve_all(struct engine *engine, bool is_patient)
{
    bool is_held_back = false;

    unresolve_all(engine);
    for (size_t i = 0; i < engine->automations->count; i++) {
        is_held_back |= resolve(engine->automations->items[i], is_patient);
    }
    if (is_held_back) {
        timer_start(engine->automations->lost_timer, DECLARING_MS);
    }
    left_on_review_soon(engine);
}

static void resolve_for_good(void *subject)
{
    struct engine *engine = subject;

    resolve_all(engine, is_any_device_declaring(engine->site));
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
    left_on_review_soon(engine);
    automation_publish(engine);
}

/* --- Showing and running --- */

static void for_each_named(struct request *request, const char *name,
                           void (*act)(struct request *request, struct automation *automation))
{
    bool is_found = false;

    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        struct automation *automation = find(request->engine->automations, kinds[k], name);

        if (automation != NULL) {
            act(request, automation);
            is_found = true;
        }
    }
    if (!is_found) {
        refuse_name(request, name);
    }
}

static void show(struct request *request, struct automation *automation)
{
    row_show(request, automation);
}

void automation_show(struct request *request, const char *name)
{
    for_each_named(request, name, show);
}

static void run(struct request *request, struct automation *automation)
{
    if (!automation->enabled) {
        request_refuse(request, ERROR_FAILED, "%s is disabled; \"rule enable %s\" first",
                       automation->source, automation->name);
    } else if (automation->kind->run == NULL) {
        request_refuse(request, ERROR_WRONG, "%s cannot be run by a command", automation->source);
    } else {
        automation->kind->run(automation, request);
    }
}

void automation_run(struct request *request, const char *name)
{
    for_each_named(request, name, run);
}

void automation_remark_on_undoing(struct request *request, const struct assignments *values)
{
    struct span point;
    const struct automation *undoer = watchers_find_undoer(request->engine, values, &point);

    if (undoer != NULL) {
        request_remark(request,
                       "%s will change %s back at once; to keep your value, use \"override\"",
                       undoer->source, address_of(point.group, point.first).text);
    }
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

static void add(struct engine *engine, struct automations *old, struct automation *fresh)
{
    struct automations *all = engine->automations;
    struct automation *automation = keep_or_start(engine, old, fresh);

    automation->position = all->count;
    *ARRAY_APPEND(all->items, all->count) = automation;
    map_put(&all->by_source, automation->source, automation);
}

static struct automation *read_stored_binding(const struct label_entry *entry)
{
    struct automation *automation = memory_allocate(1, button_kind.size);
    struct reading reading = {0};

    automation->kind = &button_kind;
    buttons_read_stored(automation, &reading, entry);
    automation->wording = buffer_release(&reading.wording);
    return automation;
}

/* A stored binding takes the place of the file's line for that button alone. */
static void add_all(struct engine *engine, struct automations *old, const struct site_file *file)
{
    const struct show *show = show_of(engine);
    struct error error;

    for (size_t k = 0; k < ARRAY_COUNT(kinds); k++) {
        for (size_t n = 0; n < kinds[k]->count(file); n++) {
            struct automation *automation = read_section(
                kinds[k], n,
                (struct reading){
                    .file = file, .almanac = &engine->automations->almanac, .error = &error});

            if (automation != NULL && kinds[k] == &button_kind &&
                map_get(&show->binding_texts, automation->name) != NULL) {
                free_automation(automation);
            } else if (automation != NULL) {
                add(engine, old, automation);
            }
        }
    }
    for (size_t n = 0; n < show->bindings.count; n++) {
        add(engine, old, read_stored_binding(&show->bindings.items[n]));
    }
}

/* Puts those of the file in force, or none for NULL. */
static void replace_all(struct engine *engine, const struct site_file *file)
{
    struct automations *all = engine->automations;

    unresolve_all(engine);
    calendars_configure(engine, file);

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
    timekeeper_replan(engine);
}

static void on_configured(struct engine *engine)
{
    if (engine->only_device != NULL) {
        return;
    }

    engine->automations->is_in_force = true;
    replace_all(engine, engine->policy->file);
    resolve_all(engine, false);
    memos_on_configured(engine);
    owed_lines_review(engine, rule_lines_of);
    automation_publish(engine);
    if (drop_choices(engine->automations, NULL)) {
        desk_file_save(engine, NULL);
    }
}

static void take_bindings(void *subject)
{
    struct engine *engine = subject;

    if (!engine->automations->is_in_force) {
        return;
    }

    struct selection leds = {0};

    buttons_select_leds(engine, &leds);
    replace_all(engine, engine->policy->file);
    resolve_all(engine, false);
    automation_publish(engine);
    buttons_darken_unused(engine, &leds);
    selection_free(&leds);
}

/* --- Other notices --- */

static void on_open(struct engine *engine)
{
    const struct ini_section *section = desk_file_section(engine, "rules");

    engine->automations = memory_allocate(1, sizeof *engine->automations);
    engine->automations->lost_timer = timer_new(engine->loop, resolve_for_good, engine);
    engine->automations->bindings_timer = timer_new(engine->loop, take_bindings, engine);
    memos_on_open(engine);
    left_on_on_open(engine);
    timekeeper_on_open(engine);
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
    timekeeper_on_saving_desk(engine, content);
}

static void on_stopping(struct engine *engine)
{
    timer_stop(engine->automations->lost_timer);
    engine->automations->is_in_force = false;
    replace_all(engine, NULL);
    left_on_on_stopping(engine);
    memos_on_stopping(engine);
}

static void on_close(struct engine *engine)
{
    left_on_on_close(engine);
    memos_on_close(engine);
    timekeeper_on_close(engine);
    timer_free(engine->automations->lost_timer);
    timer_free(engine->automations->bindings_timer);
    settings_free(&engine->automations->choices);
    free(engine->automations);
}

static void on_clock_set(struct engine *engine, int64_t shift_ms)
{
    (void)shift_ms;
    calendars_follow_clock(engine);
    timekeeper_trust_clock(engine);
    for (size_t i = 0; i < engine->automations->count; i++) {
        conditions_take_clock(engine->automations->items[i]->conditions);
    }
}

static void on_device_state(struct engine *engine, struct device *device)
{
    for (size_t i = 0; i < engine->automations->count; i++) {
        conditions_take_change(engine->automations->items[i]->conditions, NULL);
    }
    for (size_t i = 0; i < engine->automations->count; i++) {
        engine->automations->items[i]->kind->device_state(engine->automations->items[i], device);
    }
    left_on_review_soon(engine);
}

static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    watchers_on_values(engine, span, report);
    left_on_on_values(engine, span);
}

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    (void)device;
    unresolve_all(engine);
}

static void on_layout_changed(struct engine *engine, const struct device *device)
{
    (void)device;
    resolve_all(engine, true);
}

static void on_names_changed(struct engine *engine)
{
    resolve_all(engine, false);
}

/* A button's own command may have had the show read, and must not be freed under it. */
static void on_bindings_changed(struct engine *engine, bool is_by_operator)
{
    if (is_by_operator) {
        take_bindings(engine);
    } else if (engine->automations->is_in_force) {
        timer_start(engine->automations->bindings_timer, 0);
    }
}

/* Only a button that recalls a scene depends on what the scene holds. */
static void on_show_changed(struct engine *engine)
{
    if (engine->automations->by_button.count > 0) {
        resolve_all(engine, false);
    }
}

static void on_overridden(struct engine *engine, struct span point)
{
    watchers_on_values(engine, point, &(struct value_report){.is_news = false});
}

const struct listener automation_listener = {
    .open = on_open,
    .configured = on_configured,
    .stopping = on_stopping,
    .close = on_close,
    .clock_set = on_clock_set,
    .saving_desk = on_saving_desk,
    .values = on_values,
    .event = watchers_on_event,
    .device_state = on_device_state,
    .order_ended = rule_fire_deferred,
    .layout_changing = on_layout_changing,
    .layout_changed = on_layout_changed,
    .names_changed = on_names_changed,
    .show_changed = on_show_changed,
    .bindings_changed = on_bindings_changed,
    .overridden = on_overridden,
};