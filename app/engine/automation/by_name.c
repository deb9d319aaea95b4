/* The part of automation.h that acts on automations by name, for the `rule` verbs. */
#include "base/suggest.h"
#include "engine/automation/automation.h"
#include "engine/automation/enabling.h"
#include "engine/automation/left_on.h"
#include "engine/automation/row.h"
#include "engine/automation/sections.h"
#include "engine/core/alarms.h"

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

/* Sections of different kinds may share a name. False, with the request refused, when none has it.
 */
static bool for_each_named(struct request *request, const char *name,
                           void (*act)(struct request *request, struct automation *automation))
{
    bool is_found = false;

    for (size_t k = 0; k < AUTOMATION_KIND_COUNT; k++) {
        struct automation *automation =
            automation_find(request->engine->automations, automation_kinds[k], name);

        if (automation != NULL) {
            act(request, automation);
            is_found = true;
        }
    }
    if (!is_found) {
        refuse_name(request, name);
    }
    return is_found;
}

static void set_enabled(struct engine *engine, struct automation *automation, bool enabled)
{
    if (!automation->is_lost) {
        alarms_clear(engine, automation->source);
    }
    automation->enabled = enabled;
    automation->kind->switched(automation);
}

static void enable(struct request *request, struct automation *automation)
{
    set_enabled(request->engine, automation, true);
}

static void disable(struct request *request, struct automation *automation)
{
    set_enabled(request->engine, automation, false);
}

void automation_switch(struct request *request, const char *name, bool enabled)
{
    if (for_each_named(request, name, enabled ? enable : disable)) {
        enabling_choose(request, name, enabled);
        left_on_review_soon(request->engine);
        automation_publish(request->engine);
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
