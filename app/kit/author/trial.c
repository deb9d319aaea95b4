#include "author/trial.h"

#include "author/samples.h"
#include "author/truth.h"
#include "base/choices.h"
#include "base/memory.h"

/* All times here are virtual. */
enum {
    ONLINE_MS = 60000,
    COMMAND_MS = 120000,
    AFTERMATH_MS = 5000,

    RANGE_LENGTH = 20, /* points in a write of a range */
    BAD_ROUNDS = 4,
    BABBLES = 200,
};

/* An action may take as long as it likes, but it must end when it is cancelled. */
static void await_commands(struct bench *bench, const char *what)
{
    if (bench_run(bench, COMMAND_MS, bench_is_idle)) {
        return;
    }

    bench_cancel_all(bench);
    if (!bench_run(bench, COMMAND_MS, bench_is_idle)) {
        bench_fail(bench, "%s never ends; every job must come to bop_finish", what);
    }
}

/* The line is good meanwhile, or a long greeting would never get through. */
static void await_online(struct bench *bench)
{
    const enum bench_line line = bench->line;

    if (!bench_line_is_sound(bench)) {
        bench->line = BENCH_CLEAN;
    }
    if (!bench_run(bench, ONLINE_MS, bench_is_online) && bench->simulator != NULL) {
        bench_fail(bench, "it does not come online against its simulator: %s",
                   text_or_empty(bench->node->health.trouble));
    }
    bench->line = line;
}

static void try_write(struct bench *bench, uint32_t group_id, uint32_t length, bool is_high)
{
    await_online(bench);

    const struct group *group = bench->node->groups[group_id];
    bop_change changes[RANGE_LENGTH] = {{0}};

    if (group == NULL || group->count == 0 || !group_has(group, BOP_GROUP_WRITABLE)) {
        return;
    }

    const uint32_t count = length < group->count ? length : group->count;
    const struct truth before = truth_before_write(bench, group);
    const uint32_t timed_out = bench->timed_out;
    char *what = text_format("a write to \"%s\"", group->shape.name);

    for (uint32_t i = 0; i < count; i++) {
        changes[i] = (bop_change){group->count - count + i, samples_value(&group->shape, is_high)};
    }

    const struct message_points points = {.group = group_id, .count = count, .changes = changes};

    bench_order(bench, (struct message){.type = MESSAGE_WRITE, .points = points});
    await_commands(bench, what);

    if (bench->timed_out > timed_out && bench->simulator != NULL && bench_line_is_sound(bench)) {
        bench_fail(bench,
                   "%s times out on a good line; its simulator must answer it, and `receive` "
                   "must call that BOP_FRAME_REPLY",
                   what);
    }
    truth_check_write(bench, &before, changes[0].index);
    free(what);
}

/* One point is set among low neighbours and then among high ones, so that a frame which overwrites
 * them shows either way. */
static void try_writes(struct bench *bench)
{
    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        try_write(bench, id, 1, true);
        try_write(bench, id, RANGE_LENGTH, true);
        try_write(bench, id, 1, false);
        try_write(bench, id, RANGE_LENGTH, false);
    }
}

static const struct group *target_of(const struct bench *bench, const bop_action *action)
{
    const struct device *device = bench->node->device;

    for (size_t i = 0; i < device->group_count; i++) {
        if (choices_find(action->target, device->groups[i]->shape.name) >= 0) {
            return device->groups[i];
        }
    }
    return NULL;
}

static void try_action(struct bench *bench, uint32_t position)
{
    const bop_action *action = &node_plugin(bench->node)->actions.items[position];
    const struct group *group = target_of(bench, action);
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
    bench_order(bench, order);
    await_commands(bench, what);

    strings_free(&order.action.words);
    free(what);
}

static bool is_risky(const struct bench *bench, uint32_t position)
{
    return (node_plugin(bench->node)->actions.items[position].flags & BOP_ACTION_RISKY) != 0;
}

static void try_safe_actions(struct bench *bench)
{
    for (uint32_t i = 0; i < node_plugin(bench->node)->actions.count; i++) {
        if (!is_risky(bench, i)) {
            await_online(bench);
            try_action(bench, i);
        }
    }
}

/* These come last, since the device need not survive them. */
static void try_risky_actions(struct bench *bench)
{
    for (uint32_t i = 0; i < node_plugin(bench->node)->actions.count; i++) {
        if (is_risky(bench, i)) {
            bench_run(bench, ONLINE_MS, bench_is_online);
            try_action(bench, i);
        }
    }
}

static void drive(struct bench *bench)
{
    const int rounds = bench_line_is_sound(bench) ? 1 : BAD_ROUNDS;

    /* First the greeting meets the bad line too. */
    bench_run(bench, ONLINE_MS, bench_is_online);
    for (int round = 0; round < rounds; round++) {
        try_writes(bench);
        try_safe_actions(bench);
    }

    for (int i = 0; bench->line == BENCH_NOISY && i < BABBLES; i++) {
        bench_babble(bench);
        bench_run(bench, AFTERMATH_MS / BABBLES, NULL);
    }
    bench_run(bench, AFTERMATH_MS, NULL);
    await_online(bench);

    if (bench_line_is_sound(bench) && bench->node->health.junk_bytes > 0) {
        bench_fail(bench, "it takes sound replies for junk; until a frame is whole, `receive` must "
                          "call it BOP_FRAME_INCOMPLETE");
    }
    try_risky_actions(bench);
}

bool trial_run(const struct plugin *plugin, const struct settings *given, enum bench_line line,
               struct buffer *remark, struct error *error)
{
    struct bench *bench = memory_allocate(1, sizeof *bench);

    bench->line = line;
    if (bench_open(bench, plugin, given)) {
        drive(bench);
    }

    buffer_print(remark, "%u commands ended once each, %u of them carried out", bench->commands,
                 bench->succeeded);
    if (plugin->simulator.size == 0) {
        buffer_append_text(remark, "; it has no simulator, so nothing answered");
    }

    bench_close(bench);
    *error = bench->fault;
    free(bench);
    return error->code == ERROR_NONE;
}
