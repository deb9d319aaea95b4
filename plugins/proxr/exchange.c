#include "exchange.h"

#include "acknowledgement.h"

enum {
    EXPECT_IN_MEMORY = 1, /* tells our own requests from those of the host's `raw` action */
    TRIAL_MS = 400,
    TRIAL_ROUND_TRIPS = 4,
};

void proxr_finish(bop_job *job)
{
    if (proxr_work_of(job)->switched && proxr_board_of(job->device)->held) {
        job->device->host->finish(job, BOP_SENT, "it waits for the action \"refresh\"");
    } else if (proxr_work_of(job)->is_unconfirmed) {
        job->device->host->finish(job, BOP_SENT, "the board acknowledges no commands");
    } else {
        bop_finish(job, BOP_CONFIRMED);
    }
}

void proxr_fail(bop_job *job, const char *reason)
{
    if (proxr_work_of(job)->switched) {
        bop_finish_uncertain(job, "only part of it was carried out: %s", reason);
    } else {
        bop_refuse(job, "%s", reason);
    }
}

void proxr_run(bop_job *job, proxr_stage *const *stages, uint32_t count)
{
    proxr_work *work = proxr_work_of(job);

    if (proxr_follow_up_command(job)) {
        return;
    }

    /* A cursor outlives its stage until the next turn, since the reply's handler may need it. */
    if (work->advancing) {
        work->advancing = false;
        work->cursor = 0;
    } else {
        work->ignored = job->unanswered != 0;
    }

    while (work->stage < count) {
        const enum proxr_turn turn = stages[work->stage](job);

        work->ignored = false;
        if (turn == PROXR_STAY) {
            return;
        }

        work->stage++;
        if (turn == PROXR_ADVANCE) {
            work->advancing = true;
            return;
        }
        work->cursor = 0;
    }

    proxr_finish(job);
}

void proxr_switched(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_work_of(job)->switched = true;
    proxr_note_switching(job->device);
}

static void refuse_for_lockdown(bop_job *job)
{
    proxr_fail(job, "the board is in security lockdown; unlock it with NCD Base Station");
}

static bool tells_mode(proxr_expectation expected, bop_bytes payload)
{
    return expected.kind == PROXR_REPLY_MODE ||
           (expected.kind == PROXR_REPLY_ACKNOWLEDGEMENT && payload.length == 1);
}

static void take_reply(bop_job *job, bop_bytes frame)
{
    const proxr_work *work = proxr_work_of(job);
    const bop_bytes payload = work->expected.framed ? proxr_unframe(frame) : frame;

    if (tells_mode(work->expected, payload)) {
        proxr_note_mode(job->device, payload.data[0]);

        if (payload.data[0] == PROXR_MODE_LOCKDOWN && !work->passes_lockdown) {
            refuse_for_lockdown(job);
            return;
        }
    }

    if (work->on_answer != NULL) {
        work->on_answer(job, payload);
    }
}

void proxr_put_command(proxr_board *board, bop_writer *writer, proxr_command command)
{
    /* If a stalled network joins this to the last command, the board would take our 254 for a count
     * and switch the rest of the bank. A 0 is no further relays, and between commands is ignored.
     */
    if (board->may_take_count) {
        bop_write_u8(writer, 0);
    }

    board->may_take_count = !board->session.framed && proxr_takes_count(command);
    proxr_encode(writer, command, board->session.framed);
}

void proxr_transmit(bop_job *job, proxr_request request, const char *meaning)
{
    proxr_board *board = proxr_board_of(job->device);
    proxr_work *work = proxr_work_of(job);
    uint8_t storage[PROXR_MAX_REQUEST];
    bop_writer writer = bop_writer_of(storage, sizeof storage);

    work->on_answer = request.on_answer;
    work->expected = (proxr_expectation){
        .kind = (uint8_t)(request.reply == PROXR_REPLY_NONE ? PROXR_REPLY_MODE : request.reply),
        .length = (uint8_t)request.length,
        .framed = board->session.framed,
    };

    if (request.trial) {
        request.flags |= BOP_REQUEST_MAY_BE_IGNORED;
        request.timeout_ms = TRIAL_MS + TRIAL_ROUND_TRIPS * board->round_trip_ms;
    }

    if (request.command.length > 0) {
        board->asked_ms = bop_now_ms(job->device);
        proxr_put_command(board, &writer, request.command);
    }

    bop_ask(job,
            (bop_request){.flags = request.flags,
                          .bytes = bop_written(&writer),
                          .on_reply = take_reply,
                          .timeout_ms = request.timeout_ms,
                          .expect = EXPECT_IN_MEMORY},
            "%s", meaning);
}

