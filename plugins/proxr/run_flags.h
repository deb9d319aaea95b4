/* Halting and resuming timers. One command sets the run flags of all 16, so the caller must know
 * which others run. */
#ifndef PROXR_RUN_FLAGS_H
#define PROXR_RUN_FLAGS_H

#include "exchange.h"

/* Runs the timers of the mask, and halts the rest. `flags`: enum bop_request_flag. */
enum proxr_turn proxr_set_run_flags(bop_job *job, uint32_t running, uint32_t flags);

/* Stages: halt the job's `timers`, and then empty them. */
enum proxr_turn proxr_halt_timers(bop_job *job);
enum proxr_turn proxr_clear_timers(bop_job *job);

#endif
