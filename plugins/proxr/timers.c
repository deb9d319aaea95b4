#include "timers.h"

enum {
    MS_PER_SECOND = 1000,
    READING_LENGTH = 4,
    RECHECK_MS = 10000, /* boards drift by some percent, and may restart unseen */
    END_MARGIN_MS = 100,
    FEEDS_PER_PERIOD = 3,
    LONGEST_FEED_MS = 60000,
    BLIND_MARGIN_DIVISOR = 10, /* a timer that cannot be read gets a tenth more to end in */
};

static uint32_t remaining_ms(bop_device *device, uint32_t number)
{
    const proxr_timer *timer = &proxr_board_of(device)->timers[number];
    const uint32_t whole_ms = timer->seconds * MS_PER_SECOND;
    const uint64_t passed_ms = bop_now_ms(device) - timer->since_ms;

    if (timer->state != PROXR_TIMER_RUNNING) {
        return whole_ms;
    }
    return passed_ms < whole_ms ? whole_ms - (uint32_t)passed_ms : 0;
}

uint32_t proxr_remaining_seconds(bop_device *device, uint32_t number)
{
    return (remaining_ms(device, number) + MS_PER_SECOND - 1) / MS_PER_SECOND;
}

static const char *note_for(const proxr_timer *timer)
{
    if (timer->state == PROXR_TIMER_HALTED) {
        return timer->kind == PROXR_KIND_WATCHDOG ? "watchdog halted" : "timer halted";
    }

    if (timer->kind == PROXR_KIND_WATCHDOG) {
        return "watchdog";
    }

    if (timer->state == PROXR_TIMER_UNSURE && timer->kind == PROXR_KIND_FOUND) {
        return "timer";
    }
    return timer->kind == PROXR_KIND_PULSE ? "to pulse" : "";
}

/* A watchdog has no countdown, which would keep an idle screen ticking for ever. */
static void show_relay(bop_device *device, uint32_t relay)
{
    const proxr_board *board = proxr_board_of(device);
    const char *note = proxr_has_bit(board->flashing, relay) ? "flashing" : "";
    uint32_t soonest_ms = 0;

    if (relay >= board->settings.relays) {
        return;
    }

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        const proxr_timer *timer = &board->timers[number];
        const uint32_t left_ms = remaining_ms(device, number);

        if (timer->state == PROXR_TIMER_FREE || timer->relay != relay) {
            continue;
        }

        note = note[0] == '\0' ? note_for(timer) : note;
        if (timer->state == PROXR_TIMER_RUNNING && timer->kind != PROXR_KIND_WATCHDOG &&
            (soonest_ms == 0 || left_ms < soonest_ms)) {
            soonest_ms = left_ms;
        }
    }

    bop_note(device, PROXR_GROUP_RELAY, relay, note);
    bop_countdown(device, PROXR_GROUP_RELAY, relay, soonest_ms);
}

void proxr_note_flasher(bop_device *device, uint32_t relay, bool on)
{
    proxr_board *board = proxr_board_of(device);

    board->flashing &= ~(1U << relay);
    board->flashing |= (uint32_t)on << relay;
    show_relay(device, relay);
}

static uint32_t at_most(uint32_t value, uint32_t limit)
{
    return value < limit ? value : limit;
}

/* How long until the timer is next read or fed; 0 for never. */
static uint32_t delay_for(const proxr_board *board, const proxr_timer *timer)
{
    const uint32_t whole_ms = timer->seconds * MS_PER_SECOND;
    const bool running = timer->state == PROXR_TIMER_RUNNING;

    if (timer->state == PROXR_TIMER_FREE) {
        return 0;
    }

    if (timer->kind == PROXR_KIND_WATCHDOG) {
        return running ? at_most(whole_ms / FEEDS_PER_PERIOD, LONGEST_FEED_MS) : 0;
    }

    if (!board->session.reads_timers) {
        return running ? whole_ms + whole_ms / BLIND_MARGIN_DIVISOR + END_MARGIN_MS : 0;
    }

    if (timer->state == PROXR_TIMER_UNSURE) {
        return PROXR_SETTLE_MS;
    }
    return running ? at_most(whole_ms + END_MARGIN_MS, RECHECK_MS) : RECHECK_MS;
}

