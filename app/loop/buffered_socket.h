/* A stream socket on the loop, with a buffer for what the other end has yet to take. */
#ifndef LOOP_BUFFERED_SOCKET_H
#define LOOP_BUFFERED_SOCKET_H

#include "base/buffer.h"

#include <stdbool.h>
#include <uv.h>

struct buffered_socket {
    struct buffer out; /* append, and then call buffered_socket_flush */
    uint64_t sent;     /* all bytes that have left `out` */
    bool ended;        /* the other end sends no more, but may still be reading */
    bool gone;         /* it reads no more either; what is flushed is dropped */

    /* Private. */
    int descriptor;
    uv_poll_t *poll;
    int events;
    bool paused;
    bool finishing;
    void (*readable)(void *subject);
    void *subject;
};

/* Takes the descriptor over. `readable` should call buffered_socket_read, and may close the socket.
 */
void buffered_socket_open(struct buffered_socket *socket, uv_loop_t *loop, int descriptor,
                          void (*readable)(void *subject), void *subject);
void buffered_socket_close(struct buffered_socket *socket);

/* Appends some of what is waiting. False when there was nothing. */
bool buffered_socket_read(struct buffered_socket *socket, struct buffer *input);

/* While paused, `readable` is not called. */
void buffered_socket_pause(struct buffered_socket *socket, bool paused);

/* Writes what the socket takes now. The rest follows by itself. */
void buffered_socket_flush(struct buffered_socket *socket);

/* Blocks until all has been written, or the other end has gone. */
void buffered_socket_drain(struct buffered_socket *socket);

/* Flushes, and lets the other end read to an end once it has taken everything. */
void buffered_socket_finish(struct buffered_socket *socket);

#endif
