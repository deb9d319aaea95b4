/* Datagrams, to one host, a broadcast address or multicast groups. */
#include "base/memory.h"
#include "driver/links/kinds.h"
#include "driver/links/lookup.h"
#include "driver/links/multicast.h"
#include "driver/links/udp_port.h"

#include <boardop/bytes.h>
#include <errno.h>
#include <linux/sockios.h>
#include <stdio.h>
#include <sys/ioctl.h>

enum {
    FULL_BUFFER_WAIT_MS = 2
};

struct udp {
    struct udp_port *port; /* NULL while the link is closed */
    struct udp_user user;
    struct ip_mreqn multicast_interface; /* to send from; all zero for the system's choice */
    struct multicast memberships;
    struct watch interface_changes;
    bool was_on_peers_network;
    struct buffer unsent; /* the datagram for which the system had no room */
};

/* This, and each function down to join_groups, has failed the link when it returns false. */
static bool find_named_interface(struct link *link, struct interface *interface, const char *name)
{
    const struct udp *udp = link->state;

    if (!interface_find(interface, name, udp->user.peer.any.sa_family)) {
        link_fail(link, "there is no network interface \"%s\"; see `ip address`", name);
        return false;
    }
    return true;
}

/* With no route at all, a link listens on any interface until there is one. But when the peer's own
 * network has gone, the default route must not lead it to the senders of another. */
static bool find_peers_interface(struct link *link)
{
    struct udp *udp = link->state;
    struct udp_user *user = &udp->user;

    if (interface_find_route(&user->interface, &user->peer, true)) {
        udp->was_on_peers_network = true;
    } else if (udp->was_on_peers_network && link_first_device(link)->udp.has_interface) {
        link_fail(link, "this machine is no longer on the network of %s; see `ip address`",
                  endpoint_format(&user->peer).text);
        return false;
    } else {
        interface_find_route(&user->interface, &user->peer, false);
    }
    return true;
}

static bool find_multicast_interface(struct link *link)
{
    struct udp *udp = link->state;
    const struct hosted_device *device = link_first_device(link);
    struct interface *interface = &udp->user.interface;

    if (device->setup.link.host[0] != '\0') {
        if (!find_named_interface(link, interface, device->setup.link.host)) {
            return false;
        }
        udp->multicast_interface = (struct ip_mreqn){.imr_address = interface->address.v4.sin_addr,
                                                     .imr_ifindex = (int)interface->index};
    } else if (device->udp.group_count > 0) {
        union endpoint group = udp->user.peer;

        group.v4.sin_addr.s_addr = htonl(device->udp.groups[0]);
        interface_find_route(interface, &group, false);
    }
    return true;
}

static bool find_interfaces(struct link *link)
{
    struct udp *udp = link->state;
    const struct udp_options *options = &link_first_device(link)->udp;

    if (link->bus.kind == BOP_LINK_MULTICAST && !find_multicast_interface(link)) {
        return false;
    }
    if (options->interface[0] != '\0') {
        return find_named_interface(link, &udp->user.interface, options->interface);
    }
    if (link->bus.kind == BOP_LINK_UDP &&
        (options->has_interface || (options->flags & BOP_UDP_PREFER_PORT) != 0)) {
        return find_peers_interface(link);
    }
    return true;
}

static bool join_groups(struct link *link)
{
    struct udp *udp = link->state;
    const struct udp_options *options = &link_first_device(link)->udp;

    multicast_leave_all(&udp->memberships);
    for (size_t i = 0; i < options->group_count && link->bus.kind == BOP_LINK_MULTICAST; i++) {
        if (!multicast_join(&udp->memberships, udp->user.interface.index, options->groups[i])) {
            link_fail_with(link, "cannot join a multicast group",
                           errno == ENODEV ? ENETUNREACH : errno);
            return false;
        }
    }
    return true;
}

/* Memberships go with their interface, and the socket is not told. */
static void on_interface_change(struct watch *watch, int events)
{
    struct udp *udp = CONTAINER_OF(watch, struct udp, interface_changes);
    const unsigned old_index = udp->user.interface.index;
    const bool was_removed = interface_read_changes(watch, old_index);

    (void)events;
    if (find_interfaces(udp->user.link) &&
        (was_removed || udp->user.interface.index != old_index)) {
        udp->port->last_multicaster = NULL;
        join_groups(udp->user.link);
    }
}