void proxr_note_timer(bop_device *device, uint32_t number, proxr_timer timer)
{
    proxr_board *board = proxr_board_of(device);
    const proxr_timer old = board->timers[number];

    timer.since_ms = bop_now_ms(device);
    timer.due = false;
    board->timers[number] = timer;
    board->known_timers |= (uint32_t)(timer.state != PROXR_TIMER_FREE) << number;
    bop_set_timer(device, number, delay_for(board, &timer));
    proxr_note_refresh(device, board->manual_refresh, board->held);

    if (old.state != PROXR_TIMER_FREE) {
        show_relay(device, old.relay);
    }
    if (timer.state != PROXR_TIMER_FREE) {
        show_relay(device, timer.relay);
    }
}

uint32_t proxr_timers_in(const proxr_board *board, enum proxr_timer_state state)
{
    uint32_t mask = 0;

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        mask |= (uint32_t)(board->timers[number].state == state) << number;
    }
    return mask;
}

uint32_t proxr_timers_of(const proxr_board *board, enum proxr_timer_kind kind)
{
    uint32_t mask = 0;

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        mask |= (uint32_t)(board->timers[number].kind == kind) << number;
    }
    return mask & ~proxr_timers_in(board, PROXR_TIMER_FREE);
}

bool proxr_timer_fits(const proxr_timer *timer, uint32_t relay, enum proxr_timer_kind kind)
{
    return timer->state == PROXR_TIMER_FREE ||
           (timer->relay == relay && (timer->kind == kind || timer->kind == PROXR_KIND_FOUND));
}

bool proxr_timer_suits(const proxr_board *board, uint32_t number, uint32_t relay,
                       enum proxr_timer_kind kind)
{
    if (board->session.reads_timers || number == relay) {
        return true;
    }
    return kind != PROXR_KIND_DURATION &&
           (number >= board->settings.relays || number == relay % PROXR_TIMERS);
}

/* Higher is better, and 0 will not do. The relay's own timer comes first, since of two timers on
 * one relay the earlier would switch it off. A timer's end also stops the flasher of its number,
 * which suits that flasher's relay and no other. */
static uint32_t merit(const proxr_board *board, uint32_t number, uint32_t relay,
                      enum proxr_timer_kind kind)
{
    const proxr_timer *timer = &board->timers[number];

    if (!proxr_timer_fits(timer, relay, kind) || !proxr_timer_suits(board, number, relay, kind)) {
        return 0;
    }

    if (timer->state != PROXR_TIMER_FREE) {
        return 4;
    }

    if (proxr_has_bit(board->flashing, number)) {
        return number == relay ? 3 : 0;
    }
    return !board->session.reads_timers && number == relay % PROXR_TIMERS ? 2 : 1;
}

uint32_t proxr_pick_timer(const proxr_board *board, uint32_t relay, enum proxr_timer_kind kind,
                          uint32_t taken)
{
    uint32_t best = PROXR_NO_TIMER;
    uint32_t best_merit = 0;

    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        const uint32_t its_merit = merit(board, number, relay, kind);

        if (its_merit > best_merit && !proxr_has_bit(taken, number)) {
            best = number;
            best_merit = its_merit;
        }
    }
    return best;
}

static void note_end(bop_device *device, uint32_t number)
{
    const proxr_board *board = proxr_board_of(device);
    const enum proxr_timer_state state = board->timers[number].state;

    if (state == PROXR_TIMER_RUNNING && proxr_has_bit(board->flashing, number)) {
        proxr_note_flasher(device, number, false);
    }
    proxr_note_timer(device, number, (proxr_timer){.state = PROXR_TIMER_FREE});
}

static void note_reading(bop_device *device, uint32_t number, proxr_timer_reading reading)
{
    proxr_timer *known = &proxr_board_of(device)->timers[number];
    proxr_timer timer = *known;

    if (timer.state == PROXR_TIMER_FREE || timer.relay != reading.relay) {
        timer = (proxr_timer){.state = PROXR_TIMER_UNSURE, .relay = reading.relay};
    } else if (timer.measured && reading.seconds < timer.seconds) {
        timer.state = PROXR_TIMER_RUNNING;
    } else if (timer.measured && reading.seconds > timer.seconds) {
        timer.state = PROXR_TIMER_UNSURE;
    } else if (timer.measured && bop_now_ms(device) - timer.since_ms >= PROXR_SETTLE_MS) {
        timer.state = PROXR_TIMER_HALTED;
    } else if (timer.measured) {
        /* Too soon to tell, so the earlier reading stays the one to compare with. */
        known->due = false;
        bop_set_timer(device, number, MS_PER_SECOND);
        return;
    }

    timer.seconds = reading.seconds;
    timer.measured = true;
    proxr_note_timer(device, number, timer);
}

