#include "virtual_engine.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/orders.h"
#include "referee.h"
#include "support/check.h"

#include <string.h>

enum {
    MAX_CHANGES = 32
};

static struct virtual_engine *of_host(struct host *host)
{
    return CONTAINER_OF(host, struct virtual_engine, host);
}

static uint64_t read_clock(struct host *host)
{
    return of_host(host)->devices[0].specimen->stage->now_ms;
}

static void hear_failure(struct virtual_device *self, const struct message *message)
{
    specimen_fail(self->specimen, "the plugin broke the ABI: %s", message->reason);
}

static void hear_rejection(struct virtual_device *self, const struct message *message)
{
    specimen_fail(self->specimen, "%s", message->rejection.reason);
}

static void hear_group(struct virtual_device *self, const struct message *message)
{
    device_declare(self->device, &message->group.shape);
}

static void hear_health(struct virtual_device *self, const struct message *message)
{
    struct device *device = self->device;

    self->owes_restore = message->health.state == DEVICE_ONLINE &&
                         (self->owes_restore || device->state != DEVICE_ONLINE);
    device->state = message->health.state;
    device->junk_bytes = message->health.junk_bytes;
    free(device->detail);
    device->detail = text_copy(message->health.detail);
    referee_see_shown(self->specimen);
}

static bool is_input(const struct specimen *specimen, const struct group *group, uint32_t index)
{
    uint32_t input_index = 0;

    return specimen_has(specimen, TRAIT_INPUT) &&
           specimen_group(specimen, &specimen->input, &input_index) == group &&
           input_index == index;
}

static void hear_values(struct virtual_device *self, const struct message *message)
{
    const struct message_values *values = &message->values;
    struct group *group = device_group_by_id(self->device, values->group);

    for (uint32_t i = 0; i < values->count; i++) {
        struct point *point = &group->points[values->first + i];

        point->known = (uint8_t)values->known;
        if (values->values != NULL) {
            point->value = values->values[i];
        }
        if (values->is_news && point->value != 0 && group->shape.kind != BOP_KIND_BUTTON) {
            self->specimen->firings += is_input(self->specimen, group, values->first + i);
        }
    }
    referee_see_shown(self->specimen);
}

static void hear_event(struct virtual_device *self, const struct message *message)
{
    const struct message_event *event = &message->event;
    const struct group *group = device_group_by_id(self->device, event->group);

    if (!event->is_old && event->event == BOP_EVENT_PRESSED &&
        group->shape.kind == BOP_KIND_BUTTON) {
        self->specimen->firings += is_input(self->specimen, group, event->index);
    }
}

static void hear_done(struct virtual_device *self, const struct message *message)
{
    const uint32_t outcome = message->done.outcome;

    referee_see_end(self->specimen->stage, message->command,
                    outcome <= MESSAGE_TIMED_OUT ? (enum outcome)outcome : OUTCOME_REFUSED,
                    message->done.text);
}

static void hear_log(struct virtual_device *self, const struct message *message)
{
    referee_see_log(self->specimen, message->log.text);
}

static void hear_wire(struct virtual_device *self, const struct message *message)
{
    const struct message_wire *wire = &message->wire;
    struct buffer hex = {0};

    buffer_append_hex(&hex, wire->bytes.data, wire->bytes.length, " ");
    specimen_tell(self->specimen, "    %c %s  %.60s", wire->is_outgoing ? '>' : '<',
                  wire->is_junk ? "junk" : text_or_empty(wire->meaning), buffer_text(&hex));
    buffer_free(&hex);
}

static void hear(struct host *host, const struct message *message)
{
    static void (*const listeners[MESSAGE_TYPE_END])(struct virtual_device *,
                                                     const struct message *) = {
        [MESSAGE_FAILED] = hear_failure, [MESSAGE_REJECTED] = hear_rejection,
        [MESSAGE_GROUP] = hear_group,    [MESSAGE_HEALTH] = hear_health,
        [MESSAGE_VALUES] = hear_values,  [MESSAGE_EVENT] = hear_event,
        [MESSAGE_DONE] = hear_done,      [MESSAGE_LOG] = hear_log,
        [MESSAGE_WIRE] = hear_wire,
    };

    if (listeners[message->type] != NULL) {
        listeners[message->type](&of_host(host)->devices[message->device], message);
    }
}

static const char *link_of(const struct specimen *specimen)
{
    if (specimen_has(specimen, TRAIT_SERIAL)) {
        return "serial:/dev/null";
    }
    return specimen_has(specimen, TRAIT_TCP) ? "tcp://127.0.0.1:1" : "udp://127.0.0.1:1";
}

