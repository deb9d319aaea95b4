/* The link and the clock, with the test or a simulator at the other end. */
#include "fake.h"

#include "base/memory.h"
#include "base/number.h"

#include <boardop/bytes.h>
#include <string.h>

#define SENDER "127.0.0.1"

enum {
    MAX_EXCHANGES_AT_ONCE = 1000000
};

static struct bench *bench_of(struct bus *bus)
{
    return CONTAINER_OF(bus, struct bench, bus);
}

static void add_frame(struct fake_frames *frames, bop_bytes bytes, uint32_t group)
{
    struct fake_frame *frame = ARRAY_APPEND(frames->items, frames->count);

    buffer_append(&frame->bytes, bytes.data, bytes.length);
    frame->group = group;
}

static struct fake_frame take_frame(struct fake_frames *frames)
{
    const struct fake_frame frame = frames->items[0];

    ARRAY_REMOVE(frames->items, frames->count, 0);
    return frame;
}

void fake_frames_free(struct fake_frames *frames)
{
    for (size_t i = 0; i < frames->count; i++) {
        buffer_free(&frames->items[i].bytes);
    }
    free(frames->items);
    *frames = (struct fake_frames){0};
}

/* The link opens when the test says so, or when fake_settle finds the simulator plugged in. A test
 * that plays a device which hangs up need not accept each new connection. */
static void open_link(struct bus *bus)
{
    struct bench *bench = bench_of(bus);

    bench->connections++;
    if (bus->connection.is_paused && !bench->is_plugged) {
        bus_lost(bus, "the link was lost");
    } else if (bus->connection.is_paused && bench->simulator == NULL) {
        bus_opened(bus);
    }
}

static void pass_to_simulator(struct bench *bench)
{
    struct fake_frame frame = take_frame(&bench->sent);

    sim_core_receive(bench->simulator, bop_bytes_of(frame.bytes.data, frame.bytes.length));
    buffer_free(&frame.bytes);
}

static void close_link(struct bus *bus, enum bus_parting parting)
{
    struct bench *bench = bench_of(bus);

    if (bench->simulator == NULL) {
        return;
    }

    while (parting == BUS_ON_PURPOSE && bench->sent.count > 0) {
        pass_to_simulator(bench);
    }
    sim_core_disconnect(bench->simulator);
    fake_frames_free(&bench->sent);
    fake_frames_free(&bench->answers);
}

static uint32_t transmit(struct bus *bus, struct node *node, bop_bytes bytes)
{
    if (!bus->input.is_answering_telnet) {
        add_frame(&bench_of(bus)->sent, bytes, node->udp.aim);
        fake_note_sending(bench_of(bus));
    }
    return 0;
}

static void wake_at(struct bus *bus, uint64_t due_ms)
{
    bench_of(bus)->wake_ms = due_ms;
}

static void control_serial(struct bus *bus, const struct serial_control *control)
{
    struct buffer words = {0};

    serial_control_print(&words, control);
    buffer_separate(&bench_of(bus)->serial, "\n");
    buffer_append_text(&bench_of(bus)->serial, buffer_text(&words));
    buffer_free(&words);
}

const struct bus_carrier *fake_carrier(void)
{
    static const struct bus_carrier CARRIER = {.open = open_link,
                                               .close = close_link,
                                               .transmit = transmit,
                                               .wake_at = wake_at,
                                               .control_serial = control_serial};

    return &CARRIER;
}

static void deliver(struct bench *bench, bop_bytes bytes)
{
    const uint32_t split = bench->split;

    if (split > 0 && split < bytes.length && !bus_carries_datagrams(&bench->bus)) {
        bus_receive(&bench->bus, bop_bytes_of(bytes.data, split), NULL);
        bytes = bop_bytes_of(bytes.data + split, bytes.length - split);
    }
    bench->bus.receiver = SENDER;
    bus_receive(&bench->bus, bytes, SENDER);
}

static void hang_up(struct bench *bench)
{
    bus_hung_up(&bench->bus, CONNECTION_CLOSED, "the device closed the connection");
}

static bool exchange_with_simulator(struct bench *bench)
{
    if (bench->is_plugged && bench->bus.state == BUS_OPENING) {
        sim_core_connect(bench->simulator);
        bus_opened(&bench->bus);
    } else if (bench->answers.count > 0) {
        struct fake_frame frame = take_frame(&bench->answers);

        deliver(bench, bop_bytes_of(frame.bytes.data, frame.bytes.length));
        buffer_free(&frame.bytes);
    } else if (sim_core_is_hanging_up(bench->simulator)) {
        sim_core_disconnect(bench->simulator);
        hang_up(bench);
    } else if (bench->sent.count > 0) {
        pass_to_simulator(bench);
    } else {
        return false;
    }
    return true;
}

void fake_settle(struct bench *bench)
{
    for (int i = 0; bench->simulator != NULL && exchange_with_simulator(bench); i++) {
        if (i == MAX_EXCHANGES_AT_ONCE) {
            fake_fail("the plugin and its simulator never stop talking");
        }
    }
}

static void join(struct bench *bench)
{
    bench->bus.kind = fake_node(bench->fakes[0])->setup.link.kind;
    for (size_t i = 0; i < bench->fake_count && !bench->is_joined; i++) {
        bus_join(&bench->bus, fake_node(bench->fakes[i]));
    }
    bench->is_joined = true;
}

