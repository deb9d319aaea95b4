/* Takes Telnet negotiation (RFC 854) out of a stream of text, and declines every option. */
#ifndef DRIVER_CORE_TELNET_H
#define DRIVER_CORE_TELNET_H

#include "base/buffer.h"

#include <stdbool.h>
#include <stdint.h>

/* A zeroed one is at the start of a stream. */
struct telnet {
    uint8_t place;
    uint8_t command; /* whose option comes next */
    uint8_t subnegotiation_length;
};

/* Whether the next byte of the stream is data. Appends what must be sent back to `answer`. */
bool telnet_passes(struct telnet *telnet, uint8_t byte, struct buffer *answer);

#endif
