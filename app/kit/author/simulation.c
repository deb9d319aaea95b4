#include "author/simulation.h"

#include "author/samples.h"
#include "base/memory.h"
#include "base/text.h"
#include "driver/core/orders.h"

#include <boardop/bytes.h>
#include <boardop/calls.h>
#include <math.h>

enum {
    START_MS = 1000000, /* not 0, which a plugin may take for "never" */
    SEED = 1000000,
    FAULT_ODDS = 4, /* one reply in so many meets with what the line does to replies */
    COMMAND_MS = 120000,
    MAX_JUNK = 48,
    MAX_FRAMES_AT_ONCE = 200000,
};

static const bop_bytes NO_INPUT = {0};

void simulation_fail(struct simulation *simulation, const char *format, ...)
{
    BOP_FORMATTED(text, format);
    if (simulation->fault.code == ERROR_NONE) {
        error_write(&simulation->fault, ERROR_FAILED, "%s", text);
    }
}

/* Xorshift, so that every run meets the same faults. */
static uint32_t random_below(struct simulation *simulation, uint32_t limit)
{
    simulation->random ^= simulation->random << 13;
    simulation->random ^= simulation->random >> 17;
    simulation->random ^= simulation->random << 5;
    return simulation->random % limit;
}

static void hear_done(struct simulation *simulation, const struct message *message)
{
    bool *has_ended = &simulation->has_ended[message->command - 1];

    if (*has_ended) {
        simulation_fail(simulation, "a command ended twice");
    }

    *has_ended = true;
    simulation->ended++;
    simulation->succeeded += message->done.outcome <= MESSAGE_SENT;
    simulation->outcome = message->done.outcome;
    error_write(&simulation->reason, ERROR_NONE, "%s", text_or_empty(message->done.text));
}

static void hear(struct host *host, const struct message *message)
{
    struct simulation *simulation = CONTAINER_OF(host, struct simulation, host);

    if (message->type == MESSAGE_FAILED) {
        simulation_fail(simulation, "%s", message->reason);
    } else if (message->type == MESSAGE_REJECTED) {
        simulation_fail(simulation, "%s; give settings that it takes as KEY=VALUE after the file",
                        message->rejection.reason);
    } else if (message->type == MESSAGE_DONE) {
        hear_done(simulation, message);
    }
}

static void observe(struct hosted_device *device, const struct observation *observation)
{
    struct simulation *simulation = CONTAINER_OF(device->host, struct simulation, host);

    isolation_note_call(simulation->last_call, device, observation);
    simulation->unanswered += observation->what == OBSERVED_UNANSWERED;
}

/* So that a crash in the simulator is not blamed on the plugin's last callback. */
static struct sim_core *enter_simulator(struct simulation *simulation, const char *what,
                                        bop_bytes input)
{
    isolation_note(simulation->last_call, what, input);
    return simulation->simulator;
}

static uint64_t read_clock(struct host *host)
{
    return CONTAINER_OF(host, struct simulation, host)->now_ms;
}

static const char *link_text(bop_device *device)
{
    return hosted_device_of(device)->link;
}

static void queue_frame(struct buffer *queue, bop_bytes frame)
{
    buffer_append(queue, &frame.length, sizeof frame.length);
    buffer_append(queue, frame.data, frame.length);
}

static struct buffer take_frame(struct buffer *queue)
{
    struct buffer frame = {0};
    uint32_t length = 0;

    memcpy(&length, queue->data, sizeof length);
    buffer_append(&frame, queue->data + sizeof length, length);
    buffer_consume(queue, sizeof length + length);
    return frame;
}

static void open_link(struct bus *bus)
{
    struct simulation *simulation = CONTAINER_OF(bus, struct simulation, bus);

    if (simulation->simulator != NULL) {
        sim_core_connect(enter_simulator(simulation, "the simulator's `connect`", NO_INPUT));
    }
    bus_opened(bus);
}

static void close_link(struct bus *bus, enum bus_parting parting)
{
    struct simulation *simulation = CONTAINER_OF(bus, struct simulation, bus);

    (void)parting;
    if (simulation->simulator != NULL) {
        sim_core_disconnect(enter_simulator(simulation, "the simulator's `disconnect`", NO_INPUT));
    }
    buffer_free(&simulation->to_device);
    buffer_free(&simulation->to_host);
}

static uint32_t transmit(struct bus *bus, struct hosted_device *device, bop_bytes bytes)
{
    (void)device;
    queue_frame(&CONTAINER_OF(bus, struct simulation, bus)->to_device, bytes);
    return 0;
}

