#include "takeover.h"

#include "timers.h"

enum {
    FLASHING_CHANGES = 3 /* between two writes, after which a relay may be flashing */
};

/* Whether the relay is one of `mask` in the job's bank. */
static bool includes(const proxr_work *work, uint32_t mask, uint32_t relay)
{
    return (work->bank == PROXR_EVERY_BANK || work->bank == relay / PROXR_BANK_SIZE + 1) &&
           proxr_has_bit(mask, relay % PROXR_BANK_SIZE);
}

void proxr_watch_for_flashers(proxr_board *board, uint32_t first_bank, bop_bytes banks)
{
    const uint32_t first = first_bank * PROXR_BANK_SIZE;

    for (uint32_t i = 0; i < banks.length * PROXR_BANK_SIZE && first + i < PROXR_FLASHERS; i++) {
        const uint32_t relay = first + i;

        if (proxr_has_bit(banks.data[i / PROXR_BANK_SIZE], i % PROXR_BANK_SIZE) !=
            proxr_has_bit(board->last_readings, relay)) {
            board->last_readings ^= 1U << relay;
            board->changes[relay]++;
        }
    }
}

static void flasher_stopped(bop_job *job, bop_bytes payload)
{
    (void)payload;
    proxr_board_of(job->device)->changes[proxr_work_of(job)->asked] = 0;
    proxr_note_flasher(job->device, proxr_work_of(job)->asked, false);
}

enum proxr_turn proxr_stop_flashers(bop_job *job)
{
    proxr_board *board = proxr_board_of(job->device);
    proxr_work *work = proxr_work_of(job);

    if (work->ignored) {
        flasher_stopped(job, (bop_bytes){0});
    }

    for (uint32_t relay = 0; relay < PROXR_FLASHERS; relay++) {
        const bool is_ours = proxr_has_bit(board->flashing, relay);

        if (!includes(work, work->mask, relay)) {
            continue;
        }
        if (is_ours || board->changes[relay] >= FLASHING_CHANGES) {
            work->asked = relay;
            proxr_ask(job,
                      (proxr_request){.command = PROXR_COMMAND(PROXR_FLASHER, relay + 1, 0),
                                      .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK,
                                      .trial = !is_ours, /* the board may have no flashers */
                                      .on_answer = flasher_stopped},
                      "flasher %u off", relay + 1);
            return PROXR_STAY;
        }
        board->changes[relay] = 0;
    }
    return PROXR_PASS;
}

static uint32_t postponed_timers(const proxr_board *board)
{
    uint32_t timers = 0;

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        timers |= (uint32_t)board->timers[number].is_postponed << number;
    }
    return timers;
}

/* A mask of the timers that may switch off a relay which the job switches on. One that was found
 * on connecting may be the pulse of an earlier run. */
static uint32_t opposed_timers(const bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);
    const proxr_work *work = proxr_work_of(job);
    uint32_t timers = 0;

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        timers |= (uint32_t)includes(work, work->pattern, board->timers[number].relay) << number;
    }

    return timers & ~proxr_timers_in(board, PROXR_TIMER_HALTED) & ~postponed_timers(board) &
           (proxr_timers_of(board, PROXR_KIND_DURATION) | proxr_timers_of(board, PROXR_KIND_FOUND));
}

/* Halting one timer sets the run flags of all 16, and a button on the board can start any. */
enum proxr_turn proxr_reread_timers(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);

    if (work->cursor == PROXR_TIMERS || !proxr_board_of(job->device)->session.reads_timers ||
        opposed_timers(job) == 0) {
        return PROXR_PASS;
    }

    proxr_ask_timer(job, work->cursor++, BOP_REQUEST_HOLD_LINK);
    return PROXR_STAY;
}

/* A mask of the timers that belong to those relays on a board that ignores timer queries. */
static uint32_t own_timers(const bop_job *job)
{
    const proxr_work *work = proxr_work_of(job);
    uint32_t timers = 0;

    for (uint32_t relay = 0; relay < PROXR_TIMERS; relay++) {
        timers |= (uint32_t)includes(work, work->pattern, relay) << relay;
    }
    return timers;
}

