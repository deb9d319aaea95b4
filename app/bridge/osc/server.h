/* What the OSC bridge decides, with no I/O: datagrams to lines, and state to feedback. */
#ifndef BRIDGE_OSC_SERVER_H
#define BRIDGE_OSC_SERVER_H

#include "osc/io.h"

#define OSC_NEVER UINT64_MAX

struct osc_datagram {
    struct ip_endpoint sender;
    const uint8_t *bytes;
    size_t length;
    int64_t arrived_wall_ms; /* when this machine got it */
    uint64_t age_ms;
};

/* `settings` is the engine's message, and must outlast the server. */
struct osc_server *osc_server_new(const json_t *settings, const struct osc_io *io);
void osc_server_free(struct osc_server *server);

/* `now_ms` is on the steady clock. */
void osc_server_receive(struct osc_server *server, const struct osc_datagram *datagram,
                        uint64_t now_ms);

/* Any message from the engine, except the `done` of a request that was not the server's. */
void osc_server_hear(struct osc_server *server, const json_t *message);

/* Sends the lines and the feedback that are due. Returns when to call it again, or OSC_NEVER; call
 * it after the two above as well. */
uint64_t osc_server_work(struct osc_server *server, uint64_t now_ms);

#endif
