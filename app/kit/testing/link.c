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

static struct fake_host *fake_host_of(struct bus *bus)
{
    return CONTAINER_OF(bus, struct fake_host, bus);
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
    struct fake_host *shared = fake_host_of(bus);

    shared->connections++;
    if (bus->connection.is_paused && !shared->is_plugged) {
        bus_lost(bus, "the link was lost");
    } else if (bus->connection.is_paused && shared->simulator == NULL) {
        bus_opened(bus);
    }
}

static void pass_to_simulator(struct fake_host *shared)
{
    struct fake_frame frame = take_frame(&shared->sent);

    sim_core_receive(shared->simulator, bop_bytes_of(frame.bytes.data, frame.bytes.length));
    buffer_free(&frame.bytes);
}

static void close_link(struct bus *bus, enum bus_parting parting)
{
    struct fake_host *shared = fake_host_of(bus);

    if (shared->simulator == NULL) {
        return;
    }

    while (parting == BUS_ON_PURPOSE && shared->sent.count > 0) {
        pass_to_simulator(shared);
    }
    sim_core_disconnect(shared->simulator);
    fake_frames_free(&shared->sent);
    fake_frames_free(&shared->answers);
}

static uint32_t transmit(struct bus *bus, struct hosted_device *device, bop_bytes bytes)
{
    if (!bus->input.is_answering_telnet) {
        add_frame(&fake_host_of(bus)->sent, bytes, device->udp.aim);
        fake_note_sending(fake_host_of(bus));
    }
    return 0;
}

static void wake_at(struct bus *bus, uint64_t due_ms)
{
    fake_host_of(bus)->wake_ms = due_ms;
}

