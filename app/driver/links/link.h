/* The real links that carry buses, and which devices share them. */
#ifndef DRIVER_LINKS_LINK_H
#define DRIVER_LINKS_LINK_H

#include "driver/core/bus.h"
#include "loop/timer.h"

struct link;
struct lookup;
struct udp_port;

/* All of one driver's. The owner fills the first two and zeroes the rest. */
struct links {
    uv_loop_t *loop;
    struct host *host;

    struct link **items;
    size_t count;
    struct udp_port **ports;
    size_t port_count;
};

/* Puts the device on the link that its settings name, which is opened if it is new. */
void links_connect(struct links *links, struct hosted_device *device);

/* Accepts a device that was never connected. */
void links_disconnect(struct links *links, struct hosted_device *device, enum bus_parting parting);

/* Every device must have been disconnected. */
void links_free(struct links *links);

/* --- For each kind of link --- */

/* The first four have the contracts of struct bus_carrier. */
struct link_kind {
    void (*open)(struct link *link);
    void (*close)(struct link *link, enum bus_parting parting);
    uint32_t (*transmit)(struct link *link, struct hosted_device *device, bop_bytes bytes);
    bool (*holds_bytes)(const struct link *link); /* optional */

    /* Of a serial port alone, as in struct bus_carrier. */
    void (*control_serial)(struct link *link, const struct serial_control *control);

    /* Optional. Releases what the link keeps from one connection to the next. */
    void (*release)(struct link *link);

    size_t state_size;
};

struct link {
    struct bus bus;
    struct links *links;
    const struct link_kind *kind;
    void *state; /* the kind's own, zero at first */

    struct stream *stream; /* NULL unless a connection or serial port is open */
    struct lookup *lookup; /* NULL unless a name is being looked up, or its answer waits */
    struct timer *bus_timer;
    uint64_t wake_ms;
    struct timer *timer;
    void (*on_timer)(struct link *link);
};

struct link *link_of(struct bus *bus);

/* The device whose settings count for the link. */
struct hosted_device *link_first_device(const struct link *link);

/* The kind's one timer. Closing the link stops it. */
void link_set_timer(struct link *link, uint32_t delay_ms, void (*callback)(struct link *link));
void link_stop_timer(struct link *link);

/* bus_lost, with a formatted reason. The link may have been closed by the time it returns. */
__attribute__((format(printf, 2, 3))) void link_fail(struct link *link, const char *format, ...);

/* The same for a system call's errno, with its remedy. `doing` reads like "cannot connect". */
void link_fail_with(struct link *link, const char *doing, int cause);

#endif