static void wake_at(struct bus *bus, uint64_t due_ms)
{
    CONTAINER_OF(bus, struct simulation, bus)->wake_ms = due_ms;
}

static void take_answer(void *owner, bop_bytes frame)
{
    struct simulation *simulation = owner;

    queue_frame(&simulation->to_host, frame);
}

static void receive(struct simulation *simulation, const char *data, size_t length)
{
    if (length > 0) {
        bus_receive(&simulation->bus, bop_bytes_of(data, length), "127.0.0.1");
    }
}

void simulation_send_junk(struct simulation *simulation)
{
    char junk[MAX_JUNK];
    const uint32_t length = 1 + random_below(simulation, sizeof junk);

    for (uint32_t i = 0; i < length; i++) {
        junk[i] = (char)random_below(simulation, UINT8_MAX + 1);
    }
    if (random_below(simulation, 2) == 0) {
        junk[length - 1] = '\n';
    }
    receive(simulation, junk, length);
}

static void damage(struct simulation *simulation, struct buffer *frame)
{
    const uint32_t position = random_below(simulation, (uint32_t)frame->length);

    switch (random_below(simulation, 3)) {
    case 0:
        frame->data[position] = (char)random_below(simulation, UINT8_MAX + 1);
        break;
    case 1:
        buffer_truncate(frame, position);
        break;
    default:
        simulation_send_junk(simulation);
        break;
    }
}

static void carry_to_host(struct simulation *simulation, struct buffer *frame)
{
    const bool has_fault = frame->length > 0 && random_below(simulation, FAULT_ODDS) == 0;

    if (simulation->line == LINE_BYTE_BY_BYTE && !bus_carries_datagrams(&simulation->bus)) {
        for (size_t i = 0; i < frame->length; i++) {
            receive(simulation, frame->data + i, 1);
        }
        return;
    }

    if (simulation->line == LINE_NOISY && has_fault) {
        damage(simulation, frame);
    }
    if (simulation->line != LINE_LOSSY || !has_fault) {
        receive(simulation, frame->data, frame->length);
    }
}

static void carry_to_device(struct simulation *simulation, const struct buffer *frame)
{
    if (simulation->line == LINE_DROPPING && random_below(simulation, FAULT_ODDS) == 0) {
        bus_lost(&simulation->bus, "the link was lost");
    } else if (simulation->simulator != NULL) {
        const bop_bytes bytes = bop_bytes_of(frame->data, frame->length);

        sim_core_receive(enter_simulator(simulation, "the simulator's `receive`", bytes), bytes);
    }
}

static bool is_hanging_up(const struct simulation *simulation)
{
    return simulation->simulator != NULL && sim_core_is_hanging_up(simulation->simulator);
}

static void carry_frames(struct simulation *simulation)
{
    for (int count = 0; simulation->to_host.length > 0 || simulation->to_device.length > 0 ||
                        is_hanging_up(simulation);
         count++) {
        if (count == MAX_FRAMES_AT_ONCE) {
            simulation_fail(simulation,
                            "a job makes one request after another, and never finishes");
            return;
        }

        if (simulation->to_host.length == 0 && is_hanging_up(simulation)) {
            bus_hung_up(&simulation->bus, CONNECTION_CLOSED, "the device closed the connection");
            continue;
        }

        const bool is_answer = simulation->to_host.length > 0;
        struct buffer frame = take_frame(is_answer ? &simulation->to_host : &simulation->to_device);

        if (is_answer) {
            carry_to_host(simulation, &frame);
        } else {
            carry_to_device(simulation, &frame);
        }
        buffer_free(&frame);
    }
}

static void pass_time(struct simulation *simulation, uint64_t end_ms)
{
    const uint64_t due_ms =
        simulation->simulator != NULL ? sim_core_due_ms(simulation->simulator) : HOST_NEVER;

    simulation->now_ms = host_later(host_earlier(host_earlier(simulation->wake_ms, due_ms), end_ms),
                                    simulation->now_ms + 1);
    if (simulation->simulator != NULL) {
        sim_core_advance(enter_simulator(simulation, "the simulator's `wake`", NO_INPUT),
                         simulation->now_ms);
    }
    bus_run(&simulation->bus);
}

bool simulation_run(struct simulation *simulation, uint32_t limit_ms,
                    bool (*is_over)(const struct simulation *simulation))
{
    const uint64_t end_ms = simulation->now_ms + limit_ms;

    while (simulation->fault.code == ERROR_NONE) {
        carry_frames(simulation);
        if (is_over != NULL && is_over(simulation)) {
            return true;
        }
        if (simulation->now_ms >= end_ms) {
            break;
        }
        pass_time(simulation, end_ms);
    }
    return false;
}