static void control_serial(struct bus *bus, const struct serial_control *control)
{
    struct buffer words = {0};

    serial_control_print(&words, control);
    buffer_separate(&fake_host_of(bus)->serial, "\n");
    buffer_append_text(&fake_host_of(bus)->serial, buffer_text(&words));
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

static void deliver(struct fake_host *shared, bop_bytes bytes)
{
    const uint32_t split = shared->split;

    if (split > 0 && split < bytes.length && !bus_carries_datagrams(&shared->bus)) {
        bus_receive(&shared->bus, bop_bytes_of(bytes.data, split), NULL);
        bytes = bop_bytes_of(bytes.data + split, bytes.length - split);
    }
    shared->bus.receiver = SENDER;
    bus_receive(&shared->bus, bytes, SENDER);
}

static void hang_up(struct fake_host *shared)
{
    bus_hung_up(&shared->bus, CONNECTION_CLOSED, "the device closed the connection");
}

static bool exchange_with_simulator(struct fake_host *shared)
{
    if (shared->is_plugged && shared->bus.state == BUS_OPENING) {
        sim_core_connect(shared->simulator);
        bus_opened(&shared->bus);
    } else if (shared->answers.count > 0) {
        struct fake_frame frame = take_frame(&shared->answers);

        deliver(shared, bop_bytes_of(frame.bytes.data, frame.bytes.length));
        buffer_free(&frame.bytes);
    } else if (sim_core_is_hanging_up(shared->simulator)) {
        sim_core_disconnect(shared->simulator);
        hang_up(shared);
    } else if (shared->sent.count > 0) {
        pass_to_simulator(shared);
    } else {
        return false;
    }
    return true;
}

void fake_settle(struct fake_host *shared)
{
    for (int i = 0; shared->simulator != NULL && exchange_with_simulator(shared); i++) {
        if (i == MAX_EXCHANGES_AT_ONCE) {
            fake_fail("the plugin and its simulator never stop talking");
        }
    }
}

static void join(struct fake_host *shared)
{
    shared->bus.kind = fake_device(shared->fakes[0])->setup.link.kind;
    for (size_t i = 0; i < shared->fake_count && !shared->is_joined; i++) {
        bus_join(&shared->bus, fake_device(shared->fakes[i]));
    }
    shared->is_joined = true;
}

void bop_fake_connect(bop_fake *fake)
{
    struct fake_host *shared = fake->shared;

    join(shared);
    if (bus_has_session(&shared->bus)) {
        fake_fail("the link is already up");
    }

    shared->is_plugged = true;
    if (shared->simulator != NULL) {
        sim_core_connect(shared->simulator);
    }
    bus_opened(&shared->bus);
    fake_settle(shared);
}

void bop_fake_lose_link(bop_fake *fake)
{
    fake->shared->is_plugged = false;
    bus_lost(&fake->shared->bus, "the link was lost");
}

void bop_fake_hang_up(bop_fake *fake)
{
    hang_up(fake->shared);
    fake_settle(fake->shared);
}

uint32_t bop_fake_connections(bop_fake *fake)
{
    return fake->shared->connections;
}

void bop_fake_close(bop_fake *fake)
{
    struct fake_host *shared = fake->shared;

    shared->is_joined = false;
    while (shared->bus.device_count > 0) {
        bus_leave(&shared->bus, shared->bus.devices[0], BUS_ON_PURPOSE);
    }
}

void bop_fake_advance(bop_fake *fake, uint32_t milliseconds)
{
    struct fake_host *shared = fake->shared;
    const uint64_t end_ms = shared->now_ms + milliseconds;

    while (shared->now_ms < end_ms) {
        uint64_t next_ms = host_earlier(shared->wake_ms, end_ms);

        if (shared->simulator != NULL) {
            next_ms = host_earlier(next_ms, sim_core_due_ms(shared->simulator));
        }
        shared->now_ms = host_later(next_ms, shared->now_ms + 1);

        if (shared->simulator != NULL) {
            sim_core_advance(shared->simulator, shared->now_ms);
            fake_settle(shared);
        }
        if (shared->wake_ms <= shared->now_ms) {
            bus_run(&shared->bus);
            fake_settle(shared);
        }
    }
}

static bool is_text(const struct fake_host *shared)
{
    return (shared->plugin->table.flags & BOP_PLUGIN_TEXT) != 0;
}

const char *bop_fake_sent(bop_fake *fake)
{
    struct fake_host *shared = fake->shared;
    struct buffer *answer = fake_begin_answer(fake);

    if (shared->sent.count == 0) {
        return "";
    }

    struct fake_frame frame = take_frame(&shared->sent);

    if (is_text(shared)) {
        buffer_append(answer, frame.bytes.data, frame.bytes.length);
    } else {
        buffer_append_hex(answer, frame.bytes.data, frame.bytes.length, " ");
    }

    shared->seen_group = frame.group;
    buffer_free(&frame.bytes);
    return buffer_text(answer);
}

uint32_t bop_fake_sent_to(bop_fake *fake)
{
    return fake->shared->seen_group;
}

void bop_fake_receive_bytes(bop_fake *fake, bop_bytes bytes)
{
    if (!bus_is_up(&fake->shared->bus)) {
        fake_fail("nothing can be received, since the link is down: %s", bop_fake_status(fake));
    }

    deliver(fake->shared, bytes);
    fake_settle(fake->shared);
}

void bop_fake_receive(bop_fake *fake, const char *wire)
{
    struct buffer bytes = {0};

    if (is_text(fake->shared)) {
        buffer_append_text(&bytes, wire);
    } else if (!number_parse_hex(wire, &bytes)) {
        fake_fail("\"%s\" is not hex pairs", wire);
    }

    bop_fake_receive_bytes(fake, bop_bytes_of(bytes.data, bytes.length));
    buffer_free(&bytes);
}

void bop_fake_split(bop_fake *fake, uint32_t position)
{
    fake->shared->split = position;
}

static void take_answer(void *owner, bop_bytes frame)
{
    struct fake_host *shared = owner;

    add_frame(&shared->answers, frame, 0);
}

void bop_fake_simulate(bop_fake *fake, const char *settings)
{
    struct fake_host *shared = fake->shared;
    struct settings own = {0};
    struct error error;
    const struct sim_core_options options = {
        .plugin = shared->plugin,
        .settings = &own,
        .link = fake_device(fake)->setup.link.kind,
        .seed = 1,
        .now_ms = shared->now_ms,
        .owner = shared,
        .send = take_answer,
    };

    if (shared->simulator != NULL) {
        fake_fail("there is a simulator already");
    }

    fake_read_settings(settings, &own);
    shared->simulator = sim_core_new(&options, &error);
    settings_free(&own);
    if (shared->simulator == NULL) {
        fake_fail("%s", error.message);
    }
    bop_fake_connect(fake);
}

static struct sim_core *simulator_of(const bop_fake *fake)
{
    if (fake->shared->simulator == NULL) {
        fake_fail("there is no simulator; call bop_fake_simulate first");
    }
    return fake->shared->simulator;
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
    fake_settle(fake->shared);
}