static void on_found(struct link *link, const struct endpoints *found)
{
    struct udp *udp = link->state;
    const struct udp_options *options = &link_first_device(link)->udp;
    char doing[sizeof "cannot bind UDP port 65535"];

    udp->user = (struct udp_user){
        .link = link,
        .peer = found->items[0],
        .hears_anyone =
            (options->flags & BOP_UDP_ANY_SOURCE) != 0 || link->bus.kind == BOP_LINK_MULTICAST,
    };
    if (options->has_interface || options->group_count > 0) {
        interface_watch(&udp->interface_changes, link->links->loop, on_interface_change);
    }
    if (!find_interfaces(link) || !join_groups(link)) {
        return;
    }

    (void)snprintf(doing, sizeof doing, "cannot bind UDP port %u", options->port);
    udp->port = udp_port_join(&udp->user);
    if (udp->port != NULL) {
        bus_opened(&link->bus);
    } else {
        link_fail_with(link, doing, errno);
    }
}

static void open_link(struct link *link)
{
    const struct sockaddr_in any_group = {
        .sin_family = AF_INET, .sin_port = htons(link_first_device(link)->setup.link.port)};

    if (link->bus.kind == BOP_LINK_UDP) {
        lookup_start(link, on_found);
    } else {
        on_found(link, &(struct endpoints){.items = {{.v4 = any_group}}, .count = 1});
    }
}

static void close_link(struct link *link, enum bus_parting parting)
{
    struct udp *udp = link->state;

    (void)parting;
    if (udp->port != NULL) {
        udp_port_leave(udp->port, &udp->user);
        udp->port = NULL;
    }
    watch_close(&udp->interface_changes);
    multicast_leave_all(&udp->memberships);
    buffer_free(&udp->unsent);
}

/* Returns 0, or the errno. */
static int send_once(struct link *link, bop_bytes bytes)
{
    const struct udp *udp = link->state;
    const int descriptor = udp->port->watch.descriptor;
    const struct ip_mreqn *interface = &udp->multicast_interface;

    /* A link on another interface may share the socket. */
    if (link->bus.kind == BOP_LINK_MULTICAST && udp->port->last_multicaster != &udp->user) {
        if (setsockopt(descriptor, IPPROTO_IP, IP_MULTICAST_IF, interface, sizeof *interface) !=
            0) {
            return errno;
        }
        udp->port->last_multicaster = &udp->user;
    }

    const ssize_t sent = sendto(descriptor, bytes.data, bytes.length, 0, &udp->user.peer.any,
                                endpoint_size(&udp->user.peer));

    return sent >= 0 ? 0 : errno;
}

/* False when the system has no room for it now. */
static bool send_datagram(struct link *link, bop_bytes bytes)
{
    int cause = send_once(link, bytes);

    /* The system reports what became of an earlier datagram in place of sending this one. */
    if (cause == ECONNREFUSED || cause == EHOSTUNREACH) {
        link->bus.is_refused = cause == ECONNREFUSED;
        cause = send_once(link, bytes);
    }

    if (cause == EAGAIN || cause == ENOBUFS) {
        return false;
    }
    if (cause != 0) {
        link_fail_with(link, "cannot send", cause);
    }
    return true;
}

static void send_unsent(struct link *link)
{
    struct udp *udp = link->state;

    if (!send_datagram(link, bop_bytes_of(udp->unsent.data, udp->unsent.length))) {
        link_set_timer(link, FULL_BUFFER_WAIT_MS, send_unsent);
        return;
    }

    buffer_truncate(&udp->unsent, 0);
    bus_block(&link->bus, false);
}

static uint32_t transmit(struct link *link, struct hosted_device *device, bop_bytes bytes)
{
    struct udp *udp = link->state;

    if (device->udp.is_answering) {
        (void)sendto(udp->port->watch.descriptor, bytes.data, bytes.length, 0,
                     &udp->port->source.any, endpoint_size(&udp->port->source));
        return 0;
    }
    if (link->bus.kind == BOP_LINK_MULTICAST && !IN_MULTICAST(device->udp.aim)) {
        violation_report(device, "it sent on a multicast link before aiming at a multicast group");
        return 0;
    }
    if (udp->unsent.length > 0) {
        log_print(device, BOP_LOG_WARNING, "the network is too slow; datagrams are being dropped");
        return 0;
    }

    if (link->bus.kind == BOP_LINK_MULTICAST) {
        udp->user.peer.v4.sin_addr.s_addr = htonl(device->udp.aim);
    }
    if (!send_datagram(link, bytes)) {
        buffer_append(&udp->unsent, bytes.data, bytes.length);
        bus_block(&link->bus, true);
        link_set_timer(link, FULL_BUFFER_WAIT_MS, send_unsent);
    }
    return 0;
}

/* On a port that is shared, they may be another link's. */
static bool holds_bytes(const struct link *link)
{
    const struct udp *udp = link->state;
    int count = 0;

    return udp->unsent.length > 0 ||
           (ioctl(udp->port->watch.descriptor, SIOCOUTQ, &count) == 0 && count > 0);
}

const struct link_kind UDP_LINK = {
    .open = open_link,
    .close = close_link,
    .transmit = transmit,
    .holds_bytes = holds_bytes,
    .state_size = sizeof(struct udp),
};
