#include "driver/links/link.h"

#include "base/memory.h"
#include "driver/links/kinds.h"
#include "driver/links/lookup.h"
#include "driver/links/stream.h"

#include <boardop/calls.h>
#include <ctype.h>
#include <errno.h>

/* What these causes mean on any link. The system's own words would leave an operator stuck. */
static const struct {
    int cause;
    const char *text;
} REMEDIES[] = {
    {ECONNREFUSED, "connection refused; check the port, and that no other client is connected"},
    {EHOSTUNREACH, "the host cannot be reached; check its address, power and cable"},
    {ENETUNREACH, "the network cannot be reached; check this machine's connection"},
    {ETIMEDOUT, "timed out; check the device's address, power and cable"},
    {EADDRINUSE, "another program has that port; stop it, or choose another port"},
    {EADDRNOTAVAIL, "this machine has no such address"},
    {EMFILE, "the limit on open files is reached and cannot be raised; see `ulimit -Hn`, or "
             "LimitNOFILE in the service"},
};

struct link *link_of(struct bus *bus)
{
    return CONTAINER_OF(bus, struct link, bus);
}

struct hosted_device *link_first_device(const struct link *link)
{
    return link->bus.devices[0];
}

void link_fail(struct link *link, const char *format, ...)
{
    BOP_FORMATTED(reason, format);
    bus_lost(&link->bus, reason);
}

void link_fail_with(struct link *link, const char *doing, int cause)
{
    const char *text = strerror(cause);

    for (size_t i = 0; i < ARRAY_COUNT(REMEDIES); i++) {
        if (REMEDIES[i].cause == cause) {
            text = REMEDIES[i].text;
        }
    }

    /* It says all there is to say, and is what operators meet most. */
    if (cause == ECONNREFUSED) {
        link_fail(link, "%s", text);
    } else {
        link_fail(link, "%s: %c%s", doing, tolower((unsigned char)text[0]), text + 1);
    }
}

static void on_timer(void *subject)
{
    struct link *link = subject;

    link->on_timer(link);
}

void link_set_timer(struct link *link, uint32_t delay_ms, void (*callback)(struct link *link))
{
    link->on_timer = callback;
    timer_start(link->timer, delay_ms);
}

void link_stop_timer(struct link *link)
{
    timer_stop(link->timer);
}

static void open_link(struct bus *bus)
{
    link_of(bus)->kind->open(link_of(bus));
}

static void close_link(struct bus *bus, enum bus_parting parting)
{
    struct link *link = link_of(bus);

    lookup_pause(link);
    link->kind->close(link, parting);
    link_stop_timer(link);
}

static uint32_t transmit(struct bus *bus, struct hosted_device *device, bop_bytes bytes)
{
    return link_of(bus)->kind->transmit(link_of(bus), device, bytes);
}

static void on_bus_timer(void *subject)
{
    struct link *link = subject;

    link->wake_ms = HOST_NEVER;
    bus_run(&link->bus);
}

static void wake_at(struct bus *bus, uint64_t due_ms)
{
    struct link *link = link_of(bus);

    if (due_ms == link->wake_ms) {
        return;
    }

    link->wake_ms = due_ms;
    if (due_ms == HOST_NEVER) {
        timer_stop(link->bus_timer);
    } else {
        timer_start(link->bus_timer, due_ms - bus->host->now_ms);
    }
}

static const struct link_kind *kind_of(enum bop_link_kind kind)
{
    switch (kind) {
    case BOP_LINK_TCP:
        return &TCP_LINK;
    case BOP_LINK_LISTEN:
        return &LISTENING_LINK;
    case BOP_LINK_SERIAL:
        return &SERIAL_LINK;
    case BOP_LINK_OWN:
        return &OWN_LINK;
    default:
        return &UDP_LINK;
    }
}

static bool holds_bytes(struct bus *bus)
{
    const struct link *link = link_of(bus);

    return link->kind->holds_bytes != NULL && link->kind->holds_bytes(link);
}

static void recall(struct bus *bus)
{
    if (bus_is_tcp(bus)) {
        stream_reset(link_of(bus)->stream);
    }
}

static void control_serial(struct bus *bus, const struct serial_control *control)
{
    link_of(bus)->kind->control_serial(link_of(bus), control);
}

static struct link *add_link(struct links *links, enum bop_link_kind kind)
{
    static const struct bus_carrier CARRIER = {
        open_link, close_link, transmit, wake_at, holds_bytes, recall, control_serial,
    };
    struct link *link = memory_allocate(1, sizeof *link);

    link->bus.host = links->host;
    link->bus.carrier = &CARRIER;
    link->bus.kind = kind;
    link->links = links;
    link->kind = kind_of(kind);
    link->state = memory_allocate(1, link->kind->state_size);
    link->wake_ms = HOST_NEVER;
    link->bus_timer = timer_new(links->loop, on_bus_timer, link);
    link->timer = timer_new(links->loop, on_timer, link);

    *ARRAY_APPEND(links->items, links->count) = link;
    return link;
}

/* On multicast there are no turns to take, and every device hears every datagram. */
static bool can_share(const struct hosted_device *left, const struct hosted_device *right)
{
    return link_same(&left->setup.link, &right->setup.link) &&
           left->setup.link.kind != BOP_LINK_MULTICAST &&
           udp_options_match(&left->udp, &right->udp);
}

static void warn_of_other_line_settings(struct hosted_device *device,
                                        const struct hosted_device *first)
{
    const struct setup *own = &device->setup;

    if (own->link.kind == BOP_LINK_SERIAL &&
        (own->baud != first->setup.baud ||
         memcmp(&own->format, &first->setup.format, sizeof own->format) != 0)) {
        log_print(device, BOP_LOG_ERROR,
                  "it shares its port with %s, whose `baud` and `format` apply; make them the same",
                  first->reported->name);
    }
    if (own->link.rs485 != first->setup.link.rs485) {
        log_print(device, BOP_LOG_ERROR,
                  "it shares its port with %s, whose link decides on ?rs485; make them the same",
                  first->reported->name);
    }
}

void links_connect(struct links *links, struct hosted_device *device)
{
    for (size_t i = 0; i < links->count; i++) {
        const struct hosted_device *first = link_first_device(links->items[i]);

        if (can_share(first, device)) {
            warn_of_other_line_settings(device, first);
            bus_join(&links->items[i]->bus, device);
            return;
        }
    }
    bus_join(&add_link(links, device->setup.link.kind)->bus, device);
}

static void remove_link(struct links *links, struct link *link)
{
    size_t position = 0;

    while (links->items[position] != link) {
        position++;
    }
    ARRAY_REMOVE(links->items, links->count, position);

    lookup_abandon(link);
    if (link->kind->release != NULL) {
        link->kind->release(link);
    }
    free(link->state);
    bus_clear(&link->bus);
    timer_free(link->timer);
    timer_free(link->bus_timer);
    free(link);
}

void links_disconnect(struct links *links, struct hosted_device *device, enum bus_parting parting)
{
    struct bus *bus = device->bus;

    if (bus == NULL) {
        return;
    }

    bus_leave(bus, device, parting);
    if (bus->device_count == 0) {
        remove_link(links, link_of(bus));
    }
}

void links_free(struct links *links)
{
    free(links->items);
    free(links->ports);
}
