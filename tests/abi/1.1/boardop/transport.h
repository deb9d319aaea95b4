/* The own-transport extension, for a plugin that reaches its devices through a library.
 *
 * The plugin offers a bop_transport from its `extension` callback, and finds a bop_transport_host
 * under the same name at the host. The transport stands in for the host's link: it carries frames
 * to and from the plugin's other callbacks, which work as on any link. Each device has its own.
 */
#ifndef BOARDOP_TRANSPORT_H
#define BOARDOP_TRANSPORT_H

#include <boardop/types.h>

#define BOP_EXTENSION_TRANSPORT "boardop.transport"

enum bop_readiness {
    BOP_READABLE = 1 << 0,
    BOP_WRITABLE = 1 << 1,
};

enum bop_transport_flag {
    /* 1.1. Its devices are on this machine, so a link names no host: "gpio:/dev/gpiochip0". */
    BOP_TRANSPORT_LOCAL = 1 << 0,
};

typedef struct bop_transport {
    uint32_t size;
    const char *schemes; /* between bars: "mqtt|mqtts" */
    const char *form;    /* for help: "mqtt://HOST[:PORT]/SITE/DEVICE" */
    uint16_t port;       /* for a link that gives none */

    /* Starts to connect, without blocking. `address` is the link's host, already looked up and
     * in numeric form; with BOP_TRANSPORT_LOCAL it is all that follows the link's first colon. The
     * host calls again, with back-off, after each `closed`. */
    void (*open)(bop_device *device, const char *address);

    /* Releases all that `open` took. Called once for each `open`, after watching has ended. */
    void (*close)(bop_device *device);

    /* The watched descriptor is ready in these ways: enum bop_readiness. */
    void (*ready)(bop_device *device, uint32_t readiness);

    /* Carries the bytes of one request or send. */
    void (*transmit)(bop_device *device, bop_bytes frame);

    uint32_t flags; /* 1.1: enum bop_transport_flag */
} bop_transport;

typedef struct bop_transport_host {
    uint32_t size;

    /* The link as the site file gives it. It lives as long as the device. */
    const char *(*link)(bop_device *device);

    /* Watches this descriptor in place of any other. The plugin owns it. A readiness of 0 stops. */
    void (*watch)(bop_device *device, int32_t descriptor, uint32_t readiness);

    /* The link is up, or has failed for the reason given. */
    void (*opened)(bop_device *device);
    void (*closed)(bop_device *device, const char *reason);

    /* One frame has arrived. `receive` sees it, as a datagram, after this callback returns. */
    void (*deliver)(bop_device *device, bop_bytes frame);
} bop_transport_host;

#endif
