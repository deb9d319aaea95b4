/* An open TCP connection or serial port. A zeroed stream is closed. */
#ifndef DRIVER_LINKS_STREAM_H
#define DRIVER_LINKS_STREAM_H

#include "driver/links/link.h"
#include "loop/watch.h"

struct stream {
    struct watch watch;
    struct link *link;
    struct buffer unsent; /* what the system would not take yet */
    bool was_reset;
};

/* Takes the non-blocking descriptor over, and tells the bus that its link is up. */
void stream_open(struct stream *stream, struct link *link, int descriptor);

void stream_write(struct stream *stream, bop_bytes bytes);

/* For the `transmit` and `holds_bytes` of a kind of link that is a TCP connection. */
uint32_t stream_transmit(struct link *link, struct hosted_device *device, bop_bytes bytes);
bool stream_holds_bytes(const struct link *link);

/* Ends a TCP connection, so that nothing is sent again. The stream must still be closed. */
void stream_reset(struct stream *stream);

/* Accepts a closed stream. */
void stream_close(struct stream *stream, enum bus_parting parting);

#endif
