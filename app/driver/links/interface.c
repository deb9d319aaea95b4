#include "driver/links/interface.h"

#include "base/text.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <string.h>
#include <unistd.h>

static union endpoint address_of(const struct ifaddrs *entry, sa_family_t family)
{
    union endpoint address = {0};

    if (entry->ifa_addr != NULL && entry->ifa_addr->sa_family == family) {
        address.any.sa_family = family;
        memcpy(&address, entry->ifa_addr, endpoint_size(&address));
    }
    return address;
}

/* Loopback has all of 127.0.0.0/8, but lists only one address. */
static bool is_in_loopback_net(const union endpoint *address)
{
    return address->any.sa_family == AF_INET &&
           ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

static bool find_by_address(struct interface *interface, const union endpoint *address)
{
    struct ifaddrs *entries = NULL;
    const struct ifaddrs *found = NULL;

    *interface = (struct interface){0};
    if (getifaddrs(&entries) != 0) {
        return false;
    }

    for (const struct ifaddrs *entry = entries; entry != NULL; entry = entry->ifa_next) {
        const union endpoint own = address_of(entry, address->any.sa_family);
        const bool is_loopback = (entry->ifa_flags & IFF_LOOPBACK) != 0;

        if (endpoint_same_host(&own, address) ||
            (found == NULL && is_loopback && is_in_loopback_net(address))) {
            found = entry;
        }
    }

    if (found != NULL) {
        *interface = (struct interface){if_nametoindex(found->ifa_name),
                                        (found->ifa_flags & IFF_LOOPBACK) != 0, *address};
    }
    freeifaddrs(entries);
    return interface->index != 0;
}

static bool find_by_name(struct interface *interface, const char *name, sa_family_t family)
{
    struct ifaddrs *entries = NULL;

    *interface = (struct interface){.index = if_nametoindex(name)};
    if (getifaddrs(&entries) != 0) {
        return interface->index != 0;
    }

    for (const struct ifaddrs *entry = entries; entry != NULL; entry = entry->ifa_next) {
        if (text_equal(entry->ifa_name, name) && interface->address.any.sa_family != family) {
            interface->address = address_of(entry, family);
            interface->is_loopback = (entry->ifa_flags & IFF_LOOPBACK) != 0;
        }
    }
    freeifaddrs(entries);
    return interface->index != 0;
}

bool interface_find(struct interface *interface, const char *name, sa_family_t family)
{
    union endpoint address = {0};
    void *host = family == AF_INET ? (void *)&address.v4.sin_addr : &address.v6.sin6_addr;

    address.any.sa_family = family;
    return inet_pton(family, name, host) == 1 ? find_by_address(interface, &address)
                                              : find_by_name(interface, name, family);
}

/* Connecting a UDP socket sends nothing, and gives it the address that it would send from. */
bool interface_find_route(struct interface *interface, const union endpoint *peer, bool is_direct)
{
    const int descriptor = socket(peer->any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    const int yes = 1;
    const int skips_routers = is_direct;
    union endpoint own = {0};
    socklen_t size = sizeof own;

    *interface = (struct interface){0};
    if (descriptor < 0) {
        return false;
    }

    const bool has_route =
        setsockopt(descriptor, SOL_SOCKET, SO_BROADCAST, &yes, sizeof yes) == 0 &&
        setsockopt(descriptor, SOL_SOCKET, SO_DONTROUTE, &skips_routers, sizeof skips_routers) ==
            0 &&
        connect(descriptor, &peer->any, endpoint_size(peer)) == 0 &&
        getsockname(descriptor, &own.any, &size) == 0;

    close(descriptor);
    endpoint_set_port(&own, 0);
    return has_route && find_by_address(interface, &own);
}

void interface_watch(struct watch *watch, uv_loop_t *loop, watch_callback *callback)
{
    const struct sockaddr_nl topics = {.nl_family = AF_NETLINK,
                                       .nl_groups = RTMGRP_LINK | RTMGRP_IPV4_IFADDR |
                                                    RTMGRP_IPV4_ROUTE | RTMGRP_IPV6_IFADDR};
    const int descriptor =
        socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE);

    if (descriptor < 0) {
        return;
    }
    if (bind(descriptor, (const struct sockaddr *)&topics, sizeof topics) != 0) {
        close(descriptor);
        return;
    }
    watch_adopt(watch, loop, descriptor, UV_READABLE, callback);
}

/* The kernel sends each notice in a datagram of its own, and only its beginning matters here. */
bool interface_read_changes(const struct watch *watch, unsigned index)
{
    struct {
        struct nlmsghdr header;
        struct ifinfomsg link;
    } notice;
    bool was_removed = false;
    ssize_t length = 0;

    while ((length = recv(watch->descriptor, &notice, sizeof notice, 0)) > 0) {
        was_removed |= (size_t)length == sizeof notice && notice.header.nlmsg_type == RTM_DELLINK &&
                       (unsigned)notice.link.ifi_index == index;
    }

    /* Notices were lost, so it may have been. */
    return was_removed || (length < 0 && errno == ENOBUFS);
}
