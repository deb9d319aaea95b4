#include "session.h"

enum {
    SELECT_PAUSE_MS = 30, /* long enough to end a raw command */
    RESELECT_MS = 900,    /* so that a selection made for this very poll is not repeated */
    PROVING_ANSWERS = 2,  /* one may be an old byte from a network module */
};

static void ask_test(bop_job *job, proxr_request request)
{
    request.command = PROXR_COMMAND(PROXR_TEST);
    proxr_ask(job, request, "test the link");
}

enum proxr_turn proxr_test_link(bop_job *job)
{
    ask_test(job, (proxr_request){.flags = BOP_REQUEST_REPEATABLE});
    return PROXR_ADVANCE;
}

void proxr_probe(bop_job *job)
{
    static proxr_stage *const stages[] = {proxr_test_link};

    proxr_run(job, stages, BOP_COUNT(stages));
}

static void refresh_read(bop_job *job, bop_bytes payload)
{
    const proxr_board *board = proxr_board_of(job->device);
    const bool manual = payload.data[0] == 0;

    /* What was done since someone else turned refreshing off is not known. */
    proxr_note_refresh(job->device, manual, manual && (board->held || !board->manual_refresh));
}

void proxr_ask_refresh(bop_job *job)
{
    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_READ_AUTO_REFRESH),
                              .reply = PROXR_REPLY_FLAG,
                              .trial = true,
                              .on_answer = refresh_read},
              "is refreshing automatic?");
}

/* --- The greeting --- */

static void raw_test_answered(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_work_of(job)->heard = true;
}

static enum proxr_turn test_first(bop_job *job)
{
    proxr_board *board = proxr_board_of(job->device);
    const enum proxr_framing framing = board->settings.framing;

    board->session = (proxr_session){
        .framed = framing == PROXR_FRAMING_API,
        .settled = framing != PROXR_FRAMING_AUTO,
    };

    if (board->session.settled) {
        return proxr_test_link(job);
    }

    ask_test(job, (proxr_request){.flags = BOP_REQUEST_MAY_BE_IGNORED | BOP_REQUEST_HOLD_LINK,
                                  .on_answer = raw_test_answered});
    return PROXR_ADVANCE;
}

/* A board with no framing finds the test inside the frame and answers it raw. That is skipped
 * rather than trusted, since it may as well be the late reply to the first test. */
static enum proxr_turn test_framing(bop_job *job)
{
    proxr_session *session = &proxr_board_of(job->device)->session;
    proxr_work *work = proxr_work_of(job);

    if (session->settled) {
        return PROXR_PASS;
    }

    if (work->cursor++ > 0) {
        session->framed = !work->ignored;
        session->frameless = work->ignored;
        session->settled = true;
        return PROXR_PASS;
    }

    session->framed = true;
    ask_test(job, (proxr_request){.flags = BOP_REQUEST_HOLD_LINK, .trial = work->heard});
    return PROXR_STAY;
}

void proxr_greet(bop_job *job)
{
    static proxr_stage *const stages[] = {test_first, test_framing};

    proxr_run(job, stages, BOP_COUNT(stages));
}

/* --- E3C --- */

static bool answers_select(const proxr_board *board)
{
    return board->select_answers == PROVING_ANSWERS;
}

static void selection_answered(bop_job *job, bop_bytes payload)
{
    proxr_board *board = proxr_board_of(job->device);

    (void)payload;
    board->select_awaited = false;
    if (!answers_select(board)) {
        board->select_answers++;
    }
}

/* Only some boards answer. An answer that came after we had gone on would be taken for the next
 * request's, so the wait is cut short only once this board is known to give none. From one that
 * does answer, silence may mean that the board selected before is still the one that listens. So
 * even one answer makes silence end the job; but it takes two before that holds for good. */
static enum proxr_turn select_board(bop_job *job)
{
    proxr_board *board = proxr_board_of(job->device);

    if (board->select_awaited && !answers_select(board)) {
        board->select_answers = 0;
    }

    const bool silent = board->was_selected && board->select_answers == 0;

    board->select_awaited = true;
    board->selected_ms = bop_now_ms(job->device);
    if (!board->session.settled) {
        board->session.framed = board->settings.framing == PROXR_FRAMING_API;
    }

    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_SELECT_BOARD, board->settings.e3c),
                              .flags = board->select_answers > 0 ? BOP_REQUEST_REPEATABLE
                                                                 : BOP_REQUEST_MAY_BE_IGNORED,
                              .timeout_ms = silent ? SELECT_PAUSE_MS : 0,
                              .on_answer = selection_answered},
              "select board %u", board->settings.e3c);
    return PROXR_ADVANCE;
}

enum proxr_turn proxr_select_again(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);

    if (!board->settings.has_e3c || bop_now_ms(job->device) - board->selected_ms < RESELECT_MS) {
        return PROXR_PASS;
    }
    return select_board(job);
}

static enum proxr_turn note_selected(bop_job *job)
{
    proxr_board_of(job->device)->was_selected = true;
    return PROXR_PASS;
}

void proxr_select(bop_job *job)
{
    static proxr_stage *const stages[] = {select_board, proxr_test_link, note_selected};

    proxr_run(job, stages, proxr_board_of(job->device)->settings.has_e3c ? BOP_COUNT(stages) : 0);
}
