/* OSC on the wire. liblo reads and writes messages; this file adds the bundles around them. */
#ifndef BRIDGE_OSC_PACKET_H
#define BRIDGE_OSC_PACKET_H

#include "base/buffer.h"
#include "base/error.h"

#include <stdint.h>

enum {
    OSC_MAX_ADDRESS = 200,  /* bytes */
    OSC_MAX_NESTING = 4,    /* of bundles */
    OSC_LIFETIME_MS = 1000, /* from a message's arrival until it is too late to act on it */
};

enum osc_argument {
    OSC_NO_ARGUMENT,
    OSC_NUMBER, /* also true, false, and text that holds a number */
    OSC_OTHER_ARGUMENT,
};

struct osc_message {
    char address[OSC_MAX_ADDRESS + 1]; /* clean */
    enum osc_argument argument;        /* its first */
    double number;
};

/* A zeroed packet is empty. The caller frees `messages`. */
struct osc_packet {
    struct osc_message *messages;
    size_t count;
};

/* Fails on a malformed datagram, and on a bundle that is meant for another time than `wall_ms`.
 * None of its messages may then be acted on. */
bool osc_packet_read(struct osc_packet *packet, const uint8_t *bytes, size_t length,
                     int64_t wall_ms, struct error *error);

/* Appends a message with the text, or with the number when that is NULL. */
void osc_packet_write(struct buffer *out, const char *address, double number, const char *text);

#endif
