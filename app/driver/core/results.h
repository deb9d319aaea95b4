/* Sends an action's results and progress to the engine. */
#ifndef DRIVER_CORE_RESULTS_H
#define DRIVER_CORE_RESULTS_H

#include "driver/core/job.h"

/* The entries of bop_host named `result` and `progress`. */
void results_add(bop_job *public, const char *name, const bop_value *value);
void results_progress(bop_job *public, uint32_t done, uint32_t total);

/* Sends the row that is being filled, if there is one. */
void results_flush(struct job *job);

#endif
