/* What a device has asked for through <boardop/udp.h>, for its link to honour. */
#ifndef DRIVER_CORE_UDP_H
#define DRIVER_CORE_UDP_H

#include <boardop/udp.h>

enum {
    UDP_INTERFACE_SIZE = 64
};

struct udp_options {
    uint16_t port;  /* 0 for one of the system's choice */
    uint32_t flags; /* enum bop_udp_flag */
    uint32_t aim;   /* the multicast group to send to; 0 until one is given */
    uint32_t *groups;
    size_t group_count;
    bool has_interface;                 /* on which alone it listens */
    char interface[UDP_INTERFACE_SIZE]; /* "" for that of the link */
    bool is_answering; /* what is being sent is for the sender of the datagram being read */
};

/* Whether two devices with the same link can be served by one bus. */
bool udp_options_match(const struct udp_options *left, const struct udp_options *right);

const bop_udp *udp_table(void);

#endif