static void timer_read(bop_job *job, bop_bytes payload)
{
    proxr_board *board = proxr_board_of(job->device);
    const uint32_t number = proxr_work_of(job)->asked;
    const proxr_timer *timer = &board->timers[number];
    const proxr_timer_reading reading = proxr_decode_timer(payload);

    board->session.reads_timers = true;

    if (timer->kind != PROXR_KIND_WATCHDOG) {
        if (reading.seconds == 0) {
            note_end(job->device, number);
        } else {
            note_reading(job->device, number, reading);
        }
    } else if (reading.seconds == 0 && timer->measured) {
        bop_log(job->device, BOP_LOG_WARNING,
                "the watchdog on relay %u had run out, or the board has restarted",
                timer->relay + 1);
    }
}

void proxr_ask_timer(bop_job *job, uint32_t number, uint32_t flags)
{
    const bool known_to_answer = proxr_board_of(job->device)->session.reads_timers;

    proxr_work_of(job)->asked = number;
    proxr_ask(job,
              (proxr_request){.command = PROXR_COMMAND(PROXR_TIMER, PROXR_READ_TIMER, number),
                              .reply = PROXR_REPLY_DATA,
                              .length = READING_LENGTH,
                              .flags = flags | BOP_REQUEST_REPEATABLE,
                              .trial = !known_to_answer,
                              .on_answer = timer_read},
              "read timer %u", number + 1);
}

/* Goes by our own clock from here on, where the board will not say. */
static void follow_blindly(bop_device *device)
{
    for (uint32_t number = 0; number < PROXR_TIMERS; number++) {
        proxr_timer timer = proxr_board_of(device)->timers[number];

        if (timer.kind != PROXR_KIND_WATCHDOG) {
            timer.seconds = proxr_remaining_seconds(device, number);
            timer.state = timer.state == PROXR_TIMER_UNSURE ? PROXR_TIMER_RUNNING : timer.state;
            proxr_note_timer(device, number, timer);
        }
    }
}

enum proxr_turn proxr_survey_timers(bop_job *job)
{
    proxr_work *work = proxr_work_of(job);

    if (work->ignored) {
        follow_blindly(job->device);
        return PROXR_PASS;
    }

    if (work->cursor == PROXR_TIMERS) {
        return PROXR_PASS;
    }

    proxr_ask_timer(job, work->cursor++, 0);
    return PROXR_STAY;
}

enum proxr_turn proxr_read_due_timers(bop_job *job)
{
    const proxr_board *board = proxr_board_of(job->device);
    proxr_work *work = proxr_work_of(job);

    while (work->cursor < PROXR_TIMERS) {
        const uint32_t number = work->cursor++;

        if (board->timers[number].due) {
            proxr_ask_timer(job, number, 0);
            return PROXR_STAY;
        }
    }
    return PROXR_PASS;
}

void proxr_timer_is_due(bop_device *device, uint32_t number)
{
    proxr_board *board = proxr_board_of(device);

    if (board->session.reads_timers || !board->session.surveyed) {
        board->timers[number].due = true;
    } else {
        note_end(device, number);
    }
    proxr_poll_soon(device);
}

uint32_t proxr_unknown_timers(const proxr_board *board)
{
    const bool is_blind = board->session.surveyed && !board->session.reads_timers;

    return is_blind ? ~board->known_timers & ((1U << PROXR_TIMERS) - 1) : 0;
}

proxr_command proxr_run_command(uint32_t mask)
{
    return PROXR_COMMAND(PROXR_TIMER, PROXR_RUN_TIMERS, mask, mask >> 8);
}

proxr_command proxr_clear_command(const proxr_board *board, uint32_t number)
{
    return proxr_timer_command(PROXR_PREPARE_PULSE, number, 0, board->timers[number].relay);
}
