/* Commands that this machine's network stack has accepted, but not yet delivered.
 *
 * When a cable is pulled, TCP retransmits a command for minutes, and any packet waits up to 3 s for
 * ARP. Either would switch a load whenever the cable is back. Resetting the connection stops TCP,
 * but the wait for ARP cannot be cut short. So while the kernel still has a command's bytes, the
 * command does not end and its device does not go offline. */
#ifndef DRIVER_CORE_DELIVERY_H
#define DRIVER_CORE_DELIVERY_H

#include <stdbool.h>
#include <stdint.h>

enum {
    DELIVERY_CHECK_MS = 50 /* the kernel gives no event when its queue empties, so it is polled */
};

struct bus;

struct delivery {
    bool has_commanded; /* a write or action has sent something since the last answer */
    uint64_t reset_ms;  /* when the failed link was reset; 0 until then */
};

/* Whether the request in flight is unanswered only because a command is still in the kernel. If
 * that lasts 3.5 s on TCP, this fails the link. */
bool delivery_is_awaited(struct bus *bus);

/* Resets a failed link that still has a command. True while it must not be reported as down. */
bool delivery_delays_drop(struct bus *bus);

#endif
