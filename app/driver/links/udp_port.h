/* A local UDP port, which links share when their devices all reply to the same one. */
#ifndef DRIVER_LINKS_UDP_PORT_H
#define DRIVER_LINKS_UDP_PORT_H

#include "driver/links/interface.h"
#include "driver/links/link.h"

/* A link that sends from the port and receives on it. */
struct udp_user {
    struct link *link;
    union endpoint peer;
    bool hears_anyone;

    /* The link's own, or else the one on which its device has asked to listen. */
    struct interface interface;
    bool has_warned; /* of datagrams on other interfaces */
};

struct udp_port {
    struct watch watch;
    struct links *links;
    union endpoint address; /* port 0 is one of the system's choice, which is never shared */

    struct udp_user **users;
    size_t user_count;
    const struct udp_user *last_multicaster; /* whose interface the socket is set to, or NULL */
    bool is_reading;
    union endpoint source; /* of the latest datagram */
};

/* Binds the port that the link's device asks for, or joins those who have. The user must last until
 * it leaves. NULL leaves the cause in errno. */
struct udp_port *udp_port_join(struct udp_user *user);
void udp_port_leave(struct udp_port *port, const struct udp_user *user);

#endif
