#include "driver/links/udp_port.h"

#include "base/memory.h"

#include <boardop/bytes.h>
#include <errno.h>
#include <unistd.h>

enum {
    BUFFER_SIZE = 1024 * 1024, /* asked of the system: a frame of every universe comes at once */
    MAX_READS_AT_ONCE = 64,
};

/* The one user whose device sent from here, or NULL. A device need not send from the port on which
 * it listens, so the port counts only among devices on one host. */
static const struct link *find_sender(const struct udp_port *port, const union endpoint *source)
{
    const struct link *on_that_host = NULL;
    size_t count = 0;

    for (size_t i = 0; i < port->user_count; i++) {
        const struct udp_user *user = &port->users[i];

        if (!endpoint_same_host(&user->peer, source)) {
            continue;
        }
        if (endpoint_port(&user->peer) == endpoint_port(source)) {
            return user->link;
        }
        on_that_host = user->link;
        count++;
    }
    return count == 1 ? on_that_host : NULL;
}

/* From the end, since a link may leave the port while it is being served. */
static void deliver(struct udp_port *port, const char *receiver, bop_bytes bytes)
{
    const struct link *sender = find_sender(port, &port->source);
    const struct endpoint_text address = endpoint_format(&port->source);

    for (size_t i = port->user_count; i-- > 0;) {
        if (port->users[i].link == sender || port->users[i].hears_anyone) {
            struct bus *bus = &port->users[i].link->bus;

            bus->receiver = receiver;
            bus_receive(bus, bytes, address.text);
            bus->receiver = NULL;
        }
    }
}

static void read_errors(struct udp_port *port, int cause)
{
    struct msghdr report = {0};

    if (cause == ECONNREFUSED && port->user_count == 1) {
        port->users[0].link->bus.is_refused = true;
    }
    while (recvmsg(port->watch.descriptor, &report, MSG_ERRQUEUE) >= 0) {
    }
}

/* The interface's own address, also for a broadcast. IPv6 sockets are not asked for it. */
static struct endpoint_text receiver_of(struct msghdr *message)
{
    const struct cmsghdr *header = CMSG_FIRSTHDR(message);
    struct in_pktinfo info;

    if (header == NULL || header->cmsg_level != IPPROTO_IP || header->cmsg_type != IP_PKTINFO) {
        return (struct endpoint_text){""};
    }

    memcpy(&info, CMSG_DATA(header), sizeof info);
    return endpoint_format(
        &(union endpoint){.v4 = {.sin_family = AF_INET, .sin_addr = info.ipi_spec_dst}});
}

static bool read_one(struct udp_port *port)
{
    uint8_t bytes[UINT16_MAX];
    _Alignas(struct cmsghdr) uint8_t control[CMSG_SPACE(sizeof(struct in_pktinfo))];
    struct msghdr message = {
        .msg_name = &port->source,
        .msg_namelen = sizeof port->source,
        .msg_iov = &(struct iovec){bytes, sizeof bytes},
        .msg_iovlen = 1,
        .msg_control = control,
        .msg_controllen = sizeof control,
    };
    const ssize_t length = recvmsg(port->watch.descriptor, &message, 0);

    if (length > 0) {
        const struct endpoint_text receiver = receiver_of(&message);

        deliver(port, receiver.text, bop_bytes_of(bytes, (size_t)length));
    }
    return length >= 0;
}

static void close_if_unused(struct udp_port *port)
{
    struct links *links = port->links;
    size_t position = 0;

    if (port->user_count > 0 || port->is_reading) {
        return;
    }

    while (links->ports[position] != port) {
        position++;
    }
    ARRAY_REMOVE(links->ports, links->port_count, position);

    watch_close(&port->watch);
    free(port->users);
    free(port);
}

static void on_ready(struct watch *watch, int events)
{
    struct udp_port *port = CONTAINER_OF(watch, struct udp_port, watch);
    int count = 0;

    (void)events;
    port->is_reading = true;
    while (count < MAX_READS_AT_ONCE && read_one(port)) {
        count++;
    }
    if (count == 0) {
        read_errors(port, errno);
    }
    port->is_reading = false;

    close_if_unused(port);
}

static void set_option(int descriptor, int level, int name, int value)
{
    (void)setsockopt(descriptor, level, name, &value, sizeof value);
}

static void tune(int descriptor, const struct node *node, sa_family_t family)
{
    const bool is_v4 = family == AF_INET;

    set_option(descriptor, SOL_SOCKET, SO_BROADCAST, 1);
    set_option(descriptor, SOL_SOCKET, SO_RCVBUF, BUFFER_SIZE);
    set_option(descriptor, SOL_SOCKET, SO_SNDBUF, BUFFER_SIZE);
    set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, (node->udp.flags & BOP_UDP_SHARE_PORT) != 0);
    if (is_v4) {
        set_option(descriptor, IPPROTO_IP, IP_PKTINFO, 1);
    } else {
        set_option(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 1);
    }

    /* So that a closed port can be told from a silent device. */
    if (node->udp.port == 0 && node_plugin(node)->probe != NULL) {
        set_option(descriptor, is_v4 ? IPPROTO_IP : IPPROTO_IPV6, is_v4 ? IP_RECVERR : IPV6_RECVERR,
                   1);
    }
}

static int bind_socket(const struct node *node, sa_family_t family)
{
    const int descriptor = socket(family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    union endpoint own = {.v6 = {.sin6_family = family}};

    if (descriptor < 0) {
        return -1;
    }

    *(family == AF_INET ? &own.v4.sin_port : &own.v6.sin6_port) = htons(node->udp.port);
    tune(descriptor, node, family);
    if (bind(descriptor, &own.any, endpoint_size(&own)) != 0) {
        const int cause = errno;

        close(descriptor);
        errno = cause;
        return -1;
    }
    return descriptor;
}

static struct udp_port *find_or_open(struct links *links, const struct node *node,
                                     sa_family_t family)
{
    for (size_t i = 0; i < links->port_count && node->udp.port != 0; i++) {
        if (links->ports[i]->number == node->udp.port && links->ports[i]->family == family) {
            return links->ports[i];
        }
    }

    const int descriptor = bind_socket(node, family);

    if (descriptor < 0) {
        return NULL;
    }

    struct udp_port *port = memory_allocate(1, sizeof *port);

    *port = (struct udp_port){.links = links, .family = family, .number = node->udp.port};
    watch_start(&port->watch, links->loop, descriptor, UV_READABLE, on_ready);
    *ARRAY_APPEND(links->ports, links->port_count) = port;
    return port;
}

struct udp_port *udp_port_join(struct udp_user user)
{
    struct udp_port *port =
        find_or_open(user.link->links, link_first_node(user.link), user.peer.any.sa_family);

    if (port != NULL) {
        *ARRAY_APPEND(port->users, port->user_count) = user;
    }
    return port;
}

void udp_port_leave(struct udp_port *port, const struct link *link)
{
    size_t position = 0;

    while (port->users[position].link != link) {
        position++;
    }
    ARRAY_REMOVE(port->users, port->user_count, position);
    port->last_caster = NULL;
    close_if_unused(port);
}
