/* The `link` of a device, taken apart. */
#ifndef MODEL_LINK_H
#define MODEL_LINK_H

#include "base/error.h"

#include <boardop/host.h>

enum {
    LINK_MAX_HOST = 255,
    LINK_MAX_PATH = 1023,
    LINK_MAX_SCHEME = 15,
};

/* Whether the port's RTS line turns an RS-485 transceiver round, and which way. */
enum link_rs485 {
    LINK_RS485_UNTOUCHED, /* the port stays in the mode that it has */
    LINK_RS485_RTS_ON_SEND,
    LINK_RS485_RTS_ON_RECEIVE,
};

struct link_address {
    enum bop_link_kind kind; /* BOP_LINK_OWN for any scheme that the host does not have */
    char scheme[LINK_MAX_SCHEME + 1];
    char host[LINK_MAX_HOST + 1]; /* without brackets; for multicast, the interface or "" */
    char path[LINK_MAX_PATH + 1]; /* of a serial port, or what follows the host in an own link */
    enum link_rs485 rs485;        /* from "?rs485" behind the path of a serial port */
    uint16_t port;
    bool has_port; /* it was typed; it may be 0, which only a simulator can use */
};

/* Checks the form alone. "pty:PATH" reads as a serial link with the scheme "pty". */
bool link_parse(const char *text, struct link_address *address, struct error *error);

/* The same, but after one of `local_schemes` all that follows the colon is the path. They are
 * between bars, and may be NULL. */
bool link_parse_with(const char *text, const char *local_schemes, struct link_address *address,
                     struct error *error);

/* Whether two devices with these addresses share one link. */
bool link_same(const struct link_address *left, const struct link_address *right);

/* A serial format such as 8N1. */
struct link_format {
    uint8_t data_bits;
    char parity; /* 'N', 'E' or 'O' */
    uint8_t stop_bits;
};

bool link_parse_format(const char *text, struct link_format *format, struct error *error);

#endif
