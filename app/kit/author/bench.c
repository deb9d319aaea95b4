#include "author/bench.h"

#include "author/samples.h"
#include "base/memory.h"
#include "driver/core/orders.h"

#include <boardop/bytes.h>
#include <boardop/calls.h>

enum {
    START_MS = 1000000, /* not 0, which a plugin may take for "never" */
    SEED = 1000000,
    MISHAP_ODDS = 4, /* one reply in so many meets with what the line does to replies */
    MAX_BABBLE = 48,
    MAX_FRAMES_AT_ONCE = 200000,
};

void bench_fail(struct bench *bench, const char *format, ...)
{
    BOP_FORMATTED(text, format);
    if (bench->fault.code == ERROR_NONE) {
        error_write(&bench->fault, ERROR_FAILED, "%s", text);
    }
}

/* Xorshift, so that every run meets the same mishaps. */
static uint32_t random_below(struct bench *bench, uint32_t limit)
{
    bench->random ^= bench->random << 13;
    bench->random ^= bench->random >> 17;
    bench->random ^= bench->random << 5;
    return bench->random % limit;
}

static void hear_done(struct bench *bench, const struct message *message)
{
    bool *has_ended = &bench->has_ended[message->command - 1];

    if (*has_ended) {
        bench_fail(bench, "a command ended twice");
    }

    *has_ended = true;
    bench->ended++;
    bench->succeeded += message->done.outcome <= MESSAGE_SENT;
    bench->timed_out += message->done.outcome == MESSAGE_TIMED_OUT;
}

static void hear(struct host *host, const struct message *message)
{
    struct bench *bench = CONTAINER_OF(host, struct bench, host);

    if (message->type == MESSAGE_FAILED) {
        bench_fail(bench, "%s", message->reason);
    } else if (message->type == MESSAGE_REJECTED) {
        bench_fail(bench, "%s; give settings that it takes as KEY=VALUE after the file",
                   message->rejection.reason);
    } else if (message->type == MESSAGE_DONE) {
        hear_done(bench, message);
    }
}

static uint64_t read_clock(struct host *host)
{
    return CONTAINER_OF(host, struct bench, host)->now_ms;
}

static const char *link_text(bop_device *device)
{
    return node_of(device)->link;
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
    struct bench *bench = CONTAINER_OF(bus, struct bench, bus);

    if (bench->simulator != NULL) {
        sim_core_connect(bench->simulator);
    }
    bus_opened(bus);
}

static void close_link(struct bus *bus, enum bus_parting parting)
{
    struct bench *bench = CONTAINER_OF(bus, struct bench, bus);

    (void)parting;
    if (bench->simulator != NULL) {
        sim_core_disconnect(bench->simulator);
    }
    buffer_free(&bench->to_device);
    buffer_free(&bench->to_host);
}

static uint32_t transmit(struct bus *bus, struct node *node, bop_bytes bytes)
{
    (void)node;
    queue_frame(&CONTAINER_OF(bus, struct bench, bus)->to_device, bytes);
    return 0;
}

static void wake_at(struct bus *bus, uint64_t due_ms)
{
    CONTAINER_OF(bus, struct bench, bus)->wake_ms = due_ms;
}

static void take_answer(void *owner, bop_bytes frame)
{
    struct bench *bench = owner;

    queue_frame(&bench->to_host, frame);
}

static void receive(struct bench *bench, const char *data, size_t length)
{
    if (length > 0) {
        bus_receive(&bench->bus, bop_bytes_of(data, length), "127.0.0.1");
    }
}

void bench_babble(struct bench *bench)
{
    char junk[MAX_BABBLE];
    const uint32_t length = 1 + random_below(bench, sizeof junk);

    for (uint32_t i = 0; i < length; i++) {
        junk[i] = (char)random_below(bench, UINT8_MAX + 1);
    }
    if (random_below(bench, 2) == 0) {
        junk[length - 1] = '\n';
    }
    receive(bench, junk, length);
}

static void spoil(struct bench *bench, struct buffer *frame)
{
    const uint32_t position = random_below(bench, (uint32_t)frame->length);

    switch (random_below(bench, 3)) {
    case 0:
        frame->data[position] = (char)random_below(bench, UINT8_MAX + 1);
        break;
    case 1:
        buffer_truncate(frame, position);
        break;
    default:
        bench_babble(bench);
        break;
    }
}

static void carry_to_host(struct bench *bench, struct buffer *frame)
{
    const bool has_mishap = frame->length > 0 && random_below(bench, MISHAP_ODDS) == 0;

    if (bench->line == BENCH_BYTE_BY_BYTE && !bus_carries_datagrams(&bench->bus)) {
        for (size_t i = 0; i < frame->length; i++) {
            receive(bench, frame->data + i, 1);
        }
        return;
    }

    if (bench->line == BENCH_NOISY && has_mishap) {
        spoil(bench, frame);
    }
    if (bench->line != BENCH_LOSSY || !has_mishap) {
        receive(bench, frame->data, frame->length);
    }
}

