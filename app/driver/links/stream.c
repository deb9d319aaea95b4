#include "driver/links/stream.h"

#include "base/memory.h"

#include <boardop/bytes.h>
#include <errno.h>
#include <linux/sock_diag.h>
#include <linux/sockios.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum {
    MAX_UNSENT = 256 * 1024,

    /* The system holds no more than this for a slow device, so that a fade's steps are dropped here
     * and not queued there. */
    SYSTEM_UNSENT = 1024,

    KEEP_ALIVE_IDLE_S = 3,
    KEEP_ALIVE_INTERVAL_S = 1,
    DEAD_PEER_MS = 8000,

    /* How long the system goes on with a connection that was closed on purpose. */
    FAREWELL_MS = 500,
};

static void set_option(int descriptor, int level, int name, int value)
{
    (void)setsockopt(descriptor, level, name, &value, sizeof value);
}

/* Otherwise the system goes on sending for minutes after the socket has closed. */
static void set_discarding(int descriptor, bool discards)
{
    const struct linger linger = {.l_onoff = discards};

    (void)setsockopt(descriptor, SOL_SOCKET, SO_LINGER, &linger, sizeof linger);
}

static void tune_connection(int descriptor, const bop_plugin *plugin)
{
    /* From the start, since a driver that is killed has no say in how its sockets close. */
    set_discarding(descriptor, true);
    set_option(descriptor, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(descriptor, IPPROTO_TCP, TCP_NOTSENT_LOWAT, SYSTEM_UNSENT);

    /* With no probe, only TCP itself can find that the connection is half open. */
    if (plugin->probe == NULL) {
        set_option(descriptor, SOL_SOCKET, SO_KEEPALIVE, 1);
        set_option(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, KEEP_ALIVE_IDLE_S);
        set_option(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, KEEP_ALIVE_INTERVAL_S);
        set_option(descriptor, IPPROTO_TCP, TCP_USER_TIMEOUT, DEAD_PEER_MS);
    }
}

/* `cause` is 0 for the end of the stream. */
static void fail(struct stream *stream, int cause)
{
    if (!bus_is_tcp(&stream->link->bus)) {
        link_fail(stream->link, "the serial port has gone; check its adapter and cable");
    } else if (cause == 0 || cause == EPIPE) {
        bus_hung_up(&stream->link->bus, CONNECTION_CLOSED, "the device closed the connection");
    } else if (cause == ECONNRESET) {
        bus_hung_up(&stream->link->bus, CONNECTION_RESET,
                    "connection lost: the device reset the connection; it may have restarted");
    } else {
        link_fail_with(stream->link, "connection lost", cause);
    }
}

static bool is_transient(int cause)
{
    return cause == EAGAIN || cause == EINTR;
}

/* How many bytes were taken. It fails the link, and gives -1, when none ever will be. */
static ssize_t write_some(struct stream *stream, const void *data, size_t length)
{
    const ssize_t written = write(stream->watch.descriptor, data, length);

    if (written < 0 && !is_transient(errno)) {
        fail(stream, errno);
        return -1;
    }
    return written > 0 ? written : 0;
}

static void write_unsent(struct stream *stream)
{
    const ssize_t written = write_some(stream, stream->unsent.data, stream->unsent.length);

    if (written < 0) {
        return;
    }

    buffer_consume(&stream->unsent, (size_t)written);
    if (stream->unsent.length == 0) {
        watch_change(&stream->watch, UV_READABLE);
        bus_block(&stream->link->bus, false);
    }
}

/* One read in each turn of the loop, so that a device that floods delays no other. */
static void read_some(struct stream *stream)
{
    uint8_t bytes[BOP_MAX_FRAME];
    const ssize_t length = read(stream->watch.descriptor, bytes, sizeof bytes);

    if (length > 0) {
        bus_receive(&stream->link->bus, bop_bytes_of(bytes, (size_t)length), NULL);
    } else if (length == 0 || !is_transient(errno)) {
        fail(stream, length == 0 ? 0 : errno);
    }
}

static void on_ready(struct watch *watch, int events)
{
    struct stream *stream = CONTAINER_OF(watch, struct stream, watch);

    if ((events & UV_READABLE) != 0) {
        read_some(stream);
    }
    if ((events & UV_WRITABLE) != 0 && stream->unsent.length > 0) {
        write_unsent(stream);
    }
}

void stream_open(struct stream *stream, struct link *link, int descriptor)
{
    *stream = (struct stream){.link = link};
    if (bus_is_tcp(&link->bus)) {
        tune_connection(descriptor, &link->bus.host->plugin->table);
    }

    if (!watch_adopt(&stream->watch, link->links->loop, descriptor, UV_READABLE, on_ready)) {
        link_fail(link, "the link cannot be watched for input");
        return;
    }

    link->stream = stream;
    link_stop_timer(link);
    bus_opened(&link->bus);
}

void stream_write(struct stream *stream, bop_bytes bytes)
{
    const ssize_t written =
        stream->unsent.length == 0 ? write_some(stream, bytes.data, bytes.length) : 0;

    if (written < 0 || (size_t)written == bytes.length) {
        return;
    }
    if (stream->unsent.length > MAX_UNSENT) {
        link_fail(stream->link, "the device takes no more data");
        return;
    }

    buffer_append(&stream->unsent, bytes.data + written, bytes.length - (size_t)written);
    watch_change(&stream->watch, UV_READABLE | UV_WRITABLE);
    bus_block(&stream->link->bus, true);
}

uint32_t stream_transmit(struct link *link, struct hosted_device *device, bop_bytes bytes)
{
    (void)device;
    stream_write(link->stream, bytes);
    return 0;
}

static bool has_unacknowledged_bytes(int descriptor)
{
    int count = 0;

    return ioctl(descriptor, SIOCOUTQ, &count) == 0 && count > 0;
}

/* A packet stays on its socket's account until it has left the machine or been thrown away. */
static bool has_waiting_packets(int descriptor)
{
    uint32_t account[SK_MEMINFO_VARS] = {0};
    socklen_t size = sizeof account;

    (void)getsockopt(descriptor, SOL_SOCKET, SO_MEMINFO, account, &size);
    return account[SK_MEMINFO_WMEM_ALLOC] > 0;
}

bool stream_holds_bytes(const struct link *link)
{
    const struct stream *stream = link->stream;

    if (stream->was_reset) {
        return has_waiting_packets(stream->watch.descriptor);
    }
    return stream->unsent.length > 0 || has_unacknowledged_bytes(stream->watch.descriptor);
}

/* Unlike closing, this leaves the socket to be asked. */
void stream_reset(struct stream *stream)
{
    const struct sockaddr nobody = {.sa_family = AF_UNSPEC};

    (void)connect(stream->watch.descriptor, &nobody, sizeof nobody);
    watch_change(&stream->watch, 0);
    buffer_free(&stream->unsent);
    stream->was_reset = true;
}

/* A connection is set to do so from its start. */
static void discard_unsent(const struct stream *stream)
{
    if (!bus_is_tcp(&stream->link->bus)) {
        tcflush(stream->watch.descriptor, TCOFLUSH);
    }
}

static void deliver_unsent(const struct stream *stream)
{
    const int descriptor = stream->watch.descriptor;

    if (bus_is_tcp(&stream->link->bus)) {
        set_discarding(descriptor, false);
        set_option(descriptor, IPPROTO_TCP, TCP_USER_TIMEOUT, FAREWELL_MS);

        /* Closing with input unread would reset it, and the last frames could be lost. */
        (void)recv(descriptor, NULL, MAX_UNSENT, MSG_TRUNC);
    }
}

void stream_close(struct stream *stream, enum bus_parting parting)
{
    if (!watch_is_active(&stream->watch)) {
        return;
    }

    if (parting == BUS_ABRUPTLY) {
        discard_unsent(stream);
    } else {
        deliver_unsent(stream);
    }
    stream->link->stream = NULL;
    watch_close(&stream->watch);
    buffer_free(&stream->unsent);
}
