/* A plugin's own transport. What it says is noted, and acted on after its callback has returned. */
#include "base/memory.h"
#include "base/text.h"
#include "driver/links/kinds.h"
#include "driver/links/lookup.h"
#include "loop/watch.h"

#include <boardop/bytes.h>
#include <string.h>

enum {
    CONNECT_MS = 10000,
    MAX_DELIVERED = 16 * 1024 * 1024, /* bytes that one callback may leave waiting */
};

_Static_assert((int)BOP_READABLE == (int)UV_READABLE && (int)BOP_WRITABLE == (int)UV_WRITABLE,
               "readiness is passed through as it is");

struct own {
    struct link *link;
    struct watch watch;
    bool is_open; /* the plugin's `open` has been called, and its `close` has not */
    uint32_t attempts;
    uint64_t deadline_ms;

    bool has_opened;
    char *failure;
    struct buffer frames; /* each is its length as a uint32_t, then its bytes */
};

static const bop_transport *transport_of(const struct link *link)
{
    return &link->bus.host->plugin->transport;
}

static bool is_local(const struct link *link)
{
    return (transport_of(link)->flags & BOP_TRANSPORT_LOCAL) != 0;
}

static void receive_frames(struct own *own)
{
    struct buffer frames = own->frames;
    size_t position = 0;

    own->frames = (struct buffer){0};
    while (position < frames.length && own->is_open) {
        uint32_t length = 0;

        memcpy(&length, frames.data + position, sizeof length);
        position += sizeof length;
        bus_receive(&own->link->bus, bop_bytes_of(frames.data + position, length), NULL);
        position += length;
    }
    buffer_free(&frames);
}

static void catch_up(struct link *link)
{
    struct own *own = link->state;
    struct bus *bus = &link->bus;

    link_stop_timer(link);
    if (own->has_opened && bus->state == BUS_OPENING) {
        bus_opened(bus);
    }
    receive_frames(own);

    host_tick(bus->host);
    if (own->failure != NULL) {
        link_fail(link, "%s", own->failure);
    } else if (own->is_open && !own->has_opened && bus->host->now_ms >= own->deadline_ms) {
        link_fail(link, "no answer to connecting; check %s",
                  is_local(link) ? "the link" : "the address and port");
    } else if (own->is_open && !own->has_opened) {
        link_set_timer(link, (uint32_t)(own->deadline_ms - bus->host->now_ms), catch_up);
    }

    /* For whatever else the callback asked of the host, such as a timer. */
    bus_run(bus);
}

static void on_ready(struct watch *watch, int events)
{
    struct link *link = CONTAINER_OF(watch, struct own, watch)->link;
    struct hosted_device *device = link_first_device(link);

    host_tick(device->host);
    update_budget_earn(device);
    transport_of(link)->ready(&device->public, (uint32_t)events & (BOP_READABLE | BOP_WRITABLE));
    hosted_device_settle(device);
    catch_up(link);
}

static void open_transport(struct link *link, const char *address)
{
    struct own *own = link->state;

    host_tick(link->bus.host);
    own->link = link;
    own->is_open = true;
    own->deadline_ms = link->bus.host->now_ms + CONNECT_MS;

    transport_of(link)->open(&link_first_device(link)->public, address);
    link_set_timer(link, 0, catch_up);
}

static void on_found(struct link *link, const struct endpoints *found)
{
    struct own *own = link->state;

    open_transport(link, endpoint_format(&found->items[own->attempts++ % found->count]).text);
}

static void open_link(struct link *link)
{
    if (is_local(link)) {
        open_transport(link, link_first_device(link)->setup.link.path);
    } else {
        lookup_start(link, on_found);
    }
}

static void close_link(struct link *link, enum bus_parting parting)
{
    struct own *own = link->state;

    (void)parting;
    watch_stop(&own->watch);
    if (own->is_open) {
        own->is_open = false;
        transport_of(link)->close(&link_first_device(link)->public);
    }

    /* An address that has worked is tried first again. */
    own->attempts -= own->has_opened;
    own->has_opened = false;
    text_replace(&own->failure, NULL);
    buffer_free(&own->frames);
}

static uint32_t transmit(struct link *link, struct hosted_device *device, bop_bytes bytes)
{
    transport_of(link)->transmit(&device->public, bytes);
    return 0;
}

const struct link_kind OWN_LINK = {
    .open = open_link,
    .close = close_link,
    .transmit = transmit,
    .state_size = sizeof(struct own),
};

/* NULL outside `open` and `close`, when the plugin's calls mean nothing. */
static struct own *own_of(bop_device *device)
{
    struct bus *bus = hosted_device_of(device)->bus;
    struct own *own = bus != NULL ? link_of(bus)->state : NULL;

    return own != NULL && own->is_open ? own : NULL;
}

static const char *link_text(bop_device *device)
{
    return hosted_device_of(device)->link;
}

static void watch_descriptor(bop_device *device, int32_t descriptor, uint32_t readiness)
{
    struct own *own = own_of(device);
    const int events = (int)(readiness & (BOP_READABLE | BOP_WRITABLE));

    if (own == NULL || own->failure != NULL) {
        return;
    }

    if (events == 0 || descriptor < 0) {
        watch_stop(&own->watch);
    } else if (watch_is_active(&own->watch) && own->watch.descriptor == descriptor) {
        watch_change(&own->watch, events);
    } else if (!watch_start(&own->watch, own->link->links->loop, descriptor, events, on_ready)) {
        violation_report(hosted_device_of(device), "descriptor %d cannot be watched", descriptor);
    }
}

static void opened(bop_device *device)
{
    struct own *own = own_of(device);

    if (own != NULL && !own->has_opened) {
        own->has_opened = true;
        link_set_timer(own->link, 0, catch_up);
    }
}

static void closed(bop_device *device, const char *reason)
{
    struct own *own = own_of(device);

    if (own != NULL && own->failure == NULL) {
        text_replace(&own->failure, text_or_empty(reason)[0] != '\0' ? reason : "the link closed");
        watch_stop(&own->watch);
        link_set_timer(own->link, 0, catch_up);
    }
}

static void deliver(bop_device *device, bop_bytes frame)
{
    struct own *own = own_of(device);

    if (own == NULL || own->failure != NULL) {
        return;
    }

    const uint32_t max_frame = hosted_device_plugin(hosted_device_of(device))->max_frame;

    if (frame.length > max_frame) {
        violation_log(hosted_device_of(device), "it delivered a frame of more than %u bytes",
                      max_frame);
        return;
    }
    if (own->frames.length > MAX_DELIVERED) {
        closed(device, "more arrives than can be read");
        return;
    }

    buffer_append(&own->frames, &frame.length, sizeof frame.length);
    buffer_append(&own->frames, frame.data, frame.length);
    link_set_timer(own->link, 0, catch_up);
}

const bop_transport_host OWN_LINK_HOST = {
    sizeof OWN_LINK_HOST, link_text, watch_descriptor, opened, closed, deliver,
};
