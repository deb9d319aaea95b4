/* Actions on the board's condition, its flashers, and the calibration of its timers. */
#include "actions.h"

#include "../relays.h"
#include "../session.h"
#include "../timers.h"

enum {
    FLASH_RATE = 0, /* in place of a flasher's number */
    CALIBRATION_LENGTH = 2,
};

static enum proxr_turn read_refresh(bop_job *job)
{
    if (proxr_board_of(job->device)->mode == PROXR_MODE_LOCKDOWN) {
        return PROXR_PASS;
    }

    proxr_ask_refresh(job);
    return PROXR_ADVANCE;
}

static enum proxr_turn give_status(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);

    bop_result_number(job, "mode", board->mode - PROXR_MODE_RUN);
    bop_result_number(job, "framing", board->session.framed);

    if (board->mode != PROXR_MODE_LOCKDOWN && job->unanswered == 0) {
        bop_result_number(job, "auto-refresh", !board->manual_refresh);
    }
    return PROXR_PASS;
}

void proxr_do_status(bop_job *job)
{
    static proxr_stage *const stages[] = {proxr_test_link, read_refresh, give_status};

    proxr_run(job, stages, BOP_COUNT(stages));
}

/* --- Flashers --- */

static enum proxr_turn check_flashers(bop_job *job)
{
    if (job->changes[job->change_count - 1].index >= PROXR_FLASHERS) {
        bop_refuse(job, "only relays 1 to 16 have flashers");
        return PROXR_STAY;
    }
    return PROXR_PASS;
}

static void flasher_set(bop_job *job, bop_bytes payload)
{
    proxr_switched(job, payload);
    proxr_note_flasher(job->device, proxr_work_of(job)->asked, proxr_argument(job, 0) != 0);
}

static enum proxr_turn set_flashers(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);
    const uint32_t on = proxr_argument(job, 0);

    if (work->cursor == job->change_count) {
        proxr_poll_soon(job->device);
        return PROXR_PASS;
    }

    work->asked = job->changes[work->cursor++].index;
    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_FLASHER, work->asked + 1, on),
                              .flags = BOP_REQUEST_REPEATABLE,
                              .on_answer = flasher_set},
              "flasher %u %s", work->asked + 1, on != 0 ? "on" : "off");
    return PROXR_STAY;
}

void proxr_do_flash(bop_job *job)
{
    static proxr_stage *const stages[] = {check_flashers, set_flashers};

    proxr_run(job, stages, BOP_COUNT(stages));
}

static void setting_made(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_finish(job);
}

static proxr_request setting_request(proxr_command command)
{
    return (proxr_request){
        .command = command, .flags = BOP_REQUEST_REPEATABLE, .on_answer = setting_made};
}

void proxr_do_flash_rate(bop_job *job)
{
    const uint32_t rate = proxr_argument(job, 0);

    proxr_ask(job, setting_request(PROXR_COMMAND(PROXR_FLASHER, FLASH_RATE, rate)), "flash rate %u",
              rate);
}

/* --- Calibration --- */

static void calibration_read(bop_job *job, bop_bytes payload)
{
    bop_reader reader = bop_reader_of(payload);

    bop_result_number(job, "calibration", bop_read_u16_le(&reader));
    bop_finish(job, BOP_CONFIRMED);
}

void proxr_do_calibration(bop_job *job)
{
    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_TIMER, PROXR_READ_CALIBRATION),
                              .reply = PROXR_REPLY_DATA,
                              .length = CALIBRATION_LENGTH,
                              .flags = BOP_REQUEST_REPEATABLE,
                              .on_answer = calibration_read},
              "read the timers' calibration");
}

void proxr_do_calibrate(bop_job *job)
{
    const uint32_t value = proxr_argument(job, 0);

    proxr_ask(job, setting_request(PROXR_COMMAND(PROXR_TIMER, PROXR_CALIBRATE, value, value >> 8)),
              "calibrate the timers to %u", value);
}

static void markers_set(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_board_of(job->device)->markers = proxr_argument(job, 0) != 0;
    proxr_finish(job);
}

void proxr_do_markers(bop_job *job)
{
    const bool on = proxr_argument(job, 0) != 0;

    /* They are looked out for from now, in case the reply is lost. */
    proxr_board_of(job->device)->markers = true;
    proxr_ask(job,
              (proxr_request){
                  .command = PROXR_COMMAND(PROXR_TIMER, on ? PROXR_MARKERS_ON : PROXR_MARKERS_OFF),
                  .flags = BOP_REQUEST_REPEATABLE,
                  .on_answer = markers_set},
              "calibration markers %s", on ? "on" : "off");
}
