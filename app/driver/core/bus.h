/* A bus: one link, and the devices that take turns on it. */
#ifndef DRIVER_CORE_BUS_H
#define DRIVER_CORE_BUS_H

#include "driver/core/connection.h"
#include "driver/core/delivery.h"
#include "driver/core/exchange.h"
#include "driver/core/hosted_device.h"
#include "driver/core/input.h"
#include "driver/core/serial_control.h"
#include "driver/core/silence.h"
#include "driver/core/turns.h"

enum bus_parting {
    BUS_ON_PURPOSE, /* the plugin may still send, and what was sent is delivered */
    BUS_ABRUPTLY,   /* what has not left is thrown away */
};

/* What carries a bus's bytes. Each of these may call bus_lost, bus_hung_up and bus_block, and
 * `open` may call bus_opened; none may call anything else on the bus. */
struct bus_carrier {
    /* Starts to connect, and ends in bus_opened or bus_lost. */
    void (*open)(struct bus *bus);

    /* Called once after each `open`, and after each bus_opened that came unasked. */
    void (*close)(struct bus *bus, enum bus_parting parting);

    /* Returns how many milliseconds will pass until the bytes have left. */
    uint32_t (*transmit)(struct bus *bus, struct hosted_device *device, bop_bytes bytes);

    /* Asks for bus_run at this time, in place of any earlier wish. It may be HOST_NEVER. */
    void (*wake_at)(struct bus *bus, uint64_t due_ms);

    /* Both or neither. Whether this machine may yet deliver some of what was transmitted; and an
     * order to stop trying, after which the link is good for nothing but that question. */
    bool (*holds_bytes)(struct bus *bus);
    void (*recall)(struct bus *bus);

    /* Optional. Sets up an open serial port. Bytes that are transmitted next follow any break. */
    void (*control_serial)(struct bus *bus, const struct serial_control *control);
};

enum bus_state {
    BUS_CLOSED,
    BUS_OPENING,
    BUS_OPEN,
};

struct bus {
    /* The owner fills these and zeroes the rest. */
    struct host *host;
    const struct bus_carrier *carrier;
    enum bop_link_kind kind;

    struct hosted_device **devices;
    size_t device_count;

    enum bus_state state;
    uint64_t opened_ms;
    uint64_t retry_ms;
    uint64_t wake_ms; /* when it has asked to be run next */
    uint32_t failures;
    char *failure;     /* why the link is about to be taken down; NULL while it is sound */
    bool was_rebuffed; /* the last connection was closed at once, with words */
    bool is_refused;   /* the peer's system has said that nothing listens */
    bool is_blocked;
    bool is_held; /* its owner keeps every turn back for a moment; bus_run goes on afterwards */
    bool is_running;

    /* The owner's to set during bus_receive: the local address that the datagram came to. */
    const char *receiver;

    struct serial_rate serial_rate; /* as the plugin has set it; zero while the site file's holds */

    struct connection connection;
    struct hang_ups hang_ups;
    struct turns turns;
    struct exchange exchange;
    struct delivery delivery;
    struct input input;
    struct silence silence;
};

/* --- For the owner. Each of these also does all that has fallen due. --- */

/* The first device to join opens the link, and the last to leave closes it. */
void bus_join(struct bus *bus, struct hosted_device *device);
void bus_leave(struct bus *bus, struct hosted_device *device, enum bus_parting parting);

/* Frees what a bus with no devices still holds. */
void bus_clear(struct bus *bus);

void bus_opened(struct bus *bus);
void bus_lost(struct bus *bus, const char *reason);

/* The same when the device has ended a TCP connection, which for some devices is no failure. */
void bus_hung_up(struct bus *bus, enum connection_end end, const char *reason);

/* One read from a stream, or one datagram. `sender` may be NULL. */
void bus_receive(struct bus *bus, bop_bytes bytes, const char *sender);

/* No job gets a turn while the link cannot take more, so that nothing waits in a queue. */
void bus_block(struct bus *bus, bool is_blocked);

void bus_run(struct bus *bus);

/* --- For the rest of this folder, and for carriers --- */

/* Whether bytes can be sent now. */
bool bus_is_up(const struct bus *bus);

/* Whether it is up, or only paused between two connections. Both accept NULL. */
bool bus_has_session(const struct bus *bus);

/* Whether the plugin has given up on every device. */
bool bus_is_given_up(const struct bus *bus);

/* Closes the link and drops its input. Jobs and the request in flight stay as they are. */
void bus_close_connection(struct bus *bus, enum bus_parting parting);

bool bus_has_device_online(const struct bus *bus);
bool bus_is_tcp(const struct bus *bus);
bool bus_carries_datagrams(const struct bus *bus);

struct serial_rate bus_serial_rate(const struct bus *bus);

/* How long so many characters take on a serial link. */
uint64_t bus_line_time_us(const struct bus *bus, uint32_t characters);

/* Whether what arrives now may have been stored up by a server. `bus` may be NULL. */
bool bus_may_hold_old_bytes(const struct bus *bus);

/* A device is silent. Drops the link if that may be the cause, and no other device is using it. */
void bus_doubt_link(struct bus *bus);

void bus_forget_job(const struct job *job);
void bus_forget_selection(const struct hosted_device *device);

#endif
