/* The UDP port. liblo's own server cannot bind one address, nor say when a datagram arrived. */
#ifndef BRIDGE_OSC_PORT_H
#define BRIDGE_OSC_PORT_H

#include "osc/server.h"

struct osc_port {
    struct ip_endpoint endpoint; /* set it before opening */
    int descriptor;              /* the owner closes it */
    int family;
    uint8_t bytes[UINT16_MAX];
};

/* False leaves the cause in errno. */
bool osc_port_open(struct osc_port *port);

/* False when none is waiting. The bytes last until the next call. */
bool osc_port_receive(struct osc_port *port, struct osc_datagram *datagram);

/* Never waits: what does not fit is lost. */
void osc_port_send(const struct osc_port *port, const struct ip_endpoint *to,
                   const struct buffer *datagram);

#endif
