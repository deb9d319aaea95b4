/* A link's memberships of multicast groups. A zeroed one has none. */
#ifndef DRIVER_LINKS_MULTICAST_H
#define DRIVER_LINKS_MULTICAST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Linux allows a socket 20 memberships, and a port hears the groups that any socket has joined. So
 * they are held by sockets that do nothing else. */
struct multicast {
    int *sockets;
    size_t socket_count;
};

/* `interface` is an index, or 0 for the system's choice. False leaves the cause in errno. */
bool multicast_join(struct multicast *multicast, unsigned interface, uint32_t group);

void multicast_leave_all(struct multicast *multicast);

#endif
