/* A simulated device on a real socket or terminal. Each kind of link fills one sim_port_kind. */
#ifndef SIM_PORT_H
#define SIM_PORT_H

#include "loop/precise_timer.h"
#include "loop/watch.h"
#include "sim/unit.h"

#include <sys/socket.h>

enum sim_presence {
    SIM_PRESENT,
    SIM_REFUSING, /* a controller that is connected stays; a new one is turned down */
    SIM_UNPLUGGED,
};

struct sim_endpoint {
    struct sockaddr_storage address;
    socklen_t length;
};

struct sim_port {
    const struct sim_port_kind *kind;
    struct link_address address; /* with the port number that the system chose */
    uv_loop_t *loop;
    struct precise_timer *precise_timer;
    struct sim_unit *unit;

    enum sim_presence presence;
    bool unplugged;
    uint64_t maintain_us;
    uint64_t due_us;

    struct watch line;            /* to the controller */
    struct watch listener;        /* TCP */
    struct watch half_open;       /* TCP: a connection that is left half open */
    struct sim_endpoint endpoint; /* the address that it binds, or connects to */
    struct sim_endpoint sender;   /* UDP: of the latest datagram */
    int terminal;                 /* a pseudo-terminal's other end, or -1 */
    char terminal_path[32];       /* of the latest pseudo-terminal */
};

struct sim_port_kind {
    /* Opens, closes or blocks the link. `port->presence` is the old state, SIM_UNPLUGGED at first.
     */
    bool (*set_presence)(struct sim_port *port, enum sim_presence presence, struct error *error);

    void (*write)(struct sim_port *port, bop_bytes bytes);

    /* Optional. Called a few times a second, to reconnect and the like. */
    void (*maintain)(struct sim_port *port);
};

extern const struct sim_port_kind sim_port_tcp_server;
extern const struct sim_port_kind sim_port_tcp_client;
extern const struct sim_port_kind sim_port_udp;
extern const struct sim_port_kind sim_port_serial;
extern const struct sim_port_kind sim_port_pty;

/* Makes the unit, with the port as its owner. The link opens at the first sim_port_apply. */
struct sim_port *sim_port_new(uv_loop_t *loop, struct precise_timer *precise_timer,
                              const struct link_address *address, struct sim_unit_options options,
                              struct error *error);

/* Accepts NULL. */
void sim_port_free(struct sim_port *port);

/* Brings the link in line with `unplugged` and with the unit's faults. */
bool sim_port_apply(struct sim_port *port, struct error *error);

/* Does what is due, and sets the timer for the next time. Call it before and after changing the
 * unit. */
void sim_port_serve(struct sim_port *port);

/* Appends the link as a site file would give it. */
void sim_port_print(struct buffer *out, const struct sim_port *port);

/* Whether the link is TCP. sim_port_hang_up closes its connection; sim_port_abandon leaves it half
 * open, as after a power cut. */
bool sim_port_has_connections(const struct sim_port *port);
void sim_port_hang_up(struct sim_port *port);
void sim_port_abandon(struct sim_port *port);

/* --- For the kinds of link that are streams. --- */

/* Takes the descriptor over as its line. False, with it closed, when it cannot be watched. */
bool sim_port_begin_stream(struct sim_port *port, int descriptor);
void sim_port_write_stream(struct sim_port *port, bop_bytes bytes);

#endif
