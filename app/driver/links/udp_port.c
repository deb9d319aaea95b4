#include "driver/links/udp_port.h"

#include "base/memory.h"

#include <boardop/bytes.h>
#include <errno.h>
#include <net/if.h>
#include <unistd.h>

enum {
    BUFFER_SIZE = 1024 * 1024, /* asked of the system: a frame of every universe comes at once */
    MAX_READS_AT_ONCE = 64,
};

/* How a datagram reached this machine. */
struct arrival {
    unsigned interface;
    union endpoint destination;
    struct endpoint_text receiver; /* our IPv4 address there, also for a broadcast */
};

static const struct udp_options *options_of(const struct udp_user *user)
{
    return &link_first_device(user->link)->udp;
}

/* The one user whose device sent from here, or NULL. A device need not send from the port on which
 * it listens, so the port counts only among devices on one host. */
static const struct udp_user *find_sender(const struct udp_port *port, const union endpoint *source)
{
    const struct udp_user *on_that_host = NULL;
    size_t count = 0;

    for (size_t i = 0; i < port->user_count; i++) {
        const struct udp_user *user = port->users[i];

        if (!endpoint_same_host(&user->peer, source)) {
            continue;
        }
        if (endpoint_port(&user->peer) == endpoint_port(source)) {
            return user;
        }
        on_that_host = user;
        count++;
    }
    return count == 1 ? on_that_host : NULL;
}

static bool is_multicast(const struct arrival *arrival)
{
    return arrival->destination.any.sa_family == AF_INET &&
           IN_MULTICAST(ntohl(arrival->destination.v4.sin_addr.s_addr));
}

/* With two interfaces on one network, what is sent to the address of either may come by both. */
static bool is_on_interface(const struct udp_user *user, const struct arrival *arrival)
{
    return user->interface.index == 0 || user->interface.index == arrival->interface ||
           endpoint_same_host(&user->interface.address, &arrival->destination);
}

/* The socket gets the groups that anything on this machine has joined, on any interface. */
static bool listens_to(const struct udp_user *user, const struct arrival *arrival)
{
    if (is_multicast(arrival)) {
        return user->link->bus.kind == BOP_LINK_MULTICAST && is_on_interface(user, arrival);
    }
    return user->hears_anyone &&
           (!options_of(user)->has_interface || is_on_interface(user, arrival));
}

/* Says why, when all who listen on the port do so on other interfaces. */
static void warn_if_unheard(struct udp_port *port, const struct arrival *arrival)
{
    struct udp_user *listener = NULL;
    char name[IF_NAMESIZE];

    for (size_t i = 0; i < port->user_count; i++) {
        if (options_of(port->users[i])->has_interface) {
            listener = port->users[i];
            if (listens_to(listener, arrival)) {
                return;
            }
        }
    }

    if (listener != NULL && !listener->has_warned &&
        if_indextoname(arrival->interface, name) != NULL) {
        listener->has_warned = true;
        log_print(link_first_device(listener->link), BOP_LOG_WARNING,
                  "packets from %s are ignored, since they arrive on another interface; to hear "
                  "them, set listen_on = %s",
                  endpoint_format(&port->source).text, name);
        host_flush(port->links->host);
    }
}

/* From the end, since a link may leave the port while it is being served. */
static void deliver(struct udp_port *port, const struct arrival *arrival, bop_bytes bytes)
{
    const struct udp_user *sender = is_multicast(arrival) ? NULL : find_sender(port, &port->source);
    const struct endpoint_text address = endpoint_format(&port->source);

    if (sender == NULL && !is_multicast(arrival)) {
        warn_if_unheard(port, arrival);
    }

    for (size_t i = port->user_count; i-- > 0;) {
        if (port->users[i] == sender || listens_to(port->users[i], arrival)) {
            struct bus *bus = &port->users[i]->link->bus;

            bus->receiver = arrival->receiver.text;
            bus_receive(bus, bytes, address.text);
            bus->receiver = NULL;
        }
    }
}

static void read_errors(struct udp_port *port, int cause)
{
    struct msghdr report = {0};

    if (cause == ECONNREFUSED && port->user_count == 1) {
        port->users[0]->link->bus.is_refused = true;
    }
    while (recvmsg(port->watch.descriptor, &report, MSG_ERRQUEUE) >= 0) {
    }
}

static struct arrival arrival_of(struct msghdr *message)
{
    const struct cmsghdr *header = CMSG_FIRSTHDR(message);
    struct arrival arrival = {0};

    if (header != NULL && header->cmsg_level == IPPROTO_IP && header->cmsg_type == IP_PKTINFO) {
        struct in_pktinfo info;

        memcpy(&info, CMSG_DATA(header), sizeof info);
        arrival.interface = (unsigned)info.ipi_ifindex;
        arrival.destination.v4 =
            (struct sockaddr_in){.sin_family = AF_INET, .sin_addr = info.ipi_addr};
        arrival.receiver = endpoint_format(
            &(union endpoint){.v4 = {.sin_family = AF_INET, .sin_addr = info.ipi_spec_dst}});
    } else if (header != NULL && header->cmsg_type == IPV6_PKTINFO) {
        struct in6_pktinfo info;

        memcpy(&info, CMSG_DATA(header), sizeof info);
        arrival.interface = info.ipi6_ifindex;
        arrival.destination.v6 =
            (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_addr = info.ipi6_addr};
    }
    return arrival;
}