void bop_fake_connect(bop_fake *fake)
{
    struct bench *bench = fake->bench;

    join(bench);
    if (bus_has_session(&bench->bus)) {
        fake_fail("the link is already up");
    }

    bench->is_plugged = true;
    if (bench->simulator != NULL) {
        sim_core_connect(bench->simulator);
    }
    bus_opened(&bench->bus);
    fake_settle(bench);
}

void bop_fake_lose_link(bop_fake *fake)
{
    fake->bench->is_plugged = false;
    bus_lost(&fake->bench->bus, "the link was lost");
}

void bop_fake_hang_up(bop_fake *fake)
{
    hang_up(fake->bench);
    fake_settle(fake->bench);
}

uint32_t bop_fake_connections(bop_fake *fake)
{
    return fake->bench->connections;
}

void bop_fake_close(bop_fake *fake)
{
    struct bench *bench = fake->bench;

    bench->is_joined = false;
    while (bench->bus.node_count > 0) {
        bus_leave(&bench->bus, bench->bus.nodes[0], BUS_ON_PURPOSE);
    }
}

void bop_fake_advance(bop_fake *fake, uint32_t milliseconds)
{
    struct bench *bench = fake->bench;
    const uint64_t end_ms = bench->now_ms + milliseconds;

    while (bench->now_ms < end_ms) {
        uint64_t next_ms = host_earlier(bench->wake_ms, end_ms);

        if (bench->simulator != NULL) {
            next_ms = host_earlier(next_ms, sim_core_due_ms(bench->simulator));
        }
        bench->now_ms = host_later(next_ms, bench->now_ms + 1);

        if (bench->simulator != NULL) {
            sim_core_advance(bench->simulator, bench->now_ms);
            fake_settle(bench);
        }
        if (bench->wake_ms <= bench->now_ms) {
            bus_run(&bench->bus);
            fake_settle(bench);
        }
    }
}

static bool is_text(const struct bench *bench)
{
    return (bench->plugin->table.flags & BOP_PLUGIN_TEXT) != 0;
}

const char *bop_fake_sent(bop_fake *fake)
{
    struct bench *bench = fake->bench;
    struct buffer *answer = fake_begin_answer(fake);

    if (bench->sent.count == 0) {
        return "";
    }

    struct fake_frame frame = take_frame(&bench->sent);

    if (is_text(bench)) {
        buffer_append(answer, frame.bytes.data, frame.bytes.length);
    } else {
        buffer_append_hex(answer, frame.bytes.data, frame.bytes.length, " ");
    }

    bench->seen_group = frame.group;
    buffer_free(&frame.bytes);
    return buffer_text(answer);
}

uint32_t bop_fake_sent_to(bop_fake *fake)
{
    return fake->bench->seen_group;
}

void bop_fake_receive_bytes(bop_fake *fake, bop_bytes bytes)
{
    if (!bus_is_up(&fake->bench->bus)) {
        fake_fail("nothing can be received, since the link is down: %s", bop_fake_status(fake));
    }

    deliver(fake->bench, bytes);
    fake_settle(fake->bench);
}

void bop_fake_receive(bop_fake *fake, const char *wire)
{
    struct buffer bytes = {0};

    if (is_text(fake->bench)) {
        buffer_append_text(&bytes, wire);
    } else if (!number_parse_hex(wire, &bytes)) {
        fake_fail("\"%s\" is not hex pairs", wire);
    }

    bop_fake_receive_bytes(fake, bop_bytes_of(bytes.data, bytes.length));
    buffer_free(&bytes);
}

void bop_fake_split(bop_fake *fake, uint32_t position)
{
    fake->bench->split = position;
}

static void take_answer(void *owner, bop_bytes frame)
{
    struct bench *bench = owner;

    add_frame(&bench->answers, frame, 0);
}

void bop_fake_simulate(bop_fake *fake, const char *settings)
{
    struct bench *bench = fake->bench;
    struct settings own = {0};
    struct error error;
    const struct sim_core_options options = {
        .plugin = bench->plugin,
        .settings = &own,
        .link = fake_node(fake)->setup.link.kind,
        .seed = 1,
        .now_ms = bench->now_ms,
        .owner = bench,
        .send = take_answer,
    };

    if (bench->simulator != NULL) {
        fake_fail("there is a simulator already");
    }

    fake_read_settings(settings, &own);
    bench->simulator = sim_core_new(&options, &error);
    settings_free(&own);
    if (bench->simulator == NULL) {
        fake_fail("%s", error.message);
    }
    bop_fake_connect(fake);
}

static struct sim_core *simulator_of(const bop_fake *fake)
{
    if (fake->bench->simulator == NULL) {
        fake_fail("there is no simulator; call bop_fake_simulate first");
    }
    return fake->bench->simulator;
}

double bop_fake_inspect(bop_fake *fake, const char *point)
{
    struct error error;
    double value = 0;

    if (!sim_core_inspect(simulator_of(fake), point, &value, &error)) {
        fake_fail("%s", error.message);
    }
    return value;
}

void bop_fake_disturb(bop_fake *fake, const char *point, double value)
{
    struct error error;

    if (!sim_core_disturb(simulator_of(fake), point, value, &error)) {
        fake_fail("%s", error.message);
    }
    fake_settle(fake->bench);
}
