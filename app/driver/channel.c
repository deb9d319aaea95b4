#include "driver/channel.h"

#include "base/memory.h"

#include <fcntl.h>
#include <sys/stat.h>

enum {
    MAX_WAITING = 4 * 1024 * 1024
};

void channel_drain(struct channel *channel)
{
    if (channel->is_open) {
        buffered_socket_drain(&channel->socket);
    }
}

void channel_send(struct channel *channel, const struct message *message)
{
    if (!channel->is_open) {
        return;
    }

    message_write(&channel->socket.out, message);
    if (channel->socket.out.length > MAX_WAITING) {
        channel_drain(channel);
    }
}

static void before_waiting(uv_prepare_t *handle)
{
    buffered_socket_flush(&CONTAINER_OF(handle, struct channel, before_waiting)->socket);
}

static void on_readable(void *subject)
{
    struct channel *channel = subject;
    enum message_status status = MESSAGE_READY;
    struct message message;

    buffered_socket_read(&channel->socket, &channel->reader.input);
    while (channel->is_open &&
           (status = message_read(&channel->reader, &message)) == MESSAGE_READY) {
        channel->on_message(channel, &message);
    }

    if (channel->is_open && (status == MESSAGE_MALFORMED || channel->socket.ended)) {
        channel->on_end(channel);
    }
}

bool channel_open(struct channel *channel, uv_loop_t *loop, int descriptor)
{
    struct stat status;
    const bool is_socket = fstat(descriptor, &status) == 0 && S_ISSOCK(status.st_mode);
    const int duplicate = is_socket ? fcntl(descriptor, F_DUPFD_CLOEXEC, 0) : -1;

    if (duplicate < 0) {
        return false;
    }

    channel->is_open = true;
    buffered_socket_open(&channel->socket, loop, duplicate, on_readable, channel);
    uv_prepare_init(loop, &channel->before_waiting);
    uv_prepare_start(&channel->before_waiting, before_waiting);
    return true;
}

void channel_close(struct channel *channel)
{
    channel_drain(channel);
    channel->is_open = false;
    buffered_socket_close(&channel->socket);
    uv_close((uv_handle_t *)&channel->before_waiting, NULL);
}

void channel_free(struct channel *channel)
{
    message_reader_free(&channel->reader);
}