static void diverted(bop_job *job, bop_bytes payload)
{
    const uint32_t number = proxr_work_of(job)->asked;

    (void)payload;
    proxr_board_of(job->device)->known_timers |= 1U << number;
    proxr_note_timer(job->device, number, (proxr_timer){.state = PROXR_TIMER_FREE});
}

/* Where the others cannot be read, no timer can be halted. So it is given the last relay that
 * timers reach, which such a small board lacks. A larger one gets the longest time instead. */
static enum proxr_turn divert(bop_job *job, uint32_t number)
{
    const proxr_board *board = proxr_board_of(job->device);
    const bool is_known = proxr_has_bit(board->known_timers, number);
    const uint32_t relay = is_known ? board->timers[number].relay : number;
    const proxr_command command =
        board->settings.relays < PROXR_TIMED_RELAYS
            ? proxr_timer_command(PROXR_PREPARE_DURATION, number, 0, PROXR_TIMED_RELAYS - 1)
            : proxr_timer_command(PROXR_PREPARE_DURATION, number, PROXR_MAX_SECONDS, relay);

    proxr_work_of(job)->asked = number;
    proxr_ask(job,
              (proxr_request){.command = command,
                              .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK,
                              .trial = !is_known, /* the board may have no timers at all */
                              .on_answer = diverted},
              "timer %u: no longer switch relay %u off", number + 1, relay + 1);
    return PROXR_STAY;
}

static void postponed(bop_job *job, bop_bytes payload)
{
    const uint32_t number = proxr_work_of(job)->asked;
    const proxr_timer halted = {.state = PROXR_TIMER_HALTED,
                                .relay = proxr_board_of(job->device)->timers[number].relay,
                                .seconds = PROXR_MAX_SECONDS,
                                .is_postponed = true};

    proxr_switched(job, payload);
    proxr_note_timer(job->device, number, halted);
}

/* The manual does not say whether preparing a running timer halts it or starts it again. With the
 * longest time, the relay stays on either way, and no other timer is touched. */
static enum proxr_turn postpone(bop_job *job, uint32_t number)
{
    const uint32_t relay = proxr_board_of(job->device)->timers[number].relay;

    proxr_work_of(job)->asked = number;
    proxr_ask(job,
              (proxr_request){.command = proxr_timer_command(PROXR_PREPARE_DURATION, number,
                                                             PROXR_MAX_SECONDS, relay),
                              .flags = BOP_REQUEST_REPEATABLE | BOP_REQUEST_HOLD_LINK,
                              .on_answer = postponed},
              "timer %u: no longer switch relay %u off", number + 1, relay + 1);
    return PROXR_STAY;
}

enum proxr_turn proxr_stop_timers(bop_job *job)
{
    if (proxr_work_of(job)->ignored) {
        diverted(job, (bop_bytes){0});
    }

    const proxr_board *board = proxr_board_of(job->device);
    const uint32_t opposed = opposed_timers(job) | (own_timers(job) & proxr_unknown_timers(board));

    if (opposed == 0) {
        return PROXR_PASS;
    }

    if (!board->session.reads_timers) {
        return divert(job, (uint32_t)__builtin_ctz(opposed));
    }
    if ((proxr_timers_in(board, PROXR_TIMER_UNSURE) & ~opposed) != 0) {
        return postpone(job, (uint32_t)__builtin_ctz(opposed));
    }

    proxr_work_of(job)->timers = opposed;
    proxr_work_of(job)->switched = true;
    return proxr_halt_timers(job);
}

enum proxr_turn proxr_halt_postponed_timers(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);
    const uint32_t timers = postponed_timers(board);

    if (timers == 0 || (proxr_timers_in(board, PROXR_TIMER_UNSURE) & ~timers) != 0) {
        return PROXR_PASS;
    }

    proxr_work_of(job)->timers = timers;
    return proxr_halt_timers(job);
}
