/* Actions that list, halt, resume and cancel timers. */
#include "actions.h"

#include "../relays.h"
#include "../run_flags.h"
#include "../timers.h"

enum {
    SETTLE_STEP_MS = 500,
    SETTLE_STEPS = 4 * PROXR_SETTLE_MS / SETTLE_STEP_MS,
};

/* --- Listing --- */

static enum proxr_turn give_timers(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        const proxr_timer *timer = &board->timers[number];

        if (timer->state != PROXR_TIMER_FREE) {
            const uint32_t seconds = proxr_remaining_seconds(job->device, number);

            bop_result_number(job, "timer", number + 1);
            bop_result_number(job, "relay", timer->relay + 1);
            bop_result_number(job, "remaining", seconds);
            bop_result_number(job, "kind", timer->kind);
            bop_result_number(job, "state", timer->state - PROXR_TIMER_UNSURE);
        }
    }
    return PROXR_PASS;
}

void proxr_do_timers(bop_job *job)
{
    static proxr_stage *const stages[] = {proxr_survey_timers, give_timers};

    proxr_run(job, stages, BOP_COUNT(stages));
}

/* --- The run flags --- */

/* Waits until polls have told which of the timers that were found are running. */
static enum proxr_turn settle(bop_job *job)
{
    if (proxr_timers_in(proxr_board_of(job->device), PROXR_TIMER_UNSURE) == 0) {
        return PROXR_PASS;
    }

    if (proxr_work_of(job)->cursor++ < SETTLE_STEPS) {
        bop_sleep(job, SETTLE_STEP_MS);
    } else {
        bop_refuse(job, "the board has not told which timers run; see \"timers\", and try again");
    }
    return PROXR_STAY;
}

static enum proxr_turn resume(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);
    const uint32_t running =
        proxr_timers_in(board, PROXR_TIMER_RUNNING) | proxr_unknown_timers(board);

    return proxr_set_run_flags(job, running | proxr_work_of(job)->timers, 0);
}

/* The job is about the timers in its list, or with no list, about those of `otherwise`. */
static enum proxr_turn take_listed(bop_job *job, uint32_t otherwise)
{
    const proxr_board *board = proxr_board_of(job->device);
    const bop_value *list = &job->arguments[0];
    proxr_work *work = proxr_work_of(job);

    work->timers = list->given != 0 ? 0 : otherwise;
    for (uint32_t i = 0; i < list->length; i++) {
        const uint32_t number = list->numbers[i] - 1;

        if (board->timers[number].state == PROXR_TIMER_FREE) {
            bop_refuse(job, "timer %u is not in use; \"timers\" lists those that are", number + 1);
            return PROXR_STAY;
        }
        work->timers |= 1U << number;
    }
    return PROXR_PASS;
}

static enum proxr_turn take_timers_to_halt(bop_job *job)
{
    return take_listed(job, ~proxr_timers_of(proxr_board_of(job->device), PROXR_KIND_WATCHDOG));
}

void proxr_do_halt_timers(bop_job *job)
{
    static proxr_stage *const stages[] = {settle, take_timers_to_halt, proxr_halt_timers};

    proxr_run(job, stages, BOP_COUNT(stages));
}

/* One that was found halted could be anything, even a reset: it starts only when named. */
static enum proxr_turn take_timers_to_resume(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);

    return take_listed(job, proxr_timers_in(board, PROXR_TIMER_HALTED) &
                                ~proxr_timers_of(board, PROXR_KIND_FOUND));
}

static enum proxr_turn note_switching(bop_job *job)
{
    proxr_switched(job, bop_bytes_of(NULL, 0));
    return PROXR_PASS;
}

void proxr_do_resume_timers(bop_job *job)
{
    static proxr_stage *const stages[] = {settle, take_timers_to_resume, resume, note_switching,
                                          proxr_read_relays};

    proxr_run(job, stages, BOP_COUNT(stages));
}

/* --- Cancelling --- */

static bool names_relay(const bop_job *job, uint32_t relay)
{
    for (uint32_t i = 0; i < job->change_count; i++) {
        if (job->changes[i].index == relay) {
            return true;
        }
    }
    return false;
}

static enum proxr_turn take_timers_to_cancel(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);
    const bool watchdogs = job->tag == PROXR_CANCEL_WATCHDOGS;
    proxr_work *work = proxr_work_of(job);

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        const proxr_timer *timer = &board->timers[number];
        const bool meant =
            timer->kind == PROXR_KIND_FOUND || (timer->kind == PROXR_KIND_WATCHDOG) == watchdogs;

        if (timer->state != PROXR_TIMER_FREE && meant && names_relay(job, timer->relay)) {
            work->timers |= 1U << number;
        }
    }

    if (work->timers == 0) {
        bop_refuse(job, "no %s is set there; \"timers\" lists those that are",
                   watchdogs ? "watchdog" : "timer");
        return PROXR_STAY;
    }
    return PROXR_PASS;
}

void proxr_do_cancel_timers(bop_job *job)
{
    static proxr_stage *const stages[] = {settle, take_timers_to_cancel, proxr_halt_timers,
                                          proxr_clear_timers};

    proxr_run(job, stages, BOP_COUNT(stages));
}
