/* Carries a device's frames to the controller, applying the faults. Unsolicited reports count as
 * replies too. */
#ifndef SIM_REPLIES_H
#define SIM_REPLIES_H

#include "sim/unit.h"

/* One frame from the device. */
void sim_replies_add(struct sim_unit *unit, bop_bytes frame);

/* Bytes from elsewhere on the line, which are never dropped or garbled. */
void sim_replies_insert(struct sim_unit *unit, const struct buffer *bytes);

/* With the `echo` fault, sends these bytes of the controller back to it. */
void sim_replies_echo(struct sim_unit *unit, bop_bytes request);

/* Sends what a serial server puts before the device's first byte: Telnet, a banner, old bytes. */
void sim_replies_send_greeting(struct sim_unit *unit);

/* Writes the text of the `busy` fault, at once. */
void sim_replies_send_busy(struct sim_unit *unit);

uint64_t sim_replies_due_us(const struct sim_unit *unit);

/* Writes what is due by now. */
void sim_replies_deliver(struct sim_unit *unit);

#endif
