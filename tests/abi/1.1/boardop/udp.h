/* The UDP extension, for protocols that need more than replies from one peer.
 *
 * Ask the host's `extension` for it; it is NULL unless the link is udp: or multicast:. Without it
 * a device sends from a port of the system's choice and hears only the host that its link names.
 * Devices that bind the same port share one socket.
 */
#ifndef BOARDOP_UDP_H
#define BOARDOP_UDP_H

#include <boardop/types.h>

#define BOP_EXTENSION_UDP "boardop.udp"

enum bop_udp_flag {
    BOP_UDP_ANY_SOURCE = 1 << 0, /* hear every sender */
    BOP_UDP_SHARE_PORT = 1 << 1, /* let other programs bind the port too */

    /* Since 1.1. The port is only for sending from: take any other when a program has it, or when
     * it is the peer's own on this machine. Programs that share ports can still bind it later. */
    BOP_UDP_PREFER_PORT = 1 << 2,
};

/* An IPv4 address is a number here: 239.255.0.1 is 0xEFFF0001. */
typedef struct bop_udp {
    uint32_t size;

    /* In `create`: send from this local port and receive on it. `flags`: enum bop_udp_flag. */
    void (*bind)(bop_device *device, uint16_t port, uint32_t flags);

    /* In `create`, on a multicast link: receive this group too. */
    void (*join)(bop_device *device, uint32_t group);

    /* On a multicast link: the group to which requests and sends go from now on. */
    void (*aim)(bop_device *device, uint32_t group);

    /* In `receive`: the sender's address as text, valid until that call returns. */
    const char *(*sender)(bop_device *device);

    /* In `receive`: likewise this machine's own IPv4 address as that sender reaches it, or "". */
    const char *(*receiver)(bop_device *device);

    /* In `receive`: like the host's `send`, but to the sender's address and port. It is lost,
     * and the link stays up, when the sender cannot be reached. */
    void (*answer)(bop_device *device, bop_bytes bytes, const char *meaning);

    /* Since 1.1, in `create`: hear other senders than the link's host on one network interface
     * only. It is given by name or address, or as "" for the one that the link uses. Groups are
     * joined there. On loopback, a udp: link binds no other address. Let users choose it with a
     * setting named `listen_on`, as the host's messages do. */
    void (*listen_on)(bop_device *device, const char *interface);
} bop_udp;

#endif
