/* A local UDP port, which links share when their devices all reply to the same one. */
#ifndef DRIVER_LINKS_UDP_PORT_H
#define DRIVER_LINKS_UDP_PORT_H

#include "driver/links/endpoint.h"
#include "driver/links/link.h"
#include "loop/watch.h"

struct udp_user {
    struct link *link;
    union endpoint peer;
    bool hears_anyone;
};

struct udp_port {
    struct watch watch;
    struct links *links;
    sa_family_t family;
    uint16_t number; /* 0 for one of the system's choice, which is never shared */

    struct udp_user *users;
    size_t user_count;
    const struct link *last_caster; /* whose multicast interface the socket is set to, or NULL */
    bool is_reading;
    union endpoint source; /* of the latest datagram */
};

/* Binds the port that the link's device wishes for, or joins those who have. NULL leaves the cause
 * in errno. */
struct udp_port *udp_port_join(struct udp_user user);
void udp_port_leave(struct udp_port *port, const struct link *link);

#endif
