/* A connection that the device makes. The port stays open between connections. */
#include "base/memory.h"
#include "driver/links/kinds.h"
#include "driver/links/lookup.h"
#include "driver/links/stream.h"

#include <errno.h>
#include <unistd.h>

enum {
    BACKLOG = 4,
    WAIT_MS = 10000, /* after which a device that has not dialled in counts as offline */
};

struct listening {
    struct link *link;
    struct watch listener;
    struct stream stream;
    union endpoint peer;
};

static void on_wait_timeout(struct link *link)
{
    link_fail(link, "it has not dialled in; check that it is set to connect to port %u here",
              link_first_device(link)->setup.link.port);
}

/* A device that has restarted dials in again while its old connection still looks open. Anyone else
 * must not be able to cut a working link. False when the old connection stays. */
static bool close_old_connection(struct listening *listening, const union endpoint *caller)
{
    struct hosted_device *device = link_first_device(listening->link);

    if (!watch_is_active(&listening->stream.watch)) {
        return true;
    }
    if (!endpoint_same_host(caller, &listening->peer) &&
        bus_has_device_online(&listening->link->bus)) {
        log_print(device, BOP_LOG_WARNING, "turned away %s, since the device is connected from %s",
                  endpoint_format(caller).text, endpoint_format(&listening->peer).text);
        return false;
    }

    /* The old connection stays for a moment while the system holds a command for it. */
    link_fail(listening->link, "the device has dialled in again");
    return !watch_is_active(&listening->stream.watch);
}

static void on_connection(struct watch *watch, int events)
{
    struct listening *listening = CONTAINER_OF(watch, struct listening, listener);
    union endpoint caller = {0};
    socklen_t size = sizeof caller;
    const int descriptor =
        accept4(watch->descriptor, &caller.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

    (void)events;
    if (descriptor < 0) {
        /* The call would stay in the backlog, and wake the loop for ever. */
        if (errno == EMFILE || errno == ENFILE) {
            watch_close(watch);
            link_fail_with(listening->link, "cannot take its call", EMFILE);
        }
        return;
    }

    if (close_old_connection(listening, &caller)) {
        listening->peer = caller;
        stream_open(&listening->stream, listening->link, descriptor);
    } else {
        close(descriptor);
    }
}

static void on_found(struct link *link, const struct endpoints *found)
{
    struct listening *listening = link->state;
    const union endpoint *own = &found->items[0];
    const int descriptor =
        socket(own->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const int yes = 1;

    if (descriptor < 0 || setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
        bind(descriptor, &own->any, endpoint_size(own)) != 0 || listen(descriptor, BACKLOG) != 0) {
        const int cause = errno;

        if (descriptor >= 0) {
            close(descriptor);
        }
        link_fail_with(link, "cannot listen", cause);
        return;
    }

    listening->link = link;
    watch_start(&listening->listener, link->links->loop, descriptor, UV_READABLE, on_connection);
    link_set_timer(link, WAIT_MS, on_wait_timeout);
}

static void open_link(struct link *link)
{
    const struct listening *listening = link->state;

    if (watch_is_active(&listening->listener)) {
        link_set_timer(link, WAIT_MS, on_wait_timeout);
    } else {
        lookup_start(link, on_found);
    }
}

static void close_link(struct link *link, enum bus_parting parting)
{
    struct listening *listening = link->state;

    stream_close(&listening->stream, parting);
}

static void release(struct link *link)
{
    struct listening *listening = link->state;

    watch_close(&listening->listener);
}

const struct link_kind LISTENING_LINK = {
    .open = open_link,
    .close = close_link,
    .transmit = stream_transmit,
    .holds_bytes = stream_holds_bytes,
    .release = release,
    .state_size = sizeof(struct listening),
};
