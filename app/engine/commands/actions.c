/* `do`: runs an action that a plugin has declared, or lists them. */
#include "engine/output/actions.h"
#include "base/memory.h"
#include "engine/commands/handlers.h"
#include "engine/output/batches.h"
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

static void run_on_device(struct request *request, const struct command *command)
{
    struct order_plan plan = {
        .device = command->device, .action = command->action, .words = command->arguments};

    request->device = text_copy(command->device->name);
    output_act(request, &plan, 1);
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

    output_act(request, plans, batches.count);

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

void verb_do(struct request *request, const struct command *command)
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
