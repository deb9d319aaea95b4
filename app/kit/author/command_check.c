#include "author/command_check.h"

#include "author/samples.h"
#include "author/write_check.h"
#include "base/choices.h"
#include "base/memory.h"

enum {
    AFTERMATH_MS = 5000, /* of virtual time, for timers and polls that follow the commands */
    BAD_ROUNDS = 4,
    JUNK_BURSTS = 200,
};

static void try_writes(struct simulation *simulation)
{
    simulation_await_online(simulation);
    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        if (simulation->device->groups[id] != NULL) {
            write_check_group(simulation, id);
        }
    }
}

static const struct group *target_of(const struct simulation *simulation, const bop_action *action)
{
    const struct device *device = simulation->device->reported;

    for (size_t i = 0; i < device->group_count; i++) {
        if (choices_find(action->target, device->groups[i]->shape.name) >= 0) {
            return device->groups[i];
        }
    }
    return NULL;
}

static void try_action(struct simulation *simulation, uint32_t position)
{
    const bop_action *action = &hosted_device_plugin(simulation->device)->actions.items[position];
    const struct group *group = target_of(simulation, action);
    const bop_change first_point = {0};
    struct message order = {.type = MESSAGE_ACTION, .action = {.position = position}};

    if (action->target != NULL && group == NULL) {
        return;
    }
    if (group != NULL) {
        order.action.points =
            (struct message_points){.group = group->shape.id, .count = 1, .changes = &first_point};
    }

    char *what = text_format("the action \"%s\"", action->name);

    samples_arguments(action, &order.action.words);
    simulation_command(simulation, order, what);

    strings_free(&order.action.words);
    free(what);
}

static bool is_risky(const struct simulation *simulation, uint32_t position)
{
    return (hosted_device_plugin(simulation->device)->actions.items[position].flags &
            BOP_ACTION_RISKY) != 0;
}

static void try_safe_actions(struct simulation *simulation)
{
    for (uint32_t i = 0; i < hosted_device_plugin(simulation->device)->actions.count; i++) {
        if (!is_risky(simulation, i)) {
            simulation_await_online(simulation);
            try_action(simulation, i);
        }
    }
}

/* These come last, since the device need not survive them. */
static void try_risky_actions(struct simulation *simulation)
{
    for (uint32_t i = 0; i < hosted_device_plugin(simulation->device)->actions.count; i++) {
        if (is_risky(simulation, i)) {
            simulation_run(simulation, SIMULATION_ONLINE_MS, simulation_is_online);
            try_action(simulation, i);
        }
    }
}

static void try_everything(struct simulation *simulation)
{
    const int rounds = simulation_line_is_good(simulation) ? 1 : BAD_ROUNDS;

    /* First the greeting meets the bad line too. */
    simulation_run(simulation, SIMULATION_ONLINE_MS, simulation_is_online);
    for (int round = 0; round < rounds; round++) {
        try_writes(simulation);
        try_safe_actions(simulation);
    }

    for (int i = 0; simulation->line == LINE_NOISY && i < JUNK_BURSTS; i++) {
        simulation_send_junk(simulation);
        simulation_run(simulation, AFTERMATH_MS / JUNK_BURSTS, NULL);
    }
    simulation_run(simulation, AFTERMATH_MS, NULL);
    simulation_await_online(simulation);

    if (simulation_line_is_good(simulation) && simulation->device->health.junk_bytes > 0) {
        simulation_fail(simulation,
                        "it takes good replies for junk; until a frame is whole, `receive` must "
                        "call it BOP_FRAME_INCOMPLETE");
    }
    try_risky_actions(simulation);
}

void command_check_run(struct simulation *simulation, const struct plugin *plugin,
                       const struct settings *given)
{
    if (simulation_open(simulation, plugin, given)) {
        try_everything(simulation);
    }
    simulation_close(simulation);
}
