/* Actions that give each named relay a timer: started, prepared, or fed as a watchdog. */
#include "actions.h"

#include "../timers.h"

static const struct use {
    enum proxr_timer_opcode opcode;
    enum proxr_timer_kind kind;
    enum proxr_timer_state state;
    bool may_name_timer;
    const char *meaning;
} uses[] = {
    [PROXR_USE_PULSE] = {PROXR_START_DURATION, PROXR_KIND_DURATION, PROXR_TIMER_RUNNING, false,
                         "on for"},
    [PROXR_USE_TIMER] = {PROXR_START_DURATION, PROXR_KIND_DURATION, PROXR_TIMER_RUNNING, true,
                         "on for"},
    [PROXR_USE_PULSE_AFTER] = {PROXR_START_PULSE, PROXR_KIND_PULSE, PROXR_TIMER_RUNNING, true,
                               "to pulse after"},
    [PROXR_USE_PREPARE_TIMER] = {PROXR_PREPARE_DURATION, PROXR_KIND_DURATION, PROXR_TIMER_HALTED,
                                 true, "ready to be on for"},
    [PROXR_USE_PREPARE_PULSE] = {PROXR_PREPARE_PULSE, PROXR_KIND_PULSE, PROXR_TIMER_HALTED, true,
                                 "ready to pulse after"},
    [PROXR_USE_WATCHDOG] = {PROXR_START_PULSE, PROXR_KIND_WATCHDOG, PROXR_TIMER_RUNNING, false,
                            "to pulse unless fed within"},
};

static uint32_t named_timer(const bop_job *job)
{
    const bool named = uses[job->tag].may_name_timer && job->arguments[1].given != 0;

    return named ? proxr_argument(job, 1) - 1 : PROXR_NO_TIMER;
}

/* The timer for the relay, outside the mask `taken`. Preparing one that counts would leave its
 * relay on, or start it at once: the manual does not say which. */
static uint32_t choose(const bop_job *job, uint32_t relay, uint32_t taken)
{
    const proxr_board *board = proxr_board_of(job->device);
    const struct use *use = &uses[job->tag];
    const uint32_t named = named_timer(job);

    if (use->state == PROXR_TIMER_HALTED) {
        taken |= proxr_timers_in(board, PROXR_TIMER_RUNNING) |
                 proxr_timers_in(board, PROXR_TIMER_UNSURE);
    }

    if (named == PROXR_NO_TIMER) {
        return proxr_pick_timer(board, relay, use->kind, taken);
    }

    const bool fits = proxr_timer_fits(&board->timers[named], relay, use->kind) &&
                      proxr_timer_suits(board, named, relay, use->kind);
    return fits && !proxr_has_bit(taken, named) ? named : PROXR_NO_TIMER;
}

static bool has_enough_timers(const bop_job *job)
{
    uint32_t taken = 0;

    for (uint32_t i = 0; i < job->change_count; i++) {
        const uint32_t number = choose(job, job->changes[i].index, taken);

        if (number == PROXR_NO_TIMER) {
            return false;
        }
        taken |= 1U << number;
    }
    return true;
}

static void refuse_for_want_of_timer(bop_job *job)
{
    const uint32_t named = named_timer(job);

    if (job->tag == PROXR_USE_PULSE && !proxr_work_of(job)->switched) {
        bop_finish(job, BOP_DECLINED);
    } else if (!proxr_board_of(job->device)->session.reads_timers) {
        proxr_fail(job, "this board does not report its timers, so each of relays 1 to 16 has only "
                        "the timer of its own number, for one use at a time; use \"pulse\"");
    } else if (named == PROXR_NO_TIMER) {
        proxr_fail(job, "too few of the board's 16 timers are free; see \"timers\", and free one "
                        "with \"cancel-timer\"");
    } else {
        bop_refuse(job, "timer %u is in use on relay %u; leave the number out to get a free one",
                   named + 1, proxr_board_of(job->device)->timers[named].relay + 1);
    }
}

static bool can_check(const bop_job *job)
{
    return proxr_board_of(job->device)->session.reads_timers && job->tag != PROXR_USE_WATCHDOG;
}

static enum proxr_turn check(bop_job *job)
{
    const bool whole = job->arguments[0].number == proxr_argument(job, 0);
    const bool reachable = job->changes[job->change_count - 1].index < PROXR_TIMED_RELAYS;

    /* A timer that cannot be read is lost at a restart, and cannot be safely cancelled. */
    const bool is_blind_pulse =
        job->tag == PROXR_USE_PULSE && !proxr_board_of(job->device)->session.reads_timers;

