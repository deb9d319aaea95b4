/* A plugin's input, with commands in flight. The fake host aborts on any breach of the ABI, and
 * every command must end.
 *
 * The first line has the settings, as wire_open takes them. Each further line is one of:
 *
 *     go MS                      time passes, and replies arrive as they are
 *     hold MS                    time passes, and no reply arrives
 *     next N                     so many replies arrive as they are
 *     patch OFFSET BYTES         the next reply arrives with these bytes written over it
 *     cut LENGTH BYTES           the next reply arrives cut short, and then these bytes
 *     receive BYTES              these bytes arrive
 *     split POSITION             from now on, what arrives comes in two parts
 *     write GROUP FIRST COUNT VALUE
 *     action POSITION POINT [ARGUMENTS]
 *     undo                       cancels the latest command
 *     disturb GROUP POINT VALUE  changes a point at the simulator
 *     link                       the link drops and comes back
 *
 * Only the first letter of the word counts, and numbers wrap round to what exists. */
#include "fuzz/support/fuzz.h"
#include "fuzz/support/script.h"
#include "fuzz/support/wire.h"

#include "author/samples.h"
#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"
#include "driver/core/orders.h"
#include "language/words.h"
#include "model/address.h"

#include <ctype.h>

enum {
    MAX_WAIT_MS = 15000,
    MAX_REPLIES = 64,
    MAX_COMMANDS = 100,
};

static void go(struct wire *wire, bop_reader *line)
{
    wire_run(wire, script_number(line) % MAX_WAIT_MS, true);
}

static void hold(struct wire *wire, bop_reader *line)
{
    wire_run(wire, script_number(line) % MAX_WAIT_MS, false);
}

static void deliver(struct wire *wire, struct buffer bytes)
{
    wire_deliver(wire, &bytes);
    buffer_free(&bytes);
}

static void next(struct wire *wire, bop_reader *line)
{
    for (uint32_t left = script_number(line) % MAX_REPLIES; left > 0; left--) {
        deliver(wire, wire_take_reply(wire));
    }
}

static void patch(struct wire *wire, bop_reader *line)
{
    struct buffer reply = wire_take_reply(wire);

    script_patch(line, &reply);
    deliver(wire, reply);
}

static void cut(struct wire *wire, bop_reader *line)
{
    struct buffer reply = wire_take_reply(wire);

    buffer_truncate(&reply, script_number(line) % (reply.length + 1));
    script_bytes(line, &reply);
    deliver(wire, reply);
}

static void receive(struct wire *wire, bop_reader *line)
{
    struct buffer bytes = {0};

    script_bytes(line, &bytes);
    deliver(wire, bytes);
}

static void split(struct wire *wire, bop_reader *line)
{
    bop_fake_split(wire->fake, script_number(line));
}

static void submit(struct wire *wire, struct message *order)
{
    struct fake_host *shared = wire->fake->shared;

    if (shared->command_count < MAX_COMMANDS) {
        (void)ARRAY_APPEND(shared->commands, shared->command_count);
        order->command = (uint32_t)shared->command_count;
        orders_take(wire->fake->device, order);
    }
}

/* NULL while the device has no points. */
static const struct group *pick_group(const struct wire *wire, bop_reader *line)
{
    const struct device *device = wire->fake->device->reported;
    const uint32_t number = script_number(line);

    return device->group_count > 0 ? device->groups[number % device->group_count] : NULL;
}

static void write_points(struct wire *wire, bop_reader *line)
{
    const struct group *group = pick_group(wire, line);

    if (group == NULL) {
        return;
    }

    const uint32_t first = script_number(line) % group->count;
    const uint32_t count = (script_number(line) - 1) % (group->count - first) + 1;
    const double value = script_number(line);
    bop_change *changes = memory_allocate(count, sizeof *changes);

    for (uint32_t i = 0; i < count; i++) {
        changes[i] = (bop_change){first + i, value};
    }

    submit(wire, &(struct message){MESSAGE_WRITE, .points = {group->shape.id, 0, count, changes}});
    free(changes);
}

static void aim(const struct wire *wire, const bop_action *action, bop_change *point,
                struct message_points *points)
{
    const struct device *device = wire->fake->device->reported;

    for (size_t i = 0; i < device->group_count && action->target != NULL; i++) {
        const struct group *group = device->groups[(point->index + i) % device->group_count];

        if (choices_find(action->target, group->shape.name) >= 0) {
            point->index %= group->count;
            *points = (struct message_points){group->shape.id, 0, 1, point};
            return;
        }
    }
}

static void act(struct wire *wire, bop_reader *line)
{
    const bop_actions actions = wire->fake->shared->plugin->info->declared.actions;
    struct message order = {MESSAGE_ACTION, .action.position = script_number(line) % actions.count};
    const bop_action *action = &actions.items[order.action.position];
    bop_change point = {.index = script_number(line)};
    char *arguments = script_text(line);

    text_clean(arguments);
    words_split(arguments, &order.action.words, NULL);
    if (order.action.words.count == 0) {
        samples_arguments(action, &order.action.words);
    }

    aim(wire, action, &point, &order.action.points);
    submit(wire, &order);
    strings_free(&order.action.words);
}

static void undo(struct wire *wire, bop_reader *line)
{
    const size_t latest = wire->fake->shared->command_count;

    (void)line;
    if (latest > 0) {
        bop_fake_cancel(wire->fake, (uint32_t)latest);
    }
}

static void disturb(struct wire *wire, bop_reader *line)
{
    const struct group *group = pick_group(wire, line);

    if (group == NULL || wire->simulator == NULL) {
        return;
    }

    const uint32_t index = script_number(line) % group->count;
    char *point = text_format("%s.%s", group->shape.name, address_number_of(group, index).text);

    sim_core_disturb(wire->simulator, point, script_number(line) % (UINT8_MAX + 1), NULL);
    free(point);
}

static void relink(struct wire *wire, bop_reader *line)
{
    (void)line;
    wire_reconnect(wire);
}

static void obey(struct wire *wire, bop_reader *line)
{
    static void (*const steps[UINT8_MAX + 1])(struct wire * wire, bop_reader * line) = {
        ['a'] = act,     ['c'] = cut,    ['d'] = disturb, ['g'] = go,
        ['h'] = hold,    ['l'] = relink, ['n'] = next,    ['p'] = patch,
        ['r'] = receive, ['s'] = split,  ['u'] = undo,    ['w'] = write_points,
    };
    const uint8_t letter = bop_read_u8(line);

    for (uint8_t rest = letter; isalpha(rest);) {
        rest = bop_read_u8(line);
    }
    if (steps[letter] != NULL) {
        steps[letter](wire, line);
    }
}

void fuzz_target(bop_bytes input)
{
    bop_reader script = bop_reader_of(input);
    bop_reader line;
    struct wire *wire = script_line(&script, &line) ? wire_open(script_text(&line)) : NULL;

    if (wire == NULL) {
        return;
    }

    while (wire_goes_on(wire) && script_line(&script, &line)) {
        obey(wire, &line);
    }

    bop_fake_close(wire->fake);
    for (size_t i = 0; i < wire->fake->shared->command_count; i++) {
        CHECK(wire->fake->shared->commands[i].outcome != NULL);
    }
}
