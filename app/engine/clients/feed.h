/* Keeps each subscriber's copy of the site in step. A client is sent the parts that were stamped
 * since it last caught up, as they stand now. */
#ifndef ENGINE_CLIENTS_FEED_H
#define ENGINE_CLIENTS_FEED_H

#include "base/buffer.h"
#include "engine/core/notices.h"

/* How far one client has come. A zeroed cursor has been sent nothing. */
struct feed_cursor {
    uint64_t seen;   /* it has all that was stamped up to here */
    uint64_t target; /* what `seen` will be after the sweep under way; 0 between sweeps */
    uint64_t paused; /* the stamp at which that sweep last paused */
    bool in_device;  /* the health and groups of the device at `device` have been seen to */
    bool has_copy;   /* it had been sent something before that sweep */
    size_t device;
    size_t group;
    uint32_t point;
};

bool feed_has_news(const struct engine *engine, const struct feed_cursor *cursor);

/* Appends what the client lacks. False when it paused because `out` had reached `limit` bytes. */
bool feed_sweep(struct engine *engine, struct feed_cursor *cursor, struct buffer *out,
                size_t limit);

extern const struct listener feed_listener;

#endif
