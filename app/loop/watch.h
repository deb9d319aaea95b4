/* Watches a descriptor on the loop. A zeroed watch is idle. */
#ifndef LOOP_WATCH_H
#define LOOP_WATCH_H

#include <stdbool.h>
#include <uv.h>

struct watch;

/* `events` has UV_READABLE, UV_WRITABLE or both. An error or hang-up is shown as all that was
 * asked for, so that the next read or write finds its cause. */
typedef void watch_callback(struct watch *watch, int events);

struct watch {
    uv_poll_t *poll; /* it outlives the watch, until the loop has let go of it */
    watch_callback *callback;
    int descriptor;
    int events;
};

/* Takes the place of whatever it watched. False for a descriptor that cannot be watched. */
bool watch_start(struct watch *watch, uv_loop_t *loop, int descriptor, int events,
                 watch_callback *callback);

/* The same, but one that cannot be watched is closed. */
bool watch_adopt(struct watch *watch, uv_loop_t *loop, int descriptor, int events,
                 watch_callback *callback);

/* With no events it only keeps the descriptor. */
void watch_change(struct watch *watch, int events);

bool watch_is_active(const struct watch *watch);

/* Both accept an idle watch. */
void watch_stop(struct watch *watch);
void watch_close(struct watch *watch); /* the descriptor too */

#endif