static void carry_to_device(struct bench *bench, const struct buffer *frame)
{
    if (bench->line == BENCH_BRITTLE && random_below(bench, MISHAP_ODDS) == 0) {
        bus_lost(&bench->bus, "the link was lost");
    } else if (bench->simulator != NULL) {
        sim_core_receive(bench->simulator, bop_bytes_of(frame->data, frame->length));
    }
}

static void carry_frames(struct bench *bench)
{
    for (int count = 0; bench->to_host.length > 0 || bench->to_device.length > 0; count++) {
        if (count == MAX_FRAMES_AT_ONCE) {
            bench_fail(bench, "a job makes one request after another, and never finishes");
            return;
        }

        const bool is_answer = bench->to_host.length > 0;
        struct buffer frame = take_frame(is_answer ? &bench->to_host : &bench->to_device);

        if (is_answer) {
            carry_to_host(bench, &frame);
        } else {
            carry_to_device(bench, &frame);
        }
        buffer_free(&frame);
    }
}

static void pass_time(struct bench *bench, uint64_t end_ms)
{
    const uint64_t due_ms =
        bench->simulator != NULL ? sim_core_due_ms(bench->simulator) : HOST_NEVER;

    bench->now_ms =
        host_later(host_earlier(host_earlier(bench->wake_ms, due_ms), end_ms), bench->now_ms + 1);
    if (bench->simulator != NULL) {
        sim_core_advance(bench->simulator, bench->now_ms);
    }
    bus_run(&bench->bus);
}

bool bench_run(struct bench *bench, uint32_t limit_ms, bool (*is_over)(const struct bench *bench))
{
    const uint64_t end_ms = bench->now_ms + limit_ms;

    while (bench->fault.code == ERROR_NONE) {
        carry_frames(bench);
        if (is_over != NULL && is_over(bench)) {
            return true;
        }
        if (bench->now_ms >= end_ms) {
            break;
        }
        pass_time(bench, end_ms);
    }
    return false;
}

bool bench_line_is_sound(const struct bench *bench)
{
    return bench->line == BENCH_CLEAN || bench->line == BENCH_BYTE_BY_BYTE;
}

bool bench_is_online(const struct bench *bench)
{
    return health_is_online(bench->node);
}

bool bench_is_idle(const struct bench *bench)
{
    return bench->ended == bench->commands;
}

void bench_order(struct bench *bench, struct message order)
{
    (void)ARRAY_APPEND(bench->has_ended, bench->commands);
    order.command = bench->commands;
    orders_take(bench->node, &order);
}

void bench_cancel_all(struct bench *bench)
{
    for (uint32_t i = 0; i < bench->commands; i++) {
        if (!bench->has_ended[i]) {
            orders_take(bench->node, &(struct message){.type = MESSAGE_CANCEL, .command = i + 1});
        }
    }
}

static bool power_simulator(struct bench *bench, const struct settings *settings)
{
    const struct plugin *plugin = bench->host.plugin;
    const struct sim_core_options options = {
        .plugin = plugin,
        .settings = settings,
        .link = bench->node->setup.link.kind,
        .seed = 1,
        .now_ms = bench->now_ms,
        .owner = bench,
        .send = take_answer,
    };

    if (plugin->simulator.size > 0) {
        bench->simulator = sim_core_new(&options, &bench->fault);
    }
    return bench->fault.code == ERROR_NONE;
}

bool bench_open(struct bench *bench, const struct plugin *plugin, const struct settings *given)
{
    static const struct bus_carrier CARRIER = {
        .open = open_link, .close = close_link, .transmit = transmit, .wake_at = wake_at};
    static const bop_transport_host TRANSPORT = {.size = sizeof TRANSPORT, .link = link_text};
    struct message add = {.type = MESSAGE_ADD, .add = {.name = "trial"}};
    struct settings simulator_settings = {0};

    bench->now_ms = START_MS;
    bench->random = SEED;
    bench->host = (struct host){.plugin = plugin,
                                .read_clock = read_clock,
                                .tell = hear,
                                .transport = &TRANSPORT,
                                .is_strict = true,
                                .is_tracing = true};

    samples_settings(plugin, given, &add.add.settings, &simulator_settings);
    bench->node = node_new(&bench->host, &add);

    const bool is_ready = bench->node != NULL && power_simulator(bench, &simulator_settings);

    if (is_ready) {
        bench->bus = (struct bus){
            .host = &bench->host, .carrier = &CARRIER, .kind = bench->node->setup.link.kind};
        bus_join(&bench->bus, bench->node);
    }

    settings_free(&simulator_settings);
    settings_free(&add.add.settings);
    return is_ready;
}

void bench_close(struct bench *bench)
{
    if (bench->bus.node_count > 0) {
        bus_leave(&bench->bus, bench->node, BUS_ON_PURPOSE);
    }
    if (bench->node != NULL) {
        node_free(bench->node);
    }

    bus_clear(&bench->bus);
    sim_core_free(bench->simulator);
    free(bench->has_ended);
}