void virtual_engine_add(struct virtual_engine *engine, struct specimen *specimen)
{
    struct virtual_device *self = &engine->devices[engine->count++];

    self->specimen = specimen;
    self->device = device_new(specimen->subject->name, specimen->subject->plugin);
    specimen->shown = self->device;
    settings_add(&self->settings, "link", link_of(specimen), 0);
    specimen_read_settings(specimen, &self->settings, specimen->subject->settings);

    engine->host.plugin = specimen->plugin;
    engine->host.read_clock = read_clock;
    engine->host.tell = hear;
    engine->host.random = (uint32_t)specimen->stage->random_state;
    engine->host.is_strict = true;
    engine->host.is_tracing = getenv("FAULTS_WIRE") != NULL;
}

void virtual_engine_clear(struct virtual_engine *engine)
{
    for (size_t i = 0; i < engine->count; i++) {
        device_free(engine->devices[i].device);
        settings_free(&engine->devices[i].settings);
    }
}

void virtual_engine_start_driver(struct virtual_engine *engine, struct bus *bus)
{
    for (uint32_t i = 0; i < engine->count; i++) {
        struct virtual_device *self = &engine->devices[i];
        const struct message add = {MESSAGE_ADD, .device = i, .add = {"device", self->settings}};

        self->hosted = hosted_device_new(&engine->host, &add);
        CHECK(self->hosted != NULL);
        bus_join(bus, self->hosted);
    }
}

void virtual_engine_end_driver(struct virtual_engine *engine, struct bus *bus)
{
    for (size_t i = 0; i < engine->count; i++) {
        bus_leave(bus, engine->devices[i].hosted, BUS_ABRUPTLY);
        hosted_device_free(engine->devices[i].hosted);
    }
}

int64_t virtual_engine_take(struct virtual_engine *engine)
{
    return ++engine->commands_taken;
}

static void send_write(struct virtual_device *self, const struct command *command)
{
    bop_change changes[MAX_CHANGES];
    uint32_t first = 0;
    const struct group *group = specimen_group(self->specimen, command->points, &first);

    for (uint32_t i = 0; i < command->count; i++) {
        changes[i] = (bop_change){first + i, command->value};
    }
    orders_take(self->hosted, &(struct message){
                                  .type = MESSAGE_WRITE,
                                  .command = (uint32_t)command->number,
                                  .points = {group->shape.id, 0, command->count, changes},
                              });
}

static void send_action(struct virtual_device *self, const struct command *command)
{
    const struct specimen *specimen = self->specimen;
    const struct watched target = specimen_name_point(specimen->subject->unrepeatable.points);
    struct message order = {.type = MESSAGE_ACTION, .command = (uint32_t)command->number};
    bop_change change = {0};
    const struct group *group =
        target.group != NULL ? specimen_group(specimen, &target, &change.index) : NULL;
    char *words = text_copy(specimen->subject->unrepeatable.words);
    char *argument = words;
    const struct plugin_info *info = specimen->plugin->info;
    const bop_action *action = catalog_find_action(info, group, strsep(&argument, " "));

    order.action.position = (uint32_t)(action - info->declared.actions.items);
    order.action.words = (struct strings){&argument, argument != NULL};
    if (group != NULL) {
        order.action.points = (struct message_points){group->shape.id, 0, 1, &change};
    }

    orders_take(self->hosted, &order);
    free(words);
}

/* Write-only points get their last value again, in one order. */
static void send_restore(struct virtual_device *self)
{
    const struct specimen *specimen = self->specimen;
    bop_change changes[MAX_CHANGES];
    struct message order = {.type = MESSAGE_WRITE, .points.changes = changes};

    for (size_t i = 0; i < specimen->output_count; i++) {
        uint32_t index = 0;
        const struct group *group = specimen_group(specimen, &specimen->outputs[i], &index);

        if (group_has(group, BOP_GROUP_WRITE_ONLY) && group->points[index].known != POINT_UNKNOWN) {
            order.points.group = group->shape.id;
            changes[order.points.count++] = (bop_change){index, group->points[index].value};
        }
    }

    if (order.points.count > 0) {
        orders_take(self->hosted, &order);
    }
}

static bool send_next(struct virtual_device *self)
{
    if (self->owes_restore) {
        self->owes_restore = false;
        send_restore(self);
        return true;
    }
    if (self->commands_sent == self->specimen->command_count) {
        return false;
    }

    const struct command *command = self->specimen->commands[self->commands_sent++];

    if (command->count > 0) {
        send_write(self, command);
    } else {
        send_action(self, command);
    }
    return true;
}

bool virtual_engine_send_next(struct virtual_engine *engine)
{
    for (size_t i = 0; i < engine->count; i++) {
        if (send_next(&engine->devices[i])) {
            return true;
        }
    }
    return false;
}
