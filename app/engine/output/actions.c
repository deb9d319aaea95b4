#include "engine/output/actions.h"

#include "base/memory.h"
#include "engine/devices/causes.h"
#include "engine/output/fader.h"
#include "engine/output/guard.h"
#include "engine/output/last_values.h"
#include "engine/output/owed.h"
#include "model/field.h"

/* The points of a group that the action's first argument narrows its reach to. */
static struct span block_of(struct group *group, const bop_action *action,
                            const struct strings *words)
{
    struct span span = {group, 0, group->count};

    if (action->block == 0 || action->arguments.count == 0) {
        return span;
    }

    bop_value *values = field_parse_words(action->arguments, words->items, words->count, NULL);
    const double first =
        values != NULL && values[0].given ? (values[0].number - 1) * action->block : -1;

    if (first >= 0) {
        span.first = first < group->count ? (uint32_t)first : group->count;
        span.count =
            group->count - span.first < action->block ? group->count - span.first : action->block;
    }
    if (values != NULL) {
        field_free_all(values, action->arguments.count);
    }
    return span;
}

/* Adds all that the order may change to `reach`, and notes their groups in the plan. */
static void find_reach(struct order_plan *plan, struct selection *reach)
{
    for (size_t i = 0; (plan->action->flags & BOP_ACTION_CHANGES_POINTS) != 0 && i < plan->count;
         i++) {
        selection_append(reach, (struct span){plan->group, plan->changes[i].index, 1});
        plan->changed_groups |= UINT32_C(1) << plan->group->shape.id;
    }

    for (size_t i = 0; i < plan->device->group_count; i++) {
        struct group *group = plan->device->groups[i];

        if (choices_find(plan->action->changes, group->shape.name) >= 0) {
            selection_append(reach, block_of(group, plan->action, &plan->words));
            plan->changed_groups |= UINT32_C(1) << group->shape.id;
        }
    }
}

static const struct order_plan *find_risky(const struct order_plan *plans, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if ((plans[i].action->flags & BOP_ACTION_RISKY) != 0) {
            return &plans[i];
        }
    }
    return NULL;
}

/* One "yes" answers every question, so a risky action's own is the one that is asked. */
static bool pass_guards(struct request *request, struct order_plan *plans, size_t count)
{
    const struct order_plan *risky = find_risky(plans, count);
    const bool yes = request->yes;
    struct selection reach = {0};
    bool passes = risky == NULL || request_require(request, RIGHT_ADMINISTER, "run a risky action");

    for (size_t i = 0; passes && i < count; i++) {
        passes = guard_online(request, plans[i].device);
        find_reach(&plans[i], &reach);
    }

    request->yes = yes || risky != NULL;
    passes = passes && guard_action(request, plans[0].action->name, &reach);
    request->yes = yes;
    selection_free(&reach);

    return passes && (risky == NULL ||
                      request_confirm(request, "%s on %s is risky. %s Run it?", risky->action->name,
                                      risky->device->name, text_or_empty(risky->action->help)));
}

/* The points that an action on its way may change. */
struct kept_reach {
    struct stable_span *spans;
    size_t count;
};

static struct kept_reach *keep_reach(const struct selection *points)
{
    struct kept_reach *reach = memory_allocate(1, sizeof *reach);

    for (size_t i = 0; i < points->span_count; i++) {
        *ARRAY_APPEND(reach->spans, reach->count) = stable_span_of(points->spans[i]);
    }
    return reach;
}

/* A device reports only what has changed, but "all off" also commands a relay that was off. */
static bool on_action_ended(void *subject, struct request *request, enum message_outcome outcome)
{
    struct kept_reach *reach = subject;

    for (size_t i = 0; orders_may_have_acted(outcome) && i < reach->count; i++) {
        struct span span;

        if (!stable_span_find(request->engine, reach->spans[i], &span)) {
            continue;
        }

        last_values_forget_tied(request->engine, span);
        if (orders_succeeded(outcome)) {
            last_values_renew(request->engine, span);
        }
    }

    free(reach->spans);
    free(reach);
    return false;
}

/* Like any later command, it takes its points over from fades and from what is owed. */
static void place(struct request *request, struct order_plan *plan)
{
    struct selection reach = {0};

    find_reach(plan, &reach);
    for (size_t i = 0; i < reach.span_count; i++) {
        fader_drop(request->engine, reach.spans[i]);
    }
    causes_note(request, &reach);
    plan->ended = on_action_ended;
    plan->subject = keep_reach(&reach);
    selection_free(&reach);

    plan->is_command = (plan->action->flags & BOP_ACTION_CHANGES_POINTS) != 0;
    for (size_t i = 0; plan->is_command && i < plan->count; i++) {
        owed_take_over(request->engine, (struct span){plan->group, plan->changes[i].index, 1});
    }
    orders_place(request, plan);
}

void output_act(struct request *request, struct order_plan *plans, size_t count)
{
    if (!pass_guards(request, plans, count)) {
        return;
    }

    owed_commit(request->engine);
    for (size_t i = 0; i < count; i++) {
        place(request, &plans[i]);
    }
}