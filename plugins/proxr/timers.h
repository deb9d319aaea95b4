/* Keeping track of a board's 16 timers and flashers, and showing them beside their relays.
 *
 * Timers and relays count from 0 here. The host's timer of the same id says when one is next read,
 * or if it is a watchdog, fed.
 */
#ifndef PROXR_TIMERS_H
#define PROXR_TIMERS_H

#include "exchange.h"

enum {
    PROXR_NO_TIMER = PROXR_TIMERS,
    PROXR_SETTLE_MS = 3000, /* longer than a second of the slowest calibration */
};

/* Records what a command or a reading has made of a timer, as of now. */
void proxr_note_timer(bop_device *device, uint32_t number, proxr_timer timer);

void proxr_note_flasher(bop_device *device, uint32_t relay, bool on);

/* What a timer has left by our own clock, rounded up. */
uint32_t proxr_remaining_seconds(bop_device *device, uint32_t number);

/* A mask of the timers in this state. */
uint32_t proxr_timers_in(const proxr_board *board, enum proxr_timer_state state);

/* A mask of the timers of this kind that are in use. */
uint32_t proxr_timers_of(const proxr_board *board, enum proxr_timer_kind kind);

/* Whether a new timer of this kind on the relay would replace that one, harming no other. */
bool proxr_timer_fits(const proxr_timer *timer, uint32_t relay, enum proxr_timer_kind kind);

/* Whether the relay may have that timer. Where timers cannot be read, one that looks free may be
 * running from before a restart. There only timer n ever times relay n, so that we know which one
 * can switch a relay off, and a relay never takes the timer of another. */
bool proxr_timer_suits(const proxr_board *board, uint32_t number, uint32_t relay,
                       enum proxr_timer_kind kind);

/* The best timer for the relay outside the mask `taken`, or PROXR_NO_TIMER. */
uint32_t proxr_pick_timer(const proxr_board *board, uint32_t relay, enum proxr_timer_kind kind,
                          uint32_t taken);

/* Asks what a timer has left, and records the answer. `flags`: further enum bop_request_flag. */
void proxr_ask_timer(bop_job *job, uint32_t number, uint32_t flags);

/* A stage: reads all timers, unless the board ignores the first query. */
enum proxr_turn proxr_survey_timers(bop_job *job);

/* A stage: reads the timers that are due. */
enum proxr_turn proxr_read_due_timers(bop_job *job);

/* The host's timer has run out for one that is no watchdog. */
void proxr_timer_is_due(bop_device *device, uint32_t number);

/* A mask of the timers that an earlier run may have left running, on a board that does not say. */
uint32_t proxr_unknown_timers(const proxr_board *board);

/* The command that runs the timers of the mask, and halts all others. */
proxr_command proxr_run_command(uint32_t mask);

/* The command that empties a halted timer, so that it reads as free. */
proxr_command proxr_clear_command(const proxr_board *board, uint32_t number);

#endif
