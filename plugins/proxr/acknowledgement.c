#include "acknowledgement.h"

enum {
    /* Also long enough to end a raw command, which would take the next byte for its own. */
    WAIT_MS = 60,
    PATIENT_WAIT_MS = 200, /* with a board that acknowledged the command before */
    WAIT_ROUND_TRIPS = 2,

    SILENT_COMMANDS = 2, /* in a row, after which the device's detail says so */
};

static void conclude(bop_job *job, bop_bytes payload)
{
    proxr_work *work = proxr_work_of(job);

    work->command.phase = PROXR_PHASE_SETTLED;
    if (work->command.on_answer != NULL) {
        work->command.on_answer(job, payload);
    }
}

static void note_acknowledgement(bop_job *job)
{
    proxr_session *session = &proxr_board_of(job->device)->session;

    session->has_acknowledged = true;
    session->unacknowledged = 0;
    proxr_work_of(job)->command.was_acknowledged = true;
}

/* A Fusion's two bytes are not used, since nothing at hand says how it numbers the bank. */
static void acknowledged(bop_job *job, bop_bytes payload)
{
    const bool is_status = payload.length == PROXR_STATUS_LENGTH;

    note_acknowledgement(job);
    proxr_note_reading_back(job->device, is_status);

    if (is_status) {
        proxr_work_of(job)->command.phase = PROXR_PHASE_READ;
    } else {
        conclude(job, payload);
    }
}

void proxr_send_command(bop_job *job, proxr_request request, const char *meaning)
{
    proxr_session *session = &proxr_board_of(job->device)->session;
    proxr_work *work = proxr_work_of(job);

    /* Raw, a late acknowledgement that runs into the reading spoils both. */
    const bool may_read_back =
        work->checks_result && (session->framed || !session->has_acknowledged);
    const bool is_doubted = session->unacknowledged > 0 || may_read_back;

    session->unacknowledged++;
    work->command = (proxr_pending_command){
        .phase = is_doubted ? PROXR_PHASE_WAIT : PROXR_PHASE_SETTLED,
        .on_answer = request.on_answer,
        .timeout_ms = request.timeout_ms,
    };

    request.reply = PROXR_REPLY_ACKNOWLEDGEMENT;
    request.on_answer = acknowledged;
    request.flags |= is_doubted ? BOP_REQUEST_NO_REPLY | BOP_REQUEST_HOLD_LINK : 0U;
    proxr_transmit(job, request, meaning);
}

static void wait_for_acknowledgement(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);
    proxr_pending_command *command = &proxr_work_of(job)->command;
    const bool is_likely = board->session.has_acknowledged && board->session.unacknowledged == 1;
    const uint32_t wait_ms =
        (is_likely ? PATIENT_WAIT_MS : WAIT_MS) + WAIT_ROUND_TRIPS * board->round_trip_ms;

    command->phase = PROXR_PHASE_READ;
    proxr_transmit(
        job,
        (proxr_request){.reply = PROXR_REPLY_ACKNOWLEDGEMENT,
                        .flags = BOP_REQUEST_MAY_BE_IGNORED | BOP_REQUEST_HOLD_LINK,
                        .timeout_ms = command->timeout_ms > 0 ? command->timeout_ms : wait_ms,
                        .on_answer = acknowledged},
        "");
}

static uint32_t bank_of(const bop_job *job)
{
    const uint32_t bank = proxr_work_of(job)->bank;

    return bank != PROXR_EVERY_BANK ? bank : 1;
}

static void bank_read(bop_job *job, bop_bytes payload)
{
    const proxr_session *session = &proxr_board_of(job->device)->session;
    proxr_work *work = proxr_work_of(job);

    if (work->command.phase == PROXR_PHASE_READ && !work->command.was_acknowledged &&
        proxr_is_mode(payload.data[0])) {
        work->command.phase = PROXR_PHASE_DRAIN;
        return;
    }

    if (session->unacknowledged >= SILENT_COMMANDS) {
        proxr_note_reading_back(job->device, true);
    }

    /* With manual refresh, what the command has changed is only in the board's memory. */
    proxr_note_switching(job->device);
    proxr_publish_relays(job->device, bank_of(job) - 1, payload);

    work->command.was_read_back = true;
    work->is_unconfirmed |= !work->command.was_acknowledged;
    conclude(job, payload);
}

static void read_bank(bop_job *job)
{
    char meaning[BOP_MAX_MESSAGE];

    (void)snprintf(meaning, sizeof meaning, "read bank %u back", bank_of(job));
    proxr_transmit(job,
                   (proxr_request){.command = PROXR_COMMAND(PROXR_READ_BANK, bank_of(job)),
                                   .reply = PROXR_REPLY_DATA,
                                   .length = 1,
                                   .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK,
                                   .on_answer = bank_read},
                   meaning);
}

static void drained(bop_job *job, bop_bytes payload)
{
    (void)payload;
    note_acknowledgement(job);
}

/* A bank can read 85, as a late acknowledgement does. After one of those the real reading is still
 * to come, and must not be taken for the reply to another request. */
static void drain(bop_job *job)
{
    proxr_work_of(job)->command.phase = PROXR_PHASE_READ_AGAIN;
    proxr_transmit(job,
                   (proxr_request){.reply = PROXR_REPLY_DATA,
                                   .length = 1,
                                   .flags = BOP_REQUEST_HOLD_LINK,
                                   .trial = true,
                                   .on_answer = drained},
                   "");
}

bool proxr_follow_up_command(bop_job *job)
{
    static bop_step *const steps[] = {
        [PROXR_PHASE_WAIT] = wait_for_acknowledgement,
        [PROXR_PHASE_READ] = read_bank,
        [PROXR_PHASE_DRAIN] = drain,
        [PROXR_PHASE_READ_AGAIN] = read_bank,
    };
    const enum proxr_phase phase = proxr_work_of(job)->command.phase;

    if (phase == PROXR_PHASE_SETTLED) {
        return false;
    }

    steps[phase](job);
    return true;
}
