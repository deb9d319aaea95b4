#include "loop/buffered_socket.h"

#include "base/memory.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    READ_SIZE = 64 * 1024,
    KEPT_CAPACITY = 256 * 1024,
};

static void on_poll(uv_poll_t *poll, int status, int events);

static void watch(struct buffered_socket *socket)
{
    int events = socket->out.length > 0 ? UV_WRITABLE : 0;

    if (!socket->ended && !socket->paused) {
        events |= UV_READABLE;
    }
    /* A hang-up is reported as whichever event is watched, and this one has no other cause. */
    if (socket->ended && !socket->gone) {
        events |= UV_PRIORITIZED;
    }

    if (events != socket->events) {
        socket->events = events;
        uv_poll_start(socket->poll, events, on_poll);
    }
}

static void on_poll(uv_poll_t *poll, int status, int events)
{
    struct buffered_socket *socket = poll->data;

    if (status < 0) {
        /* The handle has been stopped, but what was sent before the error can still be read. */
        socket->events = 0;
        events = UV_READABLE;
    }
    if (status < 0 || (events & UV_PRIORITIZED) != 0) {
        socket->gone = true;
    }

    buffered_socket_flush(socket);
    if ((events & UV_READABLE) != 0 && !socket->ended && !socket->paused) {
        socket->readable(socket->subject);
    }
}

static void on_closed(uv_handle_t *poll)
{
    free(poll);
}

void buffered_socket_open(struct buffered_socket *socket, uv_loop_t *loop, int descriptor,
                          void (*readable)(void *subject), void *subject)
{
    *socket = (struct buffered_socket){
        .descriptor = descriptor,
        .poll = memory_allocate(1, sizeof *socket->poll),
        .readable = readable,
        .subject = subject,
    };

    uv_poll_init(loop, socket->poll, descriptor);
    socket->poll->data = socket;
    watch(socket);
}

void buffered_socket_close(struct buffered_socket *socket)
{
    uv_close((uv_handle_t *)socket->poll, on_closed);
    close(socket->descriptor);
    buffer_free(&socket->out);
}

bool buffered_socket_read(struct buffered_socket *socket, struct buffer *input)
{
    char bytes[READ_SIZE];
    const ssize_t length = read(socket->descriptor, bytes, sizeof bytes);

    if (length > 0) {
        buffer_append(input, bytes, (size_t)length);
        return true;
    }

    if (length == 0 || (errno != EAGAIN && errno != EINTR)) {
        socket->ended = true;
        watch(socket);
    }
    return false;
}

void buffered_socket_pause(struct buffered_socket *socket, bool paused)
{
    socket->paused = paused;
    watch(socket);
}

void buffered_socket_flush(struct buffered_socket *socket)
{
    struct buffer *out = &socket->out;

    if (out->length > 0 && !socket->gone) {
        const ssize_t sent = send(socket->descriptor, out->data, out->length, MSG_NOSIGNAL);

        if (sent >= 0) {
            buffer_consume(out, (size_t)sent);
            socket->sent += (size_t)sent;
        } else if (errno != EAGAIN && errno != EINTR) {
            socket->gone = true;
        }
    }

    if (socket->gone || (out->length == 0 && out->capacity > KEPT_CAPACITY)) {
        buffer_free(out);
    }
    if (socket->finishing && out->length == 0) {
        shutdown(socket->descriptor, SHUT_WR);
    }
    watch(socket);
}

void buffered_socket_drain(struct buffered_socket *socket)
{
    struct pollfd room = {.fd = socket->descriptor, .events = POLLOUT};

    for (buffered_socket_flush(socket); socket->out.length > 0; buffered_socket_flush(socket)) {
        (void)poll(&room, 1, -1);
    }
}

void buffered_socket_finish(struct buffered_socket *socket)
{
    socket->finishing = true;
    buffered_socket_flush(socket);
}
