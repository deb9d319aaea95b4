/* Carries the controller's bytes to the device, applying the faults. */
#ifndef SIM_REQUESTS_H
#define SIM_REQUESTS_H

#include "sim/unit.h"

/* One read or datagram from the link. */
void sim_requests_add(struct sim_unit *unit, bop_bytes bytes);

uint64_t sim_requests_due_us(const struct sim_unit *unit);

/* Gives the device what has arrived by now, or all that is on its way. */
void sim_requests_deliver(struct sim_unit *unit);
void sim_requests_flush(struct sim_unit *unit);

/* Counts a command that the device has consumed, and keeps it for the `frames` control line. */
void sim_requests_record(struct sim_unit *unit, bop_bytes command);

#endif
