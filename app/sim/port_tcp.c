/* TCP, both as a server and as a device that dials in. */
#include "base/memory.h"
#include "sim/sockets.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

enum {
    WAITING_CONNECTIONS = 16
};

static void begin(struct sim_port *port, int descriptor)
{
    const int yes = 1;

    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    sim_port_begin_stream(port, descriptor);
    sim_port_serve(port);
}

/* The device serves one controller: the newest. */
static void on_connection(struct watch *watch, int events)
{
    struct sim_port *port = CONTAINER_OF(watch, struct sim_port, listener);
    const int descriptor = accept4(port->listener.descriptor, NULL, NULL, SOCK_CLOEXEC);

    (void)events;
    if (descriptor < 0) {
        return;
    }

    sim_port_hang_up(port);
    begin(port, descriptor);
}

/* A socket that is bound and does not listen refuses callers, and keeps its port number. */
static bool set_server_presence(struct sim_port *port, enum sim_presence presence,
                                struct error *error)
{
    watch_close(&port->listener);
    if (presence == SIM_UNPLUGGED) {
        sim_port_hang_up(port);
    }

    const bool listens = presence == SIM_PRESENT;
    const int descriptor = sim_sockets_bind(port, SOCK_STREAM, error);

    if (descriptor < 0) {
        return false;
    }
    if (listens && listen(descriptor, WAITING_CONNECTIONS) != 0) {
        sim_sockets_fail(port, "listen on", error);
        close(descriptor);
        return false;
    }

    return watch_adopt(&port->listener, port->loop, descriptor, listens ? UV_READABLE : 0,
                       on_connection) ||
           sim_sockets_fail(port, "watch", error);
}

const struct sim_port_kind sim_port_tcp_server = {
    .set_presence = set_server_presence,
    .write = sim_port_write_stream,
};

static void on_connected(struct watch *watch, int events)
{
    struct sim_port *port = CONTAINER_OF(watch, struct sim_port, line);
    int cause = 0;
    socklen_t size = sizeof cause;

    (void)events;
    if (getsockopt(port->line.descriptor, SOL_SOCKET, SO_ERROR, &cause, &size) == 0 && cause == 0) {
        begin(port, watch->descriptor);
    } else {
        watch_close(&port->line);
    }
}

static void connect_if_idle(struct sim_port *port)
{
    if (watch_is_active(&port->line) || port->presence != SIM_PRESENT) {
        return;
    }

    const struct sockaddr *address = (const struct sockaddr *)&port->endpoint.address;
    const int descriptor =
        socket(address->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    if (descriptor < 0) {
        return;
    }
    if (connect(descriptor, address, port->endpoint.length) != 0 && errno != EINPROGRESS) {
        close(descriptor);
        return;
    }

    watch_adopt(&port->line, port->loop, descriptor, UV_WRITABLE, on_connected);
}

static bool set_client_presence(struct sim_port *port, enum sim_presence presence,
                                struct error *error)
{
    if (presence == SIM_UNPLUGGED) {
        sim_port_hang_up(port);
    }
    return sim_sockets_resolve(port, error);
}

const struct sim_port_kind sim_port_tcp_client = {
    .set_presence = set_client_presence,
    .write = sim_port_write_stream,
    .maintain = connect_if_idle,
};
