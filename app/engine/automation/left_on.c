#include "engine/automation/left_on.h"

#include "base/text.h"
#include "engine/core/alarms.h"
#include "model/address.h"

#include <stdlib.h>

static const char *targets_of(const struct automation *automation)
{
    return automation->kind->targets != NULL ? automation->kind->targets(automation) : NULL;
}

void left_on_note(struct named_list *former, const struct automation *automation)
{
    if (targets_of(automation) != NULL) {
        named_list_put(former, automation->source, targets_of(automation));
    }
}

static void add_controlled(const struct engine *engine, struct selection *points)
{
    for (size_t i = 0; i < engine->automations->count; i++) {
        const char *address = targets_of(engine->automations->items[i]);

        if (address != NULL) {
            address_resolve_present(engine->site, address, points);
        }
    }
}

static void report(struct engine *engine, const struct named_points *former,
                   const struct selection *controlled)
{
    struct selection targets = {0};
    struct selection left_on = {0};

    address_resolve_present(engine->site, former->address, &targets);
    selection_remove_all(&targets, controlled);
    for (struct walk at = {0}; selection_next(&targets, &at);) {
        const uint32_t kind = at.group->shape.kind;

        if ((kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL) && at.point->wanted != 0) {
            selection_append(&left_on, (struct span){at.group, at.index, 1});
        }
    }

    if (left_on.span_count > 0) {
        char *subject = text_format("left-on:%s", former->name);
        char *address = address_of_selection(&left_on);

        alarms_raise(engine, subject, "%s is left on: %s no longer controls it", address,
                     former->name);
        alarms_clear(engine, subject);
        free(address);
        free(subject);
    }
    selection_free(&left_on);
    selection_free(&targets);
}

void left_on_report(struct engine *engine, struct named_list *former)
{
    struct selection controlled = {0};

    if (former->count > 0) {
        add_controlled(engine, &controlled);
    }
    for (size_t i = 0; i < former->count; i++) {
        report(engine, &former->items[i], &controlled);
    }

    selection_free(&controlled);
    named_list_free(former);
}
