#include "driver/core/input.h"

#include "base/text.h"
#include "driver/core/bus.h"
#include "driver/core/observer.h"
#include "driver/core/raw.h"
#include "driver/core/trace.h"

#include <boardop/bytes.h>

/* One frame, and the device that said what it is. */
struct reading {
    struct hosted_device *device;
    struct job *job; /* that awaited a reply, and was shown to the plugin */
    enum bop_frame_kind kind;
    bop_bytes bytes;
    bool is_news; /* it changed a point, or made an event or a log line */
    bool is_echo; /* of what was sent; no plugin has a say in it */
};

/* The device that had the latest turn, from which input most likely comes. */
static struct hosted_device *likely_sender(const struct bus *bus)
{
    return bus->turns.latest != NULL ? bus->turns.latest : bus->devices[0];
}

static bool is_valid_frame(bop_frame frame, bop_bytes bytes)
{
    return frame.kind == BOP_FRAME_INCOMPLETE ||
           (frame.kind <= BOP_FRAME_FILLER && frame.length > 0 && frame.length <= bytes.length);
}

static struct reading call_receive(struct hosted_device *device, bop_bytes bytes, bool has_ended)
{
    struct input *input = &device->bus->input;
    struct job *job = exchange_awaiting(device->bus);

    if (job != NULL && (job->device != device || input->early > 0 || raw_is(job))) {
        job = NULL;
    }

    const bop_input shown = {sizeof shown, has_ended, bytes, job != NULL ? &job->public : NULL};
    const uint64_t updates = device->update_budget.updates;

    buffer_truncate(&input->meaning, 0);
    observer_tell(device, &(struct observation){OBSERVED_CALL, job, "receive", .bytes = bytes});
    bop_frame frame = hosted_device_plugin(device)->receive(&device->public, &shown);

    if (!is_valid_frame(frame, bytes)) {
        violation_report(device, "`receive` gave a frame of kind %u and %u bytes, out of %u bytes",
                         frame.kind, frame.length, bytes.length);
        frame = (bop_frame){BOP_FRAME_JUNK, bytes.length};
    }
    return (struct reading){.device = device,
                            .job = job,
                            .kind = frame.kind,
                            .bytes = bop_bytes_of(bytes.data, frame.length),
                            .is_news = device->update_budget.updates != updates};
}

static struct reading offer_to_devices(struct bus *bus, bop_bytes bytes, bool has_ended)
{
    struct hosted_device *first = likely_sender(bus);
    struct reading reading = {.device = first, .kind = BOP_FRAME_INCOMPLETE};

    if (first->health.takes_input) {
        reading = call_receive(first, bytes, has_ended);
    }

    for (size_t i = 0; i < bus->device_count && reading.kind == BOP_FRAME_FOREIGN; i++) {
        if (bus->devices[i] != first && bus->devices[i]->health.takes_input) {
            reading = call_receive(bus->devices[i], bytes, has_ended);
        }
    }

    if (reading.kind == BOP_FRAME_INCOMPLETE && has_ended) {
        reading.kind = BOP_FRAME_JUNK;
        reading.bytes = bytes;
    }
    return reading;
}

/* Whether the copy of a frame that was sent is an echo, given what the plugin made of it. */
static bool reveals_echo(const struct bus *bus, const struct reading *reading)
{
    const struct job *job = exchange_awaiting(bus);

    /* A device may report a write in the words of the request, but has no reason to repeat a
     * question before it answers. */
    if (reading->kind == BOP_FRAME_REPORT) {
        return job != NULL && !job->has_command && !job->is_finished && !reading->is_news;
    }

    /* Anything can be sent with `raw`, so the plugin need not know the true reply. */
    return (reading->kind == BOP_FRAME_JUNK || reading->kind == BOP_FRAME_FOREIGN) && !raw_is(job);
}

static struct reading read_frame(struct bus *bus, bop_bytes bytes, bool has_ended)
{
    const struct echo_match copy = echo_match(&bus->input.echo, bytes);

    if (copy.length == 0 && (!copy.is_partial || has_ended)) {
        return offer_to_devices(bus, bytes, has_ended);
    }

