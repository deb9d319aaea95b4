/* The driver's end of its socket to the engine. */
#ifndef DRIVER_CHANNEL_H
#define DRIVER_CHANNEL_H

#include "driver/message.h"
#include "loop/buffered_socket.h"

struct channel {
    /* The owner fills these and zeroes the rest. */
    void (*on_message)(struct channel *channel, const struct message *message);
    void (*on_end)(struct channel *channel); /* the engine has gone; close the channel */

    bool is_open;
    struct buffered_socket socket;
    uv_prepare_t before_waiting;
    struct message_reader reader;
};

/* False when the descriptor is no socket. The descriptor itself is never closed, so that the engine
 * sees its end only when the process is over. */
bool channel_open(struct channel *channel, uv_loop_t *loop, int descriptor);

/* Messages leave together, before the loop next waits. When the engine has fallen far behind this
 * waits for it, so that the queue has a cap and nothing is dropped. */
void channel_send(struct channel *channel, const struct message *message);

/* Waits until all has left, or the engine has gone. */
void channel_drain(struct channel *channel);

/* Drains it first. No more messages are delivered. The memory stays until channel_free. */
void channel_close(struct channel *channel);
void channel_free(struct channel *channel);

#endif
