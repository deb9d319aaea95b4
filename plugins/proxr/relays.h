/* Switching and reading relays. */
#ifndef PROXR_RELAYS_H
#define PROXR_RELAYS_H

#include "exchange.h"

/* The plugin's `write`. */
void proxr_write(bop_job *job);

/* A stage: reads and publishes the job's bank, or all. What the board ignores goes stale. */
enum proxr_turn proxr_read_relays(bop_job *job);

#endif