    if (!bus->input.echo.is_known) {
        const struct reading reading = offer_to_devices(bus, bytes, has_ended);

        if (!reveals_echo(bus, &reading)) {
            return reading;
        }
    }
    return (struct reading){.device = likely_sender(bus),
                            .kind = copy.is_partial ? BOP_FRAME_INCOMPLETE : BOP_FRAME_FILLER,
                            .bytes = bop_bytes_of(bytes.data, copy.length),
                            .is_echo = true};
}

/* A poll may be answered by many reports. One that tells nothing new counts as part of the job that
 * has the link. */
static const struct job *job_restated_for(struct bus *bus, const struct reading *reading)
{
    const struct job *job = bus->turns.holder != NULL ? bus->turns.holder : exchange_awaiting(bus);
    const bool restates = reading->kind == BOP_FRAME_REPORT && !reading->is_news;

    return restates && job != NULL && job->device == reading->device ? job : NULL;
}

static void take_frame(struct bus *bus, const struct reading *reading)
{
    struct input *input = &bus->input;
    const bool is_own = reading->kind != BOP_FRAME_FOREIGN;
    const bool is_reply = reading->kind == BOP_FRAME_REPLY;
    const struct job *answered = is_reply ? reading->job : NULL;

    input->frame_ms = bus->host->now_ms;
    bus->silence = (struct silence){0};
    exchange_hear_frame(bus);
    if (is_own) {
        health_heard(reading->device, answered != NULL);
        update_budget_earn(reading->device);
    } else if (input->meaning.length == 0) {
        buffer_append_text(&input->meaning, "for another device");
    }

    if (answered != NULL) {
        echo_hear_reply(&input->echo);
        exchange_answer(bus, reading->bytes);
    } else if (is_reply) {
        exchange_answer_late(reading->device);
    }
    trace_incoming(reading->device, is_reply ? answered : job_restated_for(bus, reading),
                   reading->kind, reading->bytes, buffer_text(&input->meaning));
}

/* An echo is no sign of any device's life. */
static void take_echo(struct bus *bus, const struct reading *reading)
{
    if (!bus->input.echo.is_known) {
        log_print(reading->device, BOP_LOG_INFO,
                  "the line echoes what is sent, as some RS-485 adapters do; the echo is skipped");
    }

    reading->device->health.is_garbled = false; /* what came before the echo was no reply */
    echo_take(&bus->input.echo, reading->bytes);
    trace_incoming(reading->device, bus->exchange.job, BOP_FRAME_FOREIGN, reading->bytes,
                   INPUT_ECHO_MEANING);
}

static void take(struct bus *bus, const struct reading *reading)
{
    struct junk *junk = &bus->input.junk;

    if (reading->kind == BOP_FRAME_JUNK) {
        /* A stray byte behind a good reply says nothing about why the next one fails to come. */
        likely_sender(bus)->health.is_garbled |=
            exchange_awaiting(bus) != NULL && bus->input.early == 0;
        junk_add(junk, likely_sender(bus), reading->bytes);
    } else {
        junk_flush(junk, likely_sender(bus));
        junk_end_line(junk, likely_sender(bus));
    }

    if (reading->is_echo) {
        take_echo(bus, reading);
    } else {
        raw_hear(exchange_awaiting(bus), reading->bytes);
    }

    if (reading->kind <= BOP_FRAME_FOREIGN) {
        take_frame(bus, reading);
    } else if (reading->kind == BOP_FRAME_FILLER) {
        trace_incoming(reading->device, NULL, BOP_FRAME_FILLER, reading->bytes, NULL);
    }

    /* A frame that made the plugin finish the job has answered it, whatever it is called. */
    if (reading->job != NULL && reading->job->is_finished && exchange_is_of(reading->job)) {
        exchange_answer(bus, reading->bytes);
    }
    hosted_device_settle(reading->device);
}

