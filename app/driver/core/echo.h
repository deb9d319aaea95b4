/* A line that gives back what is sent on it, as a two-wire RS-485 adapter may.
 *
 * A copy of a request proves nothing by itself: in some protocols that is the true reply to a
 * write. The line is known to echo once a copy arrives that the plugin can make nothing of, which
 * happens at the greeting. From then on the first copy of each frame is skipped. */
#ifndef DRIVER_CORE_ECHO_H
#define DRIVER_CORE_ECHO_H

#include "base/buffer.h"

#include <boardop/types.h>

/* A zeroed one has seen no echo. */
struct echo {
    bool is_known;
    uint32_t replies_without; /* in a row, that came with no echo before them */

    /* The frames whose echo may still come, oldest first. */
    struct buffer *frames;
    size_t frame_count;
};

struct echo_match {
    uint32_t length; /* of the whole copy at the front of the bytes, or 0 */
    bool is_partial; /* the bytes are all the beginning of a copy */
};

/* Notes a frame that is about to be sent. */
void echo_expect(struct echo *echo, bop_bytes frame);

struct echo_match echo_match(const struct echo *echo, bop_bytes bytes);

/* This copy, which echo_match found, was an echo. */
void echo_take(struct echo *echo, bop_bytes copy);

/* A request has been answered. If that keeps happening with no echo, the line has none. */
void echo_hear_reply(struct echo *echo);

void echo_clear(struct echo *echo);

#endif
