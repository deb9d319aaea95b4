/* UDP. The controller is whoever sent the latest datagram. */
#include "base/clock.h"
#include "base/memory.h"
#include "sim/requests.h"
#include "sim/sockets.h"

static bool is_from_wrong_port(const struct sim_port *port, const struct sim_endpoint *sender)
{
    const struct sim_fault *fault = &port->unit->faults.of[SIM_FAULT_ONLY_FROM_PORT];

    return fault->on && sim_sockets_port(*sender) != fault->amount;
}

static void on_datagram(struct watch *watch, int events)
{
    struct sim_port *port = CONTAINER_OF(watch, struct sim_port, line);
    struct sim_endpoint sender = {.length = sizeof sender.address};
    uint8_t data[BOP_MAX_FRAME];
    const ssize_t length = recvfrom(port->line.descriptor, data, sizeof data, 0,
                                    (struct sockaddr *)&sender.address, &sender.length);

    (void)events;
    if (length <= 0 || is_from_wrong_port(port, &sender)) {
        return;
    }

    sim_unit_advance(port->unit, clock_steady_us());
    port->sender = sender;
    if (!port->unit->connected) {
        sim_unit_connect(port->unit);
    }

    sim_requests_add(port->unit, (bop_bytes){data, (uint32_t)length});
    sim_port_serve(port);
}

static void write_datagram(struct sim_port *port, bop_bytes bytes)
{
    const uint16_t reply_port = sim_core_reply_port(port->unit->core);
    struct sim_endpoint target = port->sender;

    if (reply_port != 0) {
        sim_sockets_set_port(&target, reply_port);
    }
    if (sendto(port->line.descriptor, bytes.data, bytes.length, 0,
               (const struct sockaddr *)&target.address, target.length) < 0) {
        port->unit->counts.dropped++;
    }
}

static bool set_presence(struct sim_port *port, enum sim_presence presence, struct error *error)
{
    sim_port_hang_up(port);

    const int descriptor = sim_sockets_bind(port, SOCK_DGRAM, error);

    if (descriptor < 0) {
        return false;
    }

    if (!watch_adopt(&port->line, port->loop, descriptor, UV_READABLE, on_datagram)) {
        return sim_sockets_fail(port, "watch", error);
    }

    /* Connected to itself, the socket keeps its port, which to all others is closed. */
    return presence == SIM_PRESENT ||
           connect(descriptor, (const struct sockaddr *)&port->endpoint.address,
                   port->endpoint.length) == 0 ||
           sim_sockets_fail(port, "close", error);
}

const struct sim_port_kind sim_port_udp = {
    .set_presence = set_presence,
    .write = write_datagram,
};
