/* A connection that we make. */
#include "base/memory.h"
#include "driver/links/kinds.h"
#include "driver/links/lookup.h"
#include "driver/links/stream.h"

#include <errno.h>
#include <unistd.h>

enum {
    CONNECT_MS = 5000 /* for each address */
};

struct tcp {
    struct link *link;
    struct endpoints endpoints;
    size_t tried;
    int cause; /* why the first address failed: it is the likeliest to be the right one */
    struct watch attempt;
    struct stream stream;
};

static void try_addresses(struct tcp *tcp);

static void give_up_attempt(struct tcp *tcp, int cause)
{
    watch_close(&tcp->attempt);
    if (tcp->cause == 0) {
        tcp->cause = cause;
    }
}

static void on_timeout(struct link *link)
{
    give_up_attempt(link->state, ETIMEDOUT);
    try_addresses(link->state);
}

/* With nothing listening on a local port, the system can connect a socket to itself. */
static bool is_connected_to_itself(const struct tcp *tcp)
{
    const union endpoint *peer = &tcp->endpoints.items[tcp->tried - 1];
    union endpoint own = {0};
    socklen_t size = sizeof own;

    return getsockname(tcp->attempt.descriptor, &own.any, &size) == 0 &&
           endpoint_same_host(&own, peer) && endpoint_port(&own) == endpoint_port(peer);
}

static void on_connected(struct watch *watch, int events)
{
    struct tcp *tcp = CONTAINER_OF(watch, struct tcp, attempt);
    const int descriptor = watch->descriptor;
    int cause = 0;
    socklen_t size = sizeof cause;

    (void)events;
    (void)getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &cause, &size);
    if (cause == 0 && is_connected_to_itself(tcp)) {
        cause = ECONNREFUSED;
    }

    /* A server that has already said its piece and gone was reached, and its words can be read. */
    if (cause == 0 || cause == ECONNRESET || cause == EPIPE) {
        watch_stop(watch);
        stream_open(&tcp->stream, tcp->link, descriptor);
    } else {
        give_up_attempt(tcp, cause);
        try_addresses(tcp);
    }
}

/* Returns 0, or the errno. */
static int start_attempt(struct tcp *tcp, const union endpoint *endpoint)
{
    const int descriptor =
        socket(endpoint->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    if (descriptor < 0) {
        return errno;
    }

    watch_start(&tcp->attempt, tcp->link->links->loop, descriptor, UV_WRITABLE, on_connected);
    if (connect(descriptor, &endpoint->any, endpoint_size(endpoint)) != 0 && errno != EINPROGRESS) {
        return errno;
    }

    link_set_timer(tcp->link, CONNECT_MS, on_timeout);
    return 0;
}

static void try_addresses(struct tcp *tcp)
{
    while (tcp->tried < tcp->endpoints.count) {
        const int cause = start_attempt(tcp, &tcp->endpoints.items[tcp->tried++]);

        if (cause == 0) {
            return;
        }
        give_up_attempt(tcp, cause);
    }
    link_fail_with(tcp->link, "cannot connect", tcp->cause);
}

static void on_found(struct link *link, const struct endpoints *found)
{
    struct tcp *tcp = link->state;

    *tcp = (struct tcp){.link = link, .endpoints = *found};
    try_addresses(tcp);
}

static void open_link(struct link *link)
{
    const struct tcp *tcp = link->state;

    /* A device that hangs up after each answer must not cost a name look-up each time. */
    if (link->bus.connection.is_paused) {
        on_found(link, &(struct endpoints){{tcp->endpoints.items[tcp->tried - 1]}, 1});
    } else {
        lookup_start(link, on_found);
    }
}

static void close_link(struct link *link, enum bus_parting parting)
{
    struct tcp *tcp = link->state;

    watch_close(&tcp->attempt);
    stream_close(&tcp->stream, parting);
}

const struct link_kind TCP_LINK = {
    .open = open_link,
    .close = close_link,
    .transmit = stream_transmit,
    .holds_bytes = stream_holds_bytes,
    .state_size = sizeof(struct tcp),
};
