/* Commands for a board that may not acknowledge them: one with reporting off, or a Fusion.
 *
 * A command is given only a moment for its acknowledgement when the one before it had none, and
 * when the job can check the result itself. With no acknowledgement, or with a Fusion's status in
 * its place, the job's bank is read instead. The command's `on_answer` is then called with that one
 * byte, and `was_read_back` is set. */
#ifndef PROXR_ACKNOWLEDGEMENT_H
#define PROXR_ACKNOWLEDGEMENT_H

#include "exchange.h"

/* Sends a command that the manual says is acknowledged. */
void proxr_send_command(bop_job *job, proxr_request request, const char *meaning);

/* If the job's latest command is not settled yet, uses this turn for that and returns true. */
bool proxr_follow_up_command(bop_job *job);

#endif
