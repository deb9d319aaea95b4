#include "engine/automation/automation.h"

#include "base/memory.h"
#include "engine/automation/buttons.h"
#include "engine/automation/calendars.h"
#include "engine/automation/conditions.h"
#include "engine/automation/enabling.h"
#include "engine/automation/left_on.h"
#include "engine/automation/memos.h"
#include "engine/automation/sections.h"
#include "engine/automation/timekeeper.h"
#include "engine/automation/watchers.h"
#include "engine/core/alarms.h"
#include "engine/devices/policy.h"
#include "engine/output/owed_lines.h"
#include "engine/show/show_store.h"
#include "loop/timer.h"
#include "model/address.h"

enum {
    DECLARING_MS = 2000 /* after a device has declared a group, in which more may follow */
};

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

/* Finds an automation's points. It can lose them while it runs, as when a label is removed, and
 * that raises an alarm. With `may_defer` the alarm is put off instead, and the result is true. */
static bool resolve(struct automation *automation, bool may_defer)
{
    struct error error;
    struct error other;
    bool is_lost = !automation->kind->resolve(automation, &error) && error.code == ERROR_WRONG;

    if (!conditions_resolve(automation->conditions, &other) && other.code == ERROR_WRONG &&
        !is_lost) {
        error = other;
        is_lost = true;
    }

    if (is_lost && !automation->is_lost && may_defer) {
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
static void resolve_all(struct engine *engine, bool may_defer)
{
    bool has_deferred = false;

    unresolve_all(engine);
    for (size_t i = 0; i < engine->automations->count; i++) {
        has_deferred |= resolve(engine->automations->items[i], may_defer);
    }
    if (has_deferred) {
        timer_start(engine->automations->lost_timer, DECLARING_MS);
    }
    left_on_review_soon(engine);
}

static void on_lost_timer(void *subject)
{
    struct engine *engine = subject;

    resolve_all(engine, is_any_device_declaring(engine->site));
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
        automation_free(fresh);
        return namesake;
    }

    fresh->engine = engine;
    fresh->enabled = enabling_allows(engine, fresh);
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

/* A stored binding replaces a line of [buttons] whose address is exactly its button. A line for
 * several buttons stays, and passes over that one. */
static bool is_replaced(const struct show *show, const struct automation *automation)
{
    return automation->kind == &button_kind &&
           map_get(&show->binding_texts, automation->name) != NULL;
}

static void add_sections(struct engine *engine, struct automations *old,
                         const struct site_file *file, const struct automation_kind *kind)
{
    struct error error;
    const struct section_reader reader = {
        .file = file, .almanac = &engine->automations->almanac, .error = &error};

    for (size_t n = 0; n < kind->count(file); n++) {
        struct automation *automation = automation_read_section(kind, n, reader);

        if (automation != NULL && is_replaced(show_of(engine), automation)) {
            automation_free(automation);
        } else if (automation != NULL) {
            add(engine, old, automation);
        }
    }
}

static void add_all(struct engine *engine, struct automations *old, const struct site_file *file)
{
    const struct show *show = show_of(engine);

    for (size_t k = 0; k < AUTOMATION_KIND_COUNT; k++) {
        add_sections(engine, old, file, automation_kinds[k]);
    }
    for (size_t n = 0; n < show->bindings.count; n++) {
        add(engine, old, automation_read_binding(&show->bindings.items[n]));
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
            automation_free(old.items[i]);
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
    enabling_on_configured(engine);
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

/* --- Other notices --- */

static void on_open(struct engine *engine)
{
    engine->automations = memory_allocate(1, sizeof *engine->automations);
    engine->automations->lost_timer = timer_new(engine->loop, on_lost_timer, engine);
    engine->automations->bindings_timer = timer_new(engine->loop, take_bindings, engine);
    memos_on_open(engine);
    left_on_on_open(engine);
    timekeeper_on_open(engine);
    enabling_on_open(engine);
}

static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    enabling_on_saving_desk(engine, content);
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
    enabling_on_close(engine);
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

/* When the show's file is read again, a button's own command may be what is running. That button
 * must not be freed under it, so the change waits for the next turn of the loop. */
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