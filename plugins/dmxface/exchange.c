#include "exchange.h"

#define WRONG_MODE                                                                                 \
    "the socket speaks ACTIVE SEND; set it to MAIN COMMUNICATION, or use the port of one that is"

enum {
    TRIAL_MS = 150, /* the manual gives 1 to 10 ms for a typical reply */
    TRIAL_ROUND_TRIPS = 2,
};

static struct dmxface_exchange *exchange_of(bop_job *job)
{
    struct dmxface_job *memory = job->memory;

    return &memory->exchange;
}

bop_writer *dmxface_begin(bop_job *job, enum dmxface_command_id id)
{
    struct dmxface_exchange *exchange = exchange_of(job);
    struct dmxface_state *state = job->device->state;
    const struct dmxface_command *command = &dmxface_commands[id];

    state->has_ignored |= state->awaited != NULL;

    *exchange = (struct dmxface_exchange){.command = command, .begun_ms = bop_now_ms(job->device)};
    exchange->request = bop_writer_of(exchange->storage, sizeof exchange->storage);
    dmxface_append_text(&exchange->meaning, "", command->meaning);

    bop_write_u8(&exchange->request, command->opcode);
    if (command->option != DMXFACE_NO_OPTION) {
        bop_write_u8(&exchange->request, (uint32_t)command->option);
    }
    return &exchange->request;
}

void dmxface_subject(bop_job *job, const char *format, ...)
{
    BOP_FORMATTED(subject, format);
    dmxface_append_text(&exchange_of(job)->meaning, " ", subject);
}

void dmxface_subject_value(bop_job *job, double value)
{
    dmxface_append_number(&exchange_of(job)->meaning, " to ", (uint32_t)value);
}

void dmxface_subject_points(bop_job *job, const bop_change *changes, uint32_t count)
{
    const uint32_t first = changes[0].index + 1;
    const uint32_t last = changes[count - 1].index + 1;

    if (count == 1) {
        dmxface_append_number(&exchange_of(job)->meaning, " ", first);
    } else if (last - first + 1 == count) {
        dmxface_subject(job, "%u-%u", first, last);
    } else {
        dmxface_subject(job, "%u, %u and %u between", first, last, count - 2);
    }
}

static void take_reply(bop_job *job, bop_bytes frame)
{
    const struct dmxface_exchange *exchange = exchange_of(job);
    bop_reader payload = bop_reader_of(
        bop_bytes_of(frame.data + exchange->payload_offset, exchange->payload_length));

    if (exchange->command->traits & TRAIT_MOVES) {
        bop_poll_now(job->device);
    }
    if (exchange->decode != NULL) {
        exchange->decode(job, &payload);
    }
    if (exchange->last) {
        bop_finish(job, BOP_CONFIRMED);
    }
}

static void transmit(bop_job *job, uint8_t to, bop_request request)
{
    struct dmxface_state *state = job->device->state;
    const struct dmxface_exchange *exchange = exchange_of(job);
    struct dmxface_route route = state->route;
    uint8_t storage[DMXFACE_MAX_FRAME];
    bop_writer frame = bop_writer_of(storage, sizeof storage);

    route.to = to;
    dmxface_write_frame(&frame, route, bop_written(&exchange->request));
    request.bytes = bop_written(&frame);

    if (!(request.flags & BOP_REQUEST_NO_REPLY)) {
        request.on_reply = take_reply;
        state->overdue = state->awaited;
        state->awaited = exchange->command;
    }

    if (to == DMXFACE_BROADCAST) {
        bop_ask(job, request, "%s on all controllers", exchange->meaning.text);
        return;
    }

    request.size = sizeof request;
    request.meaning = exchange->meaning.text;
    job->device->host->request(job, &request);
}

static void send_unanswered(bop_job *job, uint8_t to)
{
    transmit(job, to, (bop_request){.flags = BOP_REQUEST_NO_REPLY});
    if (exchange_of(job)->command->traits & TRAIT_MOVES) {
        bop_poll_now(job->device);
    }
    bop_finish(job, BOP_SENT);
}

static void send_awaited(bop_job *job, dmxface_decoder *decode, bop_request request)
{
    const struct dmxface_state *state = job->device->state;

    exchange_of(job)->decode = decode;
    transmit(job, state->route.to, request);
}

static uint32_t repetition_of(bop_job *job)
{
    return (exchange_of(job)->command->traits & TRAIT_REPEATABLE) ? BOP_REQUEST_REPEATABLE : 0;
}

void dmxface_ask(bop_job *job, dmxface_decoder *decode, uint32_t flags)
{
    send_awaited(job, decode, (bop_request){.flags = flags | repetition_of(job)});
}

