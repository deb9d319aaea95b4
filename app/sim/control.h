/* The control lines by which a test or the demo acts on simulated devices. */
#ifndef SIM_CONTROL_H
#define SIM_CONTROL_H

#include "sim/port.h"

/* Runs one line, and appends the answer: "ok [TEXT]" or "error TEXT", with no line end. */
void sim_control_run(struct sim_port *const *ports, size_t port_count, const char *line,
                     struct buffer *answer);

#endif
