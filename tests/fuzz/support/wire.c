#include "fuzz/support/wire.h"

#include "base/memory.h"
#include "base/text.h"
#include "fuzz/support/fuzz.h"

#define SIMULATOR_PREFIX "sim."

enum {
    MAX_STEPS = 3000,
    MAX_POINTS = 5000,
    REPLY_PATIENCE_MS = 1500,
};

/* The host's input buffer has room to spare, which would hide a read past a frame's end. So both
 * `receive` and, by the linker's --wrap, `on_reply` get a tight copy. */
static bop_frame receive_tightly(bop_device *device, const bop_input *input)
{
    bop_input tight = *input;

    tight.bytes = fuzz_tight_copy(input->bytes);

    const bop_frame frame = bop_entry.receive(device, &tight);

    free((void *)tight.bytes.data);
    return frame;
}

void __real_exchange_answer(struct bus *bus, bop_bytes frame);

void __wrap_exchange_answer(struct bus *bus, bop_bytes frame)
{
    const bop_bytes tight = fuzz_tight_copy(frame);

    __real_exchange_answer(bus, tight);
    free((void *)tight.data);
}

static void hold_reply(void *owner, bop_bytes frame)
{
    struct fake_frames *replies = &((struct wire *)owner)->replies;

    buffer_append(&ARRAY_APPEND(replies->items, replies->count)->bytes, frame.data, frame.length);
}

static struct buffer take_first(struct fake_frames *frames)
{
    const struct buffer bytes = frames->items[0].bytes;

    ARRAY_REMOVE(frames->items, frames->count, 0);
    return bytes;
}

static void sort_settings(char *text, struct buffer *device, struct buffer *simulator)
{
    char *rest = NULL;

    for (char *item = strtok_r(text, ";", &rest); item != NULL; item = strtok_r(NULL, ";", &rest)) {
        if (strchr(item, '=') == NULL) {
            continue;
        }

        if (strncmp(item, SIMULATOR_PREFIX, strlen(SIMULATOR_PREFIX)) == 0) {
            buffer_print(simulator, "%s\n", item + strlen(SIMULATOR_PREFIX));
        } else {
            buffer_print(device, "%s\n", item);
        }
    }
}

static void power_simulator(struct wire *wire, const char *text)
{
    struct settings settings = {0};
    struct error error;
    const struct sim_core_options options = {.plugin = wire->fake->shared->plugin,
                                             .settings = &settings,
                                             .link = wire->fake->device->setup.link.kind,
                                             .seed = 1,
                                             .now_ms = wire->fake->shared->now_ms,
                                             .owner = wire,
                                             .send = hold_reply};

    fake_read_settings(text, &settings);
    wire->simulator = sim_core_new(&options, &error);
    settings_free(&settings);
}

static void close_wire(void *subject)
{
    struct wire *wire = subject;

    sim_core_free(wire->simulator);
    fake_frames_free(&wire->replies);
    bop_fake_free(wire->fake);
    free(wire);
}

struct wire *wire_open(char *settings)
{
    struct wire *wire = memory_allocate(1, sizeof *wire);
    struct buffer device = {0};
    struct buffer simulator = {0};

    text_clean(settings);
    sort_settings(settings, &device, &simulator);
    wire->plugin = bop_entry;
    wire->plugin.receive = receive_tightly;
    wire->fake = bop_fake_new(&wire->plugin, buffer_text(&device));
    check_defer(close_wire, wire);

    const bool is_usable = wire->fake->device != NULL && wire_goes_on(wire);

    if (is_usable) {
        power_simulator(wire, buffer_text(&simulator));
        wire_reconnect(wire);
    }

    buffer_free(&simulator);
    buffer_free(&device);
    return is_usable ? wire : NULL;
}

bool wire_goes_on(const struct wire *wire)
{
    const struct device *device = wire->fake->device->reported;
    size_t points = 0;

    for (size_t i = 0; i < device->group_count; i++) {
        points += device->groups[i]->count;
    }
    return wire->steps < MAX_STEPS && points <= MAX_POINTS;
}

void wire_deliver(struct wire *wire, const struct buffer *bytes)
{
    if (bytes->length > 0 && bus_is_up(&wire->fake->shared->bus)) {
        bop_fake_receive_bytes(wire->fake, bop_bytes_of(bytes->data, bytes->length));
    }
}

static void pass_request(struct wire *wire)
{
    struct buffer request = take_first(&wire->fake->shared->sent);

    if (wire->simulator != NULL) {
        sim_core_receive(wire->simulator, bop_bytes_of(request.data, request.length));
    }
    buffer_free(&request);
}

/* Passes on one request, or else moves the clock to the next thing due. False at the end. */
static bool step(struct wire *wire, uint64_t end_ms)
{
    const struct fake_host *shared = wire->fake->shared;
    uint64_t next_ms = host_earlier(shared->wake_ms, end_ms);

    wire->steps++;
    if (shared->sent.count > 0) {
        pass_request(wire);
        return true;
    }
    if (shared->now_ms >= end_ms) {
        return false;
    }

    if (wire->simulator != NULL) {
        next_ms = host_earlier(next_ms, sim_core_due_ms(wire->simulator));
    }
    next_ms = host_later(next_ms, shared->now_ms + 1);

    if (wire->simulator != NULL) {
        sim_core_advance(wire->simulator, next_ms);
    }
    bop_fake_advance(wire->fake, (uint32_t)(next_ms - shared->now_ms));
    return true;
}

struct buffer wire_take_reply(struct wire *wire)
{
    const uint64_t end_ms = wire->fake->shared->now_ms + REPLY_PATIENCE_MS;

    while (wire->replies.count == 0) {
        if (!wire_goes_on(wire) || !step(wire, end_ms)) {
            return (struct buffer){0};
        }
    }
    return take_first(&wire->replies);
}

void wire_run(struct wire *wire, uint32_t milliseconds, bool carries)
{
    const uint64_t end_ms = wire->fake->shared->now_ms + milliseconds;

    while (wire_goes_on(wire)) {
        if (carries && wire->replies.count > 0) {
            struct buffer reply = take_first(&wire->replies);

            wire_deliver(wire, &reply);
            buffer_free(&reply);
        } else if (!step(wire, end_ms)) {
            return;
        }
    }
}

void wire_reconnect(struct wire *wire)
{
    if (bus_is_up(&wire->fake->shared->bus)) {
        bop_fake_lose_link(wire->fake);
    }
    fake_frames_free(&wire->fake->shared->sent);
    fake_frames_free(&wire->replies);

    if (wire->simulator != NULL) {
        sim_core_disconnect(wire->simulator);
        sim_core_connect(wire->simulator);
    }
    bop_fake_connect(wire->fake);
}
