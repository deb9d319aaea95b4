#include "engine/commands/actions.h"

#include "base/choices.h"
#include "base/memory.h"
#include "engine/desk/desk.h"
#include "engine/devices/orders.h"
#include "engine/output/batches.h"
#include "engine/output/guard.h"
#include "engine/output/last_values.h"
#include "engine/output/pulse.h"
#include "model/field.h"
#include "model/json.h"

static void send_action(struct request *request, const bop_action *action, const char *target)
{
    const bool is_risky = (action->flags & BOP_ACTION_RISKY) != 0;
    struct buffer usage = {0};

    buffer_append_text(&usage, action->name);
    field_print_usage(&usage, action->arguments);

    const char *const cells[] = {target, buffer_text(&usage), is_risky ? "risky" : NULL,
                                 action->help};

    request_row(request,
                json_pack("{s:s, s:s, s:s, s:o, s:b, s:o, s:o}", "action", action->name, "target",
                          target, "usage", buffer_text(&usage), "help",
                          json_text(text_or_empty(action->help)), "risky", is_risky, "arguments",
                          field_list_to_json(action->arguments), "results",
                          field_list_to_json(action->results)),
                cells, ARRAY_COUNT(cells));
    buffer_free(&usage);
}

/* Those on the points of a group, or on the device for NULL. Returns how many there are. */
static size_t list_offered(struct request *request, const struct device *device,
                           const struct group *group)
{
    if (device->plugin == NULL) {
        return 0;
    }

    const bop_actions actions = device->plugin->declared.actions;
    char *target = group != NULL ? text_format("%s.%s", device->name, group->shape.name)
                                 : text_copy(device->name);
    size_t count = 0;

    for (uint32_t i = 0; i < actions.count; i++) {
        if (catalog_offers(device->plugin, &actions.items[i], group)) {
            send_action(request, &actions.items[i], target);
            count++;
        }
    }

    free(target);
    return count;
}

static void list_actions(struct request *request, const struct command *command)
{
    const struct device *device = command->device;
    struct batches batches = batches_of_selection(&command->points, 0);
    size_t count = 0;

    if (device != NULL) {
        count += list_offered(request, device, NULL);
    }
    for (size_t i = 0; device != NULL && i < device->group_count; i++) {
        count += list_offered(request, device, device->groups[i]);
    }
    for (size_t i = 0; device == NULL && i < batches.count; i++) {
        count += list_offered(request, batches.items[i].group->device, batches.items[i].group);
    }

    if (count == 0) {
        request_remark(request, "there are no actions for that");
    }
    batches_free(&batches);
}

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

/* Like any later command, it takes its points over from fades and pulses. */
static void place(struct request *request, struct order_plan *plan)
{
    struct selection reach = {0};

    find_reach(plan, &reach);
    desk_end_fades(request->engine->desk, &reach);
    plan->ended = on_action_ended;
    plan->subject = keep_reach(&reach);
    selection_free(&reach);

    for (size_t i = 0; (plan->action->flags & BOP_ACTION_CHANGES_POINTS) != 0 && i < plan->count;
         i++) {
        pulse_yield(request, (struct span){plan->group, plan->changes[i].index, 1});
    }
    orders_place(request, plan);
}

static void run_on_device(struct request *request, const struct command *command)
{
    struct order_plan plan = {
        .device = command->device, .action = command->action, .words = command->arguments};

    request->device = text_copy(command->device->name);
    if (pass_guards(request, &plan, 1)) {
        place(request, &plan);
    }
}

static void run_on_points(struct request *request, const struct command *command)
{
    struct batches batches = batches_of_selection(&command->points, 0);
    struct order_plan *plans = memory_allocate(batches.count, sizeof *plans);

    for (size_t i = 0; i < batches.count; i++) {
        const struct batch *batch = &batches.items[i];
        struct device *device = batch->group->device;

        plans[i] = (struct order_plan){
            .device = device,
            .group = batch->group,
            .changes = batch->changes,
            .count = batch->count,
            .action = catalog_find_action(device->plugin, batch->group, command->action->name),
            .words = command->arguments,
        };
    }

    if (pass_guards(request, plans, batches.count)) {
        for (size_t i = 0; i < batches.count; i++) {
            place(request, &plans[i]);
        }
    }

    free(plans);
    batches_free(&batches);
}

static bool is_pulse(const struct command *command)
{
    for (size_t i = 0; i < command->points.span_count; i++) {
        const struct group *group = command->points.spans[i].group;
        const struct plugin_info *plugin = group->device->plugin;

        if (catalog_find_action(plugin, group, command->action->name) !=
            catalog_host_action(plugin, HOST_ACTION_PULSE)) {
            return false;
        }
    }
    return true;
}

void actions_run(struct request *request, const struct command *command)
{
    if (command->action == NULL) {
        list_actions(request, command);
    } else if (command->device != NULL) {
        run_on_device(request, command);
    } else if (is_pulse(command)) {
        pulse_start(request, &command->points, command->values[0].number);
    } else {
        run_on_points(request, command);
    }
}
