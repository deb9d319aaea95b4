/* This machine's network interfaces: finding one, and noticing when they change. */
#ifndef DRIVER_LINKS_INTERFACE_H
#define DRIVER_LINKS_INTERFACE_H

#include "driver/links/endpoint.h"
#include "loop/watch.h"

/* A zeroed one stands for any. */
struct interface {
    unsigned index;
    bool is_loopback;
    union endpoint address; /* its own, with no port; all zero when it has none */
};

/* By its name or one of its addresses. A name gets an address of this family. */
bool interface_find(struct interface *interface, const char *name, sa_family_t family);

/* The one by which the routing table reaches the peer; with `is_direct`, only with no router. */
bool interface_find_route(struct interface *interface, const union endpoint *peer, bool is_direct);

/* Calls back when an interface, address or route comes or goes. It stays idle where the system
 * does not tell. */
void interface_watch(struct watch *watch, uv_loop_t *loop, watch_callback *callback);

/* In that callback: reads the news. True when this interface was removed, even if it is back. */
bool interface_read_changes(const struct watch *watch, unsigned index);

#endif