static bool read_one(struct udp_port *port)
{
    uint8_t bytes[UINT16_MAX];
    _Alignas(struct cmsghdr) uint8_t control[CMSG_SPACE(sizeof(struct in6_pktinfo))];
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
        const struct arrival arrival = arrival_of(&message);

        deliver(port, &arrival, bop_bytes_of(bytes, (size_t)length));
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

static void tune(int descriptor, const struct hosted_device *device, sa_family_t family)
{
    const bool is_v4 = family == AF_INET;

    set_option(descriptor, SOL_SOCKET, SO_BROADCAST, 1);
    set_option(descriptor, SOL_SOCKET, SO_RCVBUF, BUFFER_SIZE);
    set_option(descriptor, SOL_SOCKET, SO_SNDBUF, BUFFER_SIZE);
    if (is_v4) {
        set_option(descriptor, IPPROTO_IP, IP_PKTINFO, 1);
    } else {
        set_option(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, 1);
        set_option(descriptor, IPPROTO_IPV6, IPV6_RECVPKTINFO, 1);
    }

    /* So that a closed port can be told from a silent device. */
    if (device->udp.port == 0 && hosted_device_plugin(device)->probe != NULL) {
        set_option(descriptor, is_v4 ? IPPROTO_IP : IPPROTO_IPV6, is_v4 ? IP_RECVERR : IPV6_RECVERR,
                   1);
    }
}

static bool has_flag(const struct udp_user *user, enum bop_udp_flag flag)
{
    return (options_of(user)->flags & flag) != 0;
}

static bool has_port_at_another_address(const struct links *links, const union endpoint *own)
{
    for (size_t i = 0; i < links->port_count; i++) {
        if (endpoint_port(&links->ports[i]->address) == endpoint_port(own)) {
            return true;
        }
    }
    return false;
}

/* A port that is only preferred is shared once it is ours. Shared before that, it would take the
 * unicast of a program that has it already. */
static int bind_socket(const struct udp_user *user, const union endpoint *own)
{
    const int descriptor = socket(own->any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const bool is_fixed = endpoint_port(own) != 0;
    const bool is_preferred = is_fixed && has_flag(user, BOP_UDP_PREFER_PORT);
    const bool is_shared = (is_fixed && has_flag(user, BOP_UDP_SHARE_PORT)) ||
                           (is_preferred && has_port_at_another_address(user->link->links, own));

    if (descriptor < 0) {
        return -1;
    }

    tune(descriptor, link_first_device(user->link), own->any.sa_family);
    set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, is_shared);
    if (bind(descriptor, &own->any, endpoint_size(own)) != 0) {
        const int cause = errno;

        close(descriptor);
        errno = cause;
        return -1;
    }

    set_option(descriptor, SOL_SOCKET, SO_REUSEADDR, is_shared || is_preferred);
    return descriptor;
}

static struct udp_port *find_or_open(const struct udp_user *user, const union endpoint *own)
{
    struct links *links = user->link->links;

    for (size_t i = 0; i < links->port_count && endpoint_port(own) != 0; i++) {
        const union endpoint *bound = &links->ports[i]->address;

        if (endpoint_port(bound) == endpoint_port(own) && endpoint_same_host(bound, own)) {
            return links->ports[i];
        }
    }

    const int descriptor = bind_socket(user, own);

    if (descriptor < 0) {
        return NULL;
    }

    struct udp_port *port = memory_allocate(1, sizeof *port);

    *port = (struct udp_port){.links = links, .address = *own};
    watch_start(&port->watch, links->loop, descriptor, UV_READABLE, on_ready);
    *ARRAY_APPEND(links->ports, links->port_count) = port;
    return port;
}

/* A socket with one address hears no broadcast or multicast. So only a link to one host on loopback
 * gets one, and other interfaces are told apart by listens_to. */
static union endpoint own_address(const struct udp_user *user)
{
    const uint32_t loopback_broadcast = INADDR_LOOPBACK | IN_CLASSA_HOST;
    const sa_family_t family = user->peer.any.sa_family;
    const bool is_unicast =
        user->link->bus.kind == BOP_LINK_UDP &&
        (family != AF_INET || ntohl(user->peer.v4.sin_addr.s_addr) != loopback_broadcast);
    union endpoint own = {.v6 = {.sin6_family = family}};

    if (is_unicast && user->interface.is_loopback &&
        user->interface.address.any.sa_family == family) {
        own = user->interface.address;
    }
    endpoint_set_port(&own, options_of(user)->port);
    return own;
}

static struct udp_port *open_preferred(const struct udp_user *user, union endpoint own)
{
    const uint16_t number = endpoint_port(&own);
    const bool is_peers = endpoint_port(&user->peer) == number &&
                          endpoint_same_host(&user->peer, &user->interface.address);
    struct udp_port *port = is_peers ? NULL : find_or_open(user, &own);

    if (port != NULL) {
        return port;
    }
    if (!is_peers) {
        log_print(link_first_device(user->link), BOP_LOG_INFO,
                  "another program has UDP port %u, so packets leave from another; a few devices "
                  "ignore those",
                  number);
    }

    endpoint_set_port(&own, 0);
    return find_or_open(user, &own);
}

struct udp_port *udp_port_join(struct udp_user *user)
{
    const union endpoint own = own_address(user);
    struct udp_port *port =
        has_flag(user, BOP_UDP_PREFER_PORT) ? open_preferred(user, own) : find_or_open(user, &own);

    if (port != NULL) {
        *ARRAY_APPEND(port->users, port->user_count) = user;
    }
    return port;
}

void udp_port_leave(struct udp_port *port, const struct udp_user *user)
{
    size_t position = 0;

    while (port->users[position] != user) {
        position++;
    }
    ARRAY_REMOVE(port->users, port->user_count, position);
    port->last_multicaster = NULL;
    close_if_unused(port);
}
