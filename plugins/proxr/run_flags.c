#include "run_flags.h"

#include "timers.h"
#include "watchdog.h"

static void change_state(bop_device *device, uint32_t number, enum proxr_timer_state state)
{
    proxr_timer timer = proxr_board_of(device)->timers[number];

    if (timer.kind != PROXR_KIND_WATCHDOG) {
        timer.seconds = proxr_remaining_seconds(device, number);
        timer.measured = false;
    }

    timer.state = state;
    proxr_note_timer(device, number, timer);

    if (timer.kind == PROXR_KIND_WATCHDOG && state == PROXR_TIMER_RUNNING) {
        proxr_feed_watchdog(device, number);
    }
}

static void flags_set(bop_job *job, bop_bytes payload)
{
    const proxr_board *board = proxr_board_of(job->device);
    const uint32_t running = proxr_work_of(job)->asked;
    const uint32_t changed = running ^ proxr_timers_in(board, PROXR_TIMER_RUNNING);

    (void)payload;
    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        if (proxr_has_bit(changed, number) && board->timers[number].state != PROXR_TIMER_FREE) {
            change_state(job->device, number,
                         proxr_has_bit(running, number) ? PROXR_TIMER_RUNNING : PROXR_TIMER_HALTED);
        }
    }
}

enum proxr_turn proxr_set_run_flags(bop_job *job, uint32_t running, uint32_t flags)
{
    proxr_work_of(job)->asked = running;
    proxr_ask(job,
              (proxr_request){
                  .command = proxr_run_command(running), .flags = flags, .on_answer = flags_set},
              "run the timers of mask 0x%04X, halt the rest", running);
    return PROXR_ADVANCE;
}

enum proxr_turn proxr_halt_timers(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);
    const uint32_t running =
        proxr_timers_in(board, PROXR_TIMER_RUNNING) | proxr_unknown_timers(board);

    return proxr_set_run_flags(job, running & ~proxr_work_of(job)->timers,
                               BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK);
}

static void cleared(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_note_timer(job->device, proxr_work_of(job)->asked,
                     (proxr_timer){.state = PROXR_TIMER_FREE});
}

enum proxr_turn proxr_clear_timers(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);

    if (work->timers == 0) {
        return PROXR_PASS;
    }

    work->asked = (uint32_t)__builtin_ctz(work->timers);
    work->timers &= work->timers - 1;
    proxr_ask(
        job,
        (proxr_request){.command = proxr_clear_command(proxr_board_of(job->device), work->asked),
                        .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK,
                        .on_answer = cleared},
        "clear timer %u", work->asked + 1);
    return PROXR_STAY;
}