static void read_frames(struct bus *bus, bool has_ended)
{
    struct input *input = &bus->input;
    const uint32_t max_frame = bus->host->plugin->table.max_frame;
    size_t position = 0;

    while (position < input->bytes.length) {
        const size_t length = (size_t)host_earlier(input->bytes.length - position, max_frame);
        const bop_bytes bytes = bop_bytes_of(input->bytes.data + position, length);
        struct reading reading = read_frame(bus, bytes, has_ended);

        if (reading.kind == BOP_FRAME_INCOMPLETE && length == max_frame) {
            reading = read_frame(bus, bytes, true);
        }
        if (reading.kind == BOP_FRAME_INCOMPLETE) {
            break;
        }

        take(bus, &reading);
        position += reading.bytes.length;
        input->early -= (size_t)host_earlier(input->early, reading.bytes.length);
    }

    junk_flush(&input->junk, likely_sender(bus));
    buffer_consume(&input->bytes, position);
}

static void answer_telnet(struct bus *bus, bop_bytes answer)
{
    bus->input.is_answering_telnet = true;
    bus->carrier->transmit(bus, likely_sender(bus), answer);
    bus->input.is_answering_telnet = false;
    trace_outgoing_junk(likely_sender(bus), answer, "Telnet options declined");
}

static void add_text(struct bus *bus, bop_bytes bytes)
{
    struct buffer negotiation = {0};
    struct buffer answer = {0};

    for (uint32_t i = 0; i < bytes.length; i++) {
        const bool is_data = telnet_passes(&bus->input.telnet, bytes.data[i], &answer);

        buffer_append_byte(is_data ? &bus->input.bytes : &negotiation, (char)bytes.data[i]);
    }

    if (negotiation.length > 0) {
        trace_junk(likely_sender(bus), bop_bytes_of(negotiation.data, negotiation.length),
                   "Telnet negotiation");
    }
    if (answer.length > 0) {
        answer_telnet(bus, bop_bytes_of(answer.data, answer.length));
    }
    buffer_free(&negotiation);
    buffer_free(&answer);
}

void input_add(struct bus *bus, bop_bytes bytes, const char *sender)
{
    struct input *input = &bus->input;

    if (bus_is_tcp(bus) && (bus->host->plugin->table.flags & BOP_PLUGIN_TEXT) != 0) {
        add_text(bus, bytes);
    } else {
        buffer_append(&input->bytes, bytes.data, bytes.length);
    }

    input->sender = sender;
    if (bus_carries_datagrams(bus)) {
        input_end(bus);
    } else {
        read_frames(bus, false);
    }
    input->sender = NULL;

    if (input->bytes.length > 0 && input->early == 0) {
        exchange_hear_part(bus);
    }

    /* Half the time-out lets a reply that lies behind junk be found before it is given up. */
    if (input->bytes.length > 0 || input->junk.line.length > 0) {
        input->pause_ms = bus->host->now_ms + likely_sender(bus)->setup.timeout_ms / 2;
    } else {
        input->pause_ms = 0;
    }
}

void input_end(struct bus *bus)
{
    read_frames(bus, true);
    junk_end_line(&bus->input.junk, likely_sender(bus));
    bus->input.pause_ms = 0;
}

void input_mark_request(struct input *input)
{
    input->early = input->bytes.length;
}

void input_expect_echo(struct bus *bus, bop_bytes frame)
{
    if (!bus_carries_datagrams(bus)) {
        echo_expect(&bus->input.echo, frame);
    }
}

void input_explain(bop_device *public, const char *meaning)
{
    struct hosted_device *device = hosted_device_of(public);

    if (device->bus != NULL) {
        buffer_truncate(&device->bus->input.meaning, 0);
        buffer_append_text(&device->bus->input.meaning, text_or_empty(meaning));
    }
}

uint64_t input_due_ms(const struct bus *bus)
{
    return bus->input.pause_ms > 0 ? bus->input.pause_ms : HOST_NEVER;
}

void input_tend(struct bus *bus)
{
    if (input_due_ms(bus) <= bus->host->now_ms) {
        input_end(bus);
    }
}

void input_discard(struct input *input)
{
    const struct input known = {.frame_ms = input->frame_ms, .echo.is_known = input->echo.is_known};

    input_clear(input);
    *input = known;
}

void input_clear(struct input *input)
{
    buffer_free(&input->bytes);
    buffer_free(&input->meaning);
    echo_clear(&input->echo);
    junk_clear(&input->junk);
    *input = (struct input){0};
}