void dmxface_try(bop_job *job, dmxface_decoder *decode)
{
    const struct dmxface_state *state = job->device->state;
    const uint32_t short_ms = TRIAL_MS + TRIAL_ROUND_TRIPS * state->round_trip_ms;

    send_awaited(job, decode,
                 (bop_request){.flags = BOP_REQUEST_MAY_BE_IGNORED | repetition_of(job),
                               .timeout_ms = state->has_ignored ? short_ms : 0});
}

void dmxface_ask_once(bop_job *job, dmxface_decoder *decode, uint32_t flags)
{
    send_awaited(job, decode, (bop_request){.flags = flags});
}

void dmxface_conclude(bop_job *job, dmxface_decoder *decode)
{
    const struct dmxface_state *state = job->device->state;
    struct dmxface_exchange *exchange = exchange_of(job);

    if (exchange->command->traits & TRAIT_UNANSWERED) {
        send_unanswered(job, state->route.to);
        return;
    }

    exchange->last = true;
    dmxface_ask(job, decode, 0);
}

void dmxface_broadcast(bop_job *job)
{
    send_unanswered(job, DMXFACE_BROADCAST);
}

void dmxface_collect(bop_job *job, dmxface_decoder *decode, uint32_t window_ms)
{
    struct dmxface_exchange *exchange = exchange_of(job);

    exchange->decode = decode;
    exchange->collecting = true;
    transmit(job, DMXFACE_BROADCAST,
             (bop_request){.flags = BOP_REQUEST_MAY_BE_IGNORED, .timeout_ms = window_ms});
}

static bool is_ours(const struct dmxface_state *state, bop_job *job, struct dmxface_route route)
{
    if (!route.addressed) {
        return true;
    }

    const bool from_any = job != NULL && (exchange_of(job)->collecting ||
                                          (exchange_of(job)->command->traits & TRAIT_ANY_SENDER));

    return route.to == state->route.from && (from_any || route.from == state->route.to);
}

/* A reply without a reflection is known only by its length, which a late reply might share. */
static bool is_late(const struct dmxface_state *state, const struct dmxface_command *command,
                    bop_bytes data)
{
    return (command->traits & TRAIT_BARE) && state->overdue != NULL &&
           dmxface_reflects(state->overdue, data) && !dmxface_reflects(command, data);
}

static enum bop_frame_kind place_frame(bop_device *device, const bop_input *input,
                                       const struct dmxface_frame *frame)
{
    struct dmxface_state *state = device->state;
    struct dmxface_exchange *exchange = input->job != NULL ? exchange_of(input->job) : NULL;
    bop_bytes payload;

    if (!is_ours(state, input->job, frame->route)) {
        return BOP_FRAME_FOREIGN;
    }

    if (exchange == NULL || is_late(state, exchange->command, frame->data) ||
        !dmxface_match_reply(exchange->command, bop_written(&exchange->request), frame->data,
                             &payload)) {
        bop_explain(device, "a reply that no request awaits");

        /* A controller never speaks first, so this is the late reply that the link rests for. */
        return exchange == NULL ? BOP_FRAME_REPLY : BOP_FRAME_REPORT;
    }

    state->awaited = NULL;
    bop_explain(device, "%s: %s", payload.length > 0 ? "reply" : "done", exchange->meaning.text);

    if (exchange->collecting) {
        bop_reader reader = bop_reader_of(payload);

        exchange->sender = frame->route.from;
        exchange->decode(input->job, &reader);
        return BOP_FRAME_REPORT;
    }

    exchange->payload_offset = (uint32_t)(payload.data - input->bytes.data);
    exchange->payload_length = payload.length;
    return BOP_FRAME_REPLY;
}

/* Once a controller has answered, a stray F0 is only noise. */
static void report_wrong_mode(bop_device *device, bop_job *job)
{
    const struct dmxface_state *state = device->state;

    if (state->greeted) {
        return;
    }

    if (job != NULL) {
        bop_refuse(job, WRONG_MODE);
    } else {
        bop_log(device, BOP_LOG_WARNING, WRONG_MODE);
    }
}

bop_frame dmxface_receive(bop_device *device, const bop_input *input)
{
    const struct dmxface_state *state = device->state;
    const struct dmxface_frame frame =
        dmxface_cut_frame(input->bytes, state->route.addressed, input->ended);

    if (frame.cut == DMXFACE_CUT_INCOMPLETE) {
        return bop_frame_of(BOP_FRAME_INCOMPLETE, 0);
    }
    if (frame.cut == DMXFACE_CUT_FRAME) {
        return bop_frame_of(place_frame(device, input, &frame), frame.length);
    }

    if (frame.cut == DMXFACE_CUT_ACTIVE_SEND) {
        report_wrong_mode(device, input->job);
    }
    return bop_frame_of(BOP_FRAME_JUNK, frame.length);
}
