/* What the network kinds of port share. */
#ifndef SIM_SOCKETS_H
#define SIM_SOCKETS_H

#include "sim/port.h"

/* Resolves the port's host into `endpoint`, unless that has been done. */
bool sim_sockets_resolve(struct sim_port *port, struct error *error);

/* A socket of this type bound to exactly `endpoint`, or -1. A port number that the system chooses
 * is kept for next time. */
int sim_sockets_bind(struct sim_port *port, int type, struct error *error);

uint16_t sim_sockets_port(struct sim_endpoint endpoint);
void sim_sockets_set_port(struct sim_endpoint *endpoint, uint16_t number);

/* Fails with "cannot DOING LINK" and the cause in errno. */
bool sim_sockets_fail(const struct sim_port *port, const char *doing, struct error *error);

#endif