bool simulation_line_is_good(const struct simulation *simulation)
{
    return simulation->line == LINE_CLEAN || simulation->line == LINE_BYTE_BY_BYTE;
}

bool simulation_is_online(const struct simulation *simulation)
{
    return health_is_online(simulation->device);
}

static bool is_idle(const struct simulation *simulation)
{
    return simulation->ended == simulation->commands;
}

/* An action may take as long as it likes, but it must end when it is cancelled. */
void simulation_command(struct simulation *simulation, struct message order, const char *what)
{
    (void)ARRAY_APPEND(simulation->has_ended, simulation->commands);
    order.command = simulation->commands;
    isolation_restart_limits(simulation->last_call);
    orders_take(simulation->device, &order);
    if (simulation_run(simulation, COMMAND_MS, is_idle)) {
        return;
    }

    orders_take(simulation->device,
                &(struct message){.type = MESSAGE_CANCEL, .command = order.command});
    if (!simulation_run(simulation, COMMAND_MS, is_idle)) {
        simulation_fail(simulation, "%s never ends; every job must come to bop_finish", what);
    }
}

void simulation_await_online(struct simulation *simulation)
{
    const enum line_quality line = simulation->line;

    if (!simulation_line_is_good(simulation)) {
        simulation->line = LINE_CLEAN;
    }
    if (!simulation_run(simulation, SIMULATION_ONLINE_MS, simulation_is_online) &&
        simulation->simulator != NULL) {
        simulation_fail(simulation, "it does not come online against its simulator: %s",
                        text_or_empty(simulation->device->health.offline_reason));
    }
    simulation->line = line;
}

double simulation_inspect(struct simulation *simulation, const char *point)
{
    struct sim_core *simulator = enter_simulator(simulation, "the simulator's `inspect`", NO_INPUT);
    double value = 0;

    return sim_core_inspect(simulator, point, &value, NULL) ? value : NAN;
}

static bool power_simulator(struct simulation *simulation, const struct settings *settings)
{
    const struct plugin *plugin = simulation->host.plugin;
    const struct sim_core_options options = {
        .plugin = plugin,
        .settings = settings,
        .link = simulation->device->setup.link.kind,
        .seed = 1,
        .now_ms = simulation->now_ms,
        .owner = simulation,
        .send = take_answer,
    };

    if (plugin->simulator.size > 0) {
        enter_simulator(simulation, "the simulator's `create`", NO_INPUT);
        simulation->simulator = sim_core_new(&options, &simulation->fault);
    }
    return simulation->fault.code == ERROR_NONE;
}

bool simulation_open(struct simulation *simulation, const struct plugin *plugin,
                     const struct settings *given)
{
    static const struct bus_carrier CARRIER = {
        .open = open_link, .close = close_link, .transmit = transmit, .wake_at = wake_at};
    static const bop_transport_host TRANSPORT = {.size = sizeof TRANSPORT, .link = link_text};
    struct message add = {.type = MESSAGE_ADD, .add = {.name = "checked"}};
    struct settings simulator_settings = {0};

    simulation->now_ms = START_MS;
    simulation->random = SEED;
    simulation->host = (struct host){.plugin = plugin,
                                     .read_clock = read_clock,
                                     .tell = hear,
                                     .observe = observe,
                                     .transport = &TRANSPORT,
                                     .is_strict = true};

    samples_settings(plugin, given, &add.add.settings, &simulator_settings);
    simulation->device = hosted_device_new(&simulation->host, &add);

    const bool is_ready =
        simulation->device != NULL && power_simulator(simulation, &simulator_settings);

    if (is_ready) {
        simulation->bus = (struct bus){.host = &simulation->host,
                                       .carrier = &CARRIER,
                                       .kind = simulation->device->setup.link.kind};
        bus_join(&simulation->bus, simulation->device);
    }

    settings_free(&simulator_settings);
    settings_free(&add.add.settings);
    return is_ready;
}

void simulation_close(struct simulation *simulation)
{
    if (simulation->bus.device_count > 0) {
        bus_leave(&simulation->bus, simulation->device, BUS_ON_PURPOSE);
    }
    if (simulation->device != NULL) {
        hosted_device_free(simulation->device);
    }

    bus_clear(&simulation->bus);
    sim_core_free(enter_simulator(simulation, "the simulator's `destroy`", NO_INPUT));
    free(simulation->has_ended);
}
