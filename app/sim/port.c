#include "sim/port.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "sim/requests.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define MAINTAIN_INTERVAL_US (200 * SIM_MILLISECOND)

static const struct {
    const char *scheme;
    const struct sim_port_kind *kind;
} kinds[] = {
    {"tcp", &sim_port_tcp_server}, {"listen", &sim_port_tcp_client}, {"udp", &sim_port_udp},
    {"serial", &sim_port_serial},  {"pty", &sim_port_pty},
};

static const struct sim_port_kind *find_kind(const char *scheme)
{
    for (size_t i = 0; i < ARRAY_COUNT(kinds); i++) {
        if (text_equal(kinds[i].scheme, scheme)) {
            return kinds[i].kind;
        }
    }
    return NULL;
}

static void on_write(void *owner, bop_bytes bytes)
{
    struct sim_port *port = owner;

    if (watch_is_active(&port->line)) {
        port->kind->write(port, bytes);
    }
}

struct sim_port *sim_port_new(uv_loop_t *loop, struct precise_timer *precise_timer,
                              const struct link_address *address, struct sim_unit_options options,
                              struct error *error)
{
    const struct sim_port_kind *kind = find_kind(address->scheme);

    if (kind == NULL) {
        error_write(error, ERROR_WRONG,
                    "a simulator's link is tcp://, udp://, listen://, serial: or pty:, not %s:",
                    address->scheme);
        return NULL;
    }

    struct sim_port *port = memory_allocate(1, sizeof *port);

    *port = (struct sim_port){
        .kind = kind,
        .address = *address,
        .loop = loop,
        .precise_timer = precise_timer,
        .presence = SIM_UNPLUGGED,
        .maintain_us = kind->maintain != NULL ? 0 : SIM_NEVER,
        .terminal = -1,
    };

    options.link = address->kind;
    options.write = on_write;
    options.owner = port;
    port->unit = sim_unit_new(&options, clock_steady_us(), error);

    if (port->unit == NULL) {
        free(port);
        return NULL;
    }
    return port;
}

void sim_port_free(struct sim_port *port)
{
    if (port == NULL) {
        return;
    }

    if (port->presence != SIM_UNPLUGGED) {
        port->kind->set_presence(port, SIM_UNPLUGGED, NULL);
    }

    watch_close(&port->line);
    watch_close(&port->listener);
    watch_close(&port->half_open);
    sim_unit_free(port->unit);
    free(port);
}

bool sim_port_apply(struct sim_port *port, struct error *error)
{
    const enum sim_presence plugged =
        sim_unit_has(port->unit, SIM_FAULT_REFUSE) ? SIM_REFUSING : SIM_PRESENT;
    const enum sim_presence wanted = port->unplugged ? SIM_UNPLUGGED : plugged;

    if (wanted != port->presence && !port->kind->set_presence(port, wanted, error)) {
        return false;
    }

    port->presence = wanted;
    return true;
}

void sim_port_serve(struct sim_port *port)
{
    const uint64_t now_us = clock_steady_us();

    sim_unit_advance(port->unit, now_us);

    if (sim_unit_idle_us(port->unit) <= now_us) {
        sim_port_hang_up(port);
    }
    if (port->maintain_us <= now_us) {
        port->maintain_us = now_us + MAINTAIN_INTERVAL_US;
        port->kind->maintain(port);
    }

    port->due_us = sim_earlier(sim_unit_due_us(port->unit), sim_unit_idle_us(port->unit));
    port->due_us = sim_earlier(port->due_us, port->maintain_us);
    precise_timer_set_if_sooner(port->precise_timer, port->due_us);
}

void sim_port_print(struct buffer *out, const struct sim_port *port)
{
    const struct link_address *address = &port->address;

    if (address->kind == BOP_LINK_SERIAL) {
        buffer_print(out, "serial:%s", address->path);
    } else if (strchr(address->host, ':') != NULL) {
        buffer_print(out, "%s://[%s]:%u", address->scheme, address->host, address->port);
    } else {
        buffer_print(out, "%s://%s:%u", address->scheme, address->host, address->port);
    }
}

bool sim_port_has_connections(const struct sim_port *port)
{
    return (port->address.kind & (BOP_LINK_TCP | BOP_LINK_LISTEN)) != 0;
}

void sim_port_hang_up(struct sim_port *port)
{
    sim_unit_disconnect(port->unit);
    watch_close(&port->line);
}

static bool has_ended(ssize_t length)
{
    return length == 0 || (length < 0 && errno != EAGAIN && errno != EINTR);
}

static void discard_input(struct watch *watch, int events)
{
    struct sim_port *port = CONTAINER_OF(watch, struct sim_port, half_open);
    uint8_t data[BOP_MAX_FRAME];

    (void)events;
    if (has_ended(read(port->half_open.descriptor, data, sizeof data))) {
        watch_close(&port->half_open);
    }
}

void sim_port_abandon(struct sim_port *port)
{
    if (!port->unit->connected) {
        return;
    }

    watch_close(&port->half_open);
    watch_stop(&port->line);
    watch_adopt(&port->half_open, port->loop, port->line.descriptor, UV_READABLE, discard_input);
    sim_unit_disconnect(port->unit);
}

static void on_stream_readable(struct watch *watch, int events)
{
    struct sim_port *port = CONTAINER_OF(watch, struct sim_port, line);
    uint8_t data[BOP_MAX_FRAME];
    const ssize_t length = read(port->line.descriptor, data, sizeof data);
    const bool ended = has_ended(length);

    (void)events;
    sim_unit_advance(port->unit, clock_steady_us());

    if (ended) {
        sim_port_hang_up(port);
    } else if (length > 0) {
        sim_requests_add(port->unit, (bop_bytes){data, (uint32_t)length});
    }

    sim_port_serve(port);
}

bool sim_port_begin_stream(struct sim_port *port, int descriptor)
{
    if (!watch_adopt(&port->line, port->loop, descriptor, UV_READABLE, on_stream_readable)) {
        return false;
    }

    sim_unit_advance(port->unit, clock_steady_us());
    if (!sim_unit_connect(port->unit)) {
        watch_close(&port->line);
    }
    return true;
}

/* Like a real device, it drops what the socket or terminal has no room for. */
void sim_port_write_stream(struct sim_port *port, bop_bytes bytes)
{
    if (write(port->line.descriptor, bytes.data, bytes.length) != (ssize_t)bytes.length) {
        port->unit->counts.dropped++;
    }
}
