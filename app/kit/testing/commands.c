/* Commands as operators type them, and how they end. */
#include "fake.h"

#include "base/memory.h"
#include "driver/core/orders.h"
#include "language/words.h"
#include "model/value.h"

#include <string.h>

static int compare_changes(const void *left, const void *right)
{
    const uint32_t left_index = ((const bop_change *)left)->index;
    const uint32_t right_index = ((const bop_change *)right)->index;

    return (left_index > right_index) - (left_index < right_index);
}

/* The caller frees the changes. */
static struct message_points points_of(const struct selection *selection, double value)
{
    const size_t count = selection_count(selection);
    bop_change *changes = memory_allocate(count, sizeof *changes);
    size_t position = 0;

    for (struct walk at = {0}; selection_next(selection, &at);) {
        changes[position++] = (bop_change){at.index, value};
    }
    qsort(changes, count, sizeof *changes, compare_changes);

    return (struct message_points){
        .group = selection->spans[0].group->shape.id, .count = (uint32_t)count, .changes = changes};
}

static uint32_t submit(bop_fake *fake, struct message *message)
{
    struct fake_host *shared = fake->shared;

    (void)ARRAY_APPEND(shared->commands, shared->command_count);
    message->command = (uint32_t)shared->command_count;

    orders_take(fake_device(fake), message);
    fake_settle(shared);
    return message->command;
}

uint32_t bop_fake_set(bop_fake *fake, const char *points, const char *value)
{
    struct selection selection = fake_select(fake, points);
    struct message write = {.type = MESSAGE_WRITE};
    struct error error;
    double number = 0;

    if (!value_parse(&selection.spans[0].group->shape, value, &number, &error)) {
        fake_fail("%s", error.message);
    }
    write.points = points_of(&selection, number);
    selection_free(&selection);

    const uint32_t command = submit(fake, &write);

    free((void *)write.points.changes);
    return command;
}

/* `runs` has room for one run a point. Returns how many it needed. */
static uint32_t join_in_runs(const struct message_points *points, struct level_run *runs)
{
    uint32_t count = 0;

    for (uint32_t i = 0; i < points->count; i++) {
        if (count == 0 || level_run_end(runs[count - 1]) != points->changes[i].index) {
            runs[count++] = (struct level_run){points->changes[i].index, 0};
        }
        runs[count - 1].count++;
    }
    return count;
}

void bop_fake_step(bop_fake *fake, const char *points, uint8_t level)
{
    struct selection selection = fake_select(fake, points);
    const struct message_points changed = points_of(&selection, level);
    struct level_run *runs = memory_allocate(changed.count, sizeof *runs);
    uint8_t *levels = memset(memory_allocate(changed.count, 1), level, changed.count);
    const struct message step = {
        .type = MESSAGE_STEP,
        .levels = {.group = changed.group,
                   .run_count = join_in_runs(&changed, runs),
                   .runs = runs,
                   .levels = levels},
    };

    selection_free(&selection);
    orders_take(fake_device(fake), &step);
    fake_settle(fake->shared);

    free(levels);
    free(runs);
    free((void *)changed.changes);
}

uint32_t bop_fake_read_back(bop_fake *fake, const char *points)
{
    struct selection selection = fake_select(fake, points);
    struct message read_back = {.type = MESSAGE_READ_BACK, .points = points_of(&selection, 0)};

    selection_free(&selection);

    const uint32_t command = submit(fake, &read_back);

    free((void *)read_back.points.changes);
    return command;
}

static uint32_t find_action(const bop_fake *fake, const struct group *group, const char *name)
{
    const struct plugin_info *info = fake->shared->plugin->info;
    const bop_action *action = catalog_find_action(info, group, name);

    if (action == NULL) {
        fake_fail("there is no action \"%s\" on %s", name,
                  group != NULL ? group->shape.name : "the device");
    }
    if (action == catalog_host_action(info, HOST_ACTION_PULSE) &&
        catalog_device_pulse(info, group) != NULL) {
        action = catalog_device_pulse(info, group);
    }
    return (uint32_t)(action - info->declared.actions.items);
}

uint32_t bop_fake_do(bop_fake *fake, const char *points, const char *line)
{
    struct message order = {.type = MESSAGE_ACTION};
    const struct group *group = NULL;
    struct strings words = {0};

    if (!words_split(line, &words, NULL) || words.count == 0) {
        fake_fail("\"%s\" is not an action with its arguments", line);
    }
    if (points != NULL) {
        struct selection selection = fake_select(fake, points);

        group = selection.spans[0].group;
        order.action.points = points_of(&selection, 0);
        selection_free(&selection);
    }
    order.action.position = find_action(fake, group, words.items[0]);
    order.action.words = (struct strings){words.items + 1, words.count - 1};

    const uint32_t command = submit(fake, &order);

    free((void *)order.action.points.changes);
    strings_free(&words);
    return command;
}

static const struct fake_command *command_at(const bop_fake *fake, uint32_t command)
{
    if (command == 0 || command > fake->shared->command_count) {
        fake_fail("there is no command %u", command);
    }
    return &fake->shared->commands[command - 1];
}

void bop_fake_cancel(bop_fake *fake, uint32_t command)
{
    command_at(fake, command);
    orders_take(fake_device(fake), &(struct message){.type = MESSAGE_CANCEL, .command = command});
    fake_settle(fake->shared);
}

const char *bop_fake_outcome(bop_fake *fake, uint32_t command)
{
    const char *outcome = command_at(fake, command)->outcome;

    return outcome != NULL ? outcome : "pending";
}

const char *bop_fake_results(bop_fake *fake, uint32_t command)
{
    return buffer_text(&command_at(fake, command)->results);
}

const char *bop_fake_progress(bop_fake *fake, uint32_t command)
{
    const char *progress = command_at(fake, command)->progress;

    return progress != NULL ? progress : "";
}