    if (whole && reachable && !is_blind_pulse && has_enough_timers(job)) {
        proxr_work_of(job)->checks_result = can_check(job);
        return PROXR_PASS;
    }

    if (job->tag == PROXR_USE_PULSE) {
        bop_finish(job, BOP_DECLINED);
    } else if (!whole) {
        bop_refuse(job, "the board counts whole seconds; for a fraction, use \"pulse\"");
    } else if (!reachable) {
        bop_refuse(job, "timers reach relays 1 to 256 only; for the others, use \"pulse\"");
    } else if (named_timer(job) != PROXR_NO_TIMER && job->change_count > 1) {
        bop_refuse(job, "a timer serves one relay; name one relay, or leave the number out");
    } else {
        refuse_for_want_of_timer(job);
    }
    return PROXR_STAY;
}

static proxr_timer planned_timer(const bop_job *job)
{
    return (proxr_timer){.state = uses[job->tag].state,
                         .kind = uses[job->tag].kind,
                         .relay = job->changes[proxr_work_of(job)->cursor].index,
                         .seconds = proxr_argument(job, 0)};
}

static void timer_set(bop_job *job, bop_bytes payload)
{
    proxr_work *work = proxr_work_of(job);
    proxr_timer timer = planned_timer(job);

    if (uses[job->tag].opcode == PROXR_START_DURATION) {
        proxr_switched(job, payload);
    }
    if (uses[job->tag].opcode == PROXR_START_DURATION && !work->command.was_read_back) {
        proxr_publish_relay(job->device, timer.relay, true);
    }

    timer.measured = timer.kind == PROXR_KIND_WATCHDOG;
    proxr_note_timer(job->device, work->asked, timer);
    bop_result_number(job, "relay", timer.relay + 1);
    bop_result_number(job, "timer", work->asked + 1);
    work->cursor++;
}

static void set_timer(bop_job *job, uint32_t number)
{
    const proxr_board *board = proxr_board_of(job->device);
    const struct use *use = &uses[job->tag];
    proxr_timer timer = planned_timer(job);

    /* The board may obey although its reply is lost. Then a timer is found by reading it, and a
     * watchdog must be fed all the same. */
    if (board->mode != PROXR_MODE_LOCKDOWN) {
        if (board->session.reads_timers && timer.kind != PROXR_KIND_WATCHDOG) {
            timer.state = PROXR_TIMER_UNSURE;
        }
        proxr_note_timer(job->device, number, timer);
    }

    proxr_work_of(job)->asked = number;
    proxr_work_of(job)->bank = timer.relay / PROXR_BANK_SIZE + 1;
    proxr_ask(job,
              (proxr_request){
                  .command = proxr_timer_command(use->opcode, number, timer.seconds, timer.relay),
                  .on_answer = timer_set},
              "timer %u: relay %u %s %u s", number + 1, timer.relay + 1, use->meaning,
              timer.seconds);
}

/* Reads back the timer that was just set with no acknowledgement. True when that used the turn. */
static bool check_timer(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);
    const proxr_timer *timer = &proxr_board_of(job->device)->timers[work->asked];

    work->verified = !work->verified;
    if (work->verified) {
        proxr_ask_timer(job, work->asked, BOP_REQUEST_HOLD_LINK);
        return true;
    }

    if (timer->state == PROXR_TIMER_FREE) {
        bop_finish_uncertain(job, "the board did not acknowledge it, and timer %u reads as empty",
                             work->asked + 1);
        return true;
    }

    work->is_unconfirmed = false;
    return false;
}

/* A timer is read just before it is used: taking one that still runs would leave its relay on for
 * good. The cursor is the next of the job's relays. */
static enum proxr_turn set_timers(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);

    if (work->is_unconfirmed && work->checks_result && check_timer(job)) {
        return PROXR_STAY;
    }
    if (work->cursor == job->change_count) {
        return PROXR_PASS;
    }

    const uint32_t number = choose(job, job->changes[work->cursor].index, 0);
    const bool verified = work->verified && work->asked == number;

    if (number == PROXR_NO_TIMER) {
        refuse_for_want_of_timer(job);
    } else if (verified || !proxr_board_of(job->device)->session.reads_timers) {
        work->verified = false;
        set_timer(job, number);
    } else {
        work->verified = true;
        proxr_ask_timer(job, number, BOP_REQUEST_HOLD_LINK);
    }
    return PROXR_STAY;
}

void proxr_do_start_timer(bop_job *job)
{
    static proxr_stage *const stages[] = {check, set_timers};

    proxr_run(job, stages, BOP_COUNT(stages));
}