void proxr_ask(bop_job *job, proxr_request request, const char *format, ...)
{
    proxr_work *work = proxr_work_of(job);
    const uint8_t opcode = request.command.bytes[0];
    BOP_FORMATTED(meaning, format);

    if (proxr_follow_up_command(job)) {
        return;
    }

    work->passes_lockdown = opcode == PROXR_TEST || opcode == PROXR_SELECT_BOARD;
    if (proxr_board_of(job->device)->mode == PROXR_MODE_LOCKDOWN && !work->passes_lockdown) {
        refuse_for_lockdown(job);
    } else if (request.reply == PROXR_REPLY_NONE && !work->passes_lockdown) {
        proxr_send_command(job, request, meaning);
    } else {
        proxr_transmit(job, request, meaning);
    }
}

static void explain_reply(bop_device *device, proxr_expectation expected, bop_bytes payload)
{
    if (tells_mode(expected, payload)) {
        bop_explain(device, "%s, %s mode", payload.data[0] == PROXR_MODE_LOCKDOWN ? "locked" : "ok",
                    proxr_mode_name(payload.data[0]));
    } else if (expected.kind == PROXR_REPLY_ACKNOWLEDGEMENT) {
        bop_explain(device, "ok, with a bank's status");
    } else if (expected.kind == PROXR_REPLY_FLAG) {
        bop_explain(device, "%s", payload.data[0] != 0 ? "on" : "off");
    } else if (payload.length == 1) {
        bop_explain(device, "value %u", payload.data[0]);
    } else {
        bop_explain(device, "%u bytes of readings", payload.length);
    }
}

static enum bop_frame_kind take_event(bop_device *device, bop_bytes payload)
{
    const proxr_settings *settings = &proxr_board_of(device)->settings;
    const proxr_event event = proxr_decode_event(payload);

    if (settings->has_e3c && event.e3c != settings->e3c) {
        return BOP_FRAME_FOREIGN;
    }

    bop_explain(device, "inputs 1-8 are now 0x%02X", event.inputs);
    proxr_publish_inputs(device, 0, bop_bytes_of(&event.inputs, 1));

    /* A board can be set up to switch relays from its inputs. */
    proxr_poll_soon(device);
    return BOP_FRAME_REPORT;
}

static void take_marker(bop_device *device, uint8_t marker)
{
    proxr_board *board = proxr_board_of(device);
    const uint64_t now_ms = bop_now_ms(device);

    bop_explain(device, "a timer has %s", marker == PROXR_MARKER_START ? "started" : "ended");

    if (marker == PROXR_MARKER_END && board->marker_started) {
        bop_log(device, BOP_LOG_INFO, "%.2f s passed between the timer's start and end markers",
                (double)(now_ms - board->marker_ms) / 1000);
    }

    board->markers = true;
    board->marker_started = marker == PROXR_MARKER_START;
    board->marker_ms = now_ms;
}

static proxr_expectation expectation_for(const proxr_board *board, const bop_job *job)
{
    proxr_expectation expected = {.kind = PROXR_REPLY_NONE, .framed = board->session.framed};

    if (job != NULL && job->expect == EXPECT_IN_MEMORY) {
        expected = proxr_work_of(job)->expected;
    }

    expected.banks = (uint8_t)proxr_banks_for(board->settings.relays);
    expected.markers = board->markers;
    expected.frameless = board->session.frameless;
    return expected;
}

/* A board with no framing answers the greeting's framed test raw, which is no sign of a bad line.
 */
static bool answers_framed_test(const proxr_board *board, proxr_finding junk)
{
    return board->session.framed && !board->session.settled && junk.length == 1 &&
           proxr_is_mode(junk.payload.data[0]);
}

bop_frame proxr_receive(bop_device *device, const bop_input *input)
{
    proxr_board *board = proxr_board_of(device);
    const proxr_expectation expected = expectation_for(board, input->job);
    const proxr_finding finding = proxr_scan(input->bytes, input->ended != 0, expected);

    switch (finding.kind) {
    case PROXR_FOUND_INCOMPLETE:
        return bop_frame_of(BOP_FRAME_INCOMPLETE, 0);
    case PROXR_FOUND_REPLY:
        board->may_take_count = false;
        board->round_trip_ms = (uint32_t)(bop_now_ms(device) - board->asked_ms);
        explain_reply(device, expected, finding.payload);
        return bop_frame_of(BOP_FRAME_REPLY, finding.length);
    case PROXR_FOUND_EVENT:
        return bop_frame_of(take_event(device, finding.payload), finding.length);
    case PROXR_FOUND_MARKER:
        take_marker(device, finding.payload.data[0]);
        return bop_frame_of(BOP_FRAME_REPORT, finding.length);
    case PROXR_FOUND_STRAY:
        bop_explain(device, "a reply that no request awaits");
        return bop_frame_of(input->job == NULL ? BOP_FRAME_REPLY : BOP_FRAME_REPORT,
                            finding.length);
    default:
        return bop_frame_of(answers_framed_test(board, finding) ? BOP_FRAME_FILLER : BOP_FRAME_JUNK,
                            finding.length);
    }
}
