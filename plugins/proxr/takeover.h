/* Stopping what the board does to a relay by itself, before a command that it would undo. */
#ifndef PROXR_TAKEOVER_H
#define PROXR_TAKEOVER_H

#include "run_flags.h"

/* Takes a reading. Flashers cannot be read, so a relay that keeps changing is taken to have one. */
void proxr_watch_for_flashers(proxr_board *board, uint32_t first_bank, bop_bytes banks);

/* Stages: stop the flashers on the job's relays, and cancel the timers that would switch off those
 * of its `pattern`. With neither, they send nothing. */
#define PROXR_TAKEOVER_STAGES                                                                      \
    proxr_stop_flashers, proxr_reread_timers, proxr_stop_timers, proxr_clear_timers

enum proxr_turn proxr_stop_flashers(bop_job *job);
enum proxr_turn proxr_reread_timers(bop_job *job);
enum proxr_turn proxr_stop_timers(bop_job *job);

/* A stage of polls, before proxr_clear_timers: halts the timers that those stages could only
 * postpone, because it was not known which others run. */
enum proxr_turn proxr_halt_postponed_timers(bop_job *job);

#endif
