/* A serial port. Its path is opened afresh each time, since an adapter can come back as another. */
#include "base/clock.h"
#include "driver/links/kinds.h"
#include "driver/links/line.h"
#include "driver/links/stream.h"

#include <boardop/bytes.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum {
    /* The loop's timers cannot time a break up to this long, so the driver sleeps through it. */
    SHORT_BREAK_US = 1000,
    MARK_AFTER_BREAK_US = 12,
};

struct serial {
    struct stream stream;
    uint64_t idle_us;       /* when all that was written will have left the port */
    uint64_t break_ends_us; /* 0 unless a long break is under way */
    struct buffer held;     /* what follows that break */
};

static void fail(struct link *link, const char *path, int cause)
{
    /* A file's mode gives EACCES, and the device list of a control group EPERM. */
    if (cause == EPERM) {
        link_fail(link, "%s is barred by the service's unit or the container; add DeviceAllow=%s",
                  path, path);
    } else if (cause == EACCES) {
        link_fail(link,
                  "no permission to open %s; add this user to its group (%s), and log in again",
                  path, line_group_name(path));
    } else if (cause == EBUSY || cause == EWOULDBLOCK) {
        link_fail(link, "%s is in use by another program or plugin; `fuser -v` names it", path);
    } else if (cause == ENOENT || cause == ENODEV || cause == ENXIO) {
        link_fail(link, "%s does not exist; plug its adapter in, or see /dev/serial/by-id", path);
    } else if (cause == ENOTTY || cause == EISDIR) {
        link_fail(link, "%s is not a serial port", path);
    } else {
        link_fail_with(link, "cannot open the port", cause);
    }
}

static bool is_pseudo_terminal(int descriptor)
{
    struct stat status;

    return fstat(descriptor, &status) == 0 && major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/* A pseudo-terminal would stay exclusive after a crash, for as long as its other end is open. */
static bool lock(int descriptor)
{
    return flock(descriptor, LOCK_EX | LOCK_NB) == 0 &&
           (is_pseudo_terminal(descriptor) || ioctl(descriptor, TIOCEXCL) == 0);
}

static bool set_up(struct link *link, int descriptor, const struct setup *setup)
{
    if (!lock(descriptor) || !line_configure(descriptor, setup->baud, setup->format)) {
        fail(link, setup->link.path, errno);
        return false;
    }
    if (!line_set_rs485(descriptor, setup->link.rs485)) {
        link_fail(link, "%s cannot switch RS-485 by RTS%s; most USB adapters need no ?rs485",
                  setup->link.path,
                  setup->link.rs485 == LINK_RS485_RTS_ON_RECEIVE ? " when inverted" : "");
        return false;
    }
    return true;
}

static void open_link(struct link *link)
{
    struct serial *serial = link->state;
    const struct setup *setup = &link_first_device(link)->setup;
    const int descriptor = open(setup->link.path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

    if (descriptor < 0) {
        fail(link, setup->link.path, errno);
        return;
    }
    if (!set_up(link, descriptor, setup)) {
        close(descriptor);
        return;
    }

    serial->idle_us = 0;
    stream_open(&serial->stream, link, descriptor);
}

static void close_link(struct link *link, enum bus_parting parting)
{
    struct serial *serial = link->state;

    if (watch_is_active(&serial->stream.watch)) {
        (void)ioctl(serial->stream.watch.descriptor, TIOCNXCL);
    }
    if (serial->break_ends_us > 0) {
        (void)ioctl(serial->stream.watch.descriptor, TIOCCBRK);
    }

    serial->break_ends_us = 0;
    buffer_free(&serial->held);
    stream_close(&serial->stream, parting);
}

static uint32_t transmit(struct link *link, struct hosted_device *device, bop_bytes bytes)
{
    struct serial *serial = link->state;
    const uint64_t now_us = clock_steady_us();

    /* A device that has been heard since the last frame has had all of it. */
    if (link->bus.input.frame_ms >= device->health.asked_ms) {
        serial->idle_us = 0;
    }
    serial->idle_us = host_later(host_later(serial->idle_us, serial->break_ends_us), now_us) +
                      bus_line_time_us(&link->bus, bytes.length);

    if (serial->break_ends_us > 0) {
        buffer_append(&serial->held, bytes.data, bytes.length);
    } else {
        stream_write(&serial->stream, bytes);
    }
    return (uint32_t)((serial->idle_us - now_us) / 1000);
}

static void clear_break(int descriptor)
{
    (void)ioctl(descriptor, TIOCCBRK);
    (void)usleep(MARK_AFTER_BREAK_US);
}

static void end_long_break(struct link *link)
{
    struct serial *serial = link->state;
    struct buffer held = serial->held;

    serial->held = (struct buffer){0};
    serial->break_ends_us = 0;
    clear_break(serial->stream.watch.descriptor);

    if (held.length > 0) {
        stream_write(&serial->stream, bop_bytes_of(held.data, held.length));
    }
    buffer_free(&held);
    bus_block(&link->bus, serial->stream.unsent.length > 0);
}

static bool send_break(struct link *link, uint32_t duration_us)
{
    struct serial *serial = link->state;

    if (ioctl(serial->stream.watch.descriptor, TIOCSBRK) != 0) {
        return false;
    }

    if (duration_us <= SHORT_BREAK_US) {
        (void)usleep(duration_us);
        clear_break(serial->stream.watch.descriptor);
        return true;
    }

    /* A timer can be up to a millisecond early, besides the rounding of its length. */
    serial->break_ends_us = clock_steady_us() + duration_us;
    link_set_timer(link, duration_us / 1000 + 2, end_long_break);
    bus_block(&link->bus, true);
    return true;
}

static void control_serial(struct link *link, const struct serial_control *control)
{
    const int descriptor = link->stream->watch.descriptor;
    const struct serial_rate rate = control->rate;
    struct buffer words = {0};
    bool is_done = false;

    if (rate.baud > 0) {
        is_done = line_set_rate(descriptor, rate.baud, rate.format);
    } else if (control->break_us > 0) {
        is_done = send_break(link, control->break_us);
    } else {
        is_done = line_set_modem_lines(descriptor, control->lines_on, control->lines_off);
    }

    if (!is_done && !is_pseudo_terminal(descriptor)) {
        serial_control_print(&words, control);
        link_fail(link, "%s cannot do \"%s\", which the plugin needs; try another adapter",
                  link_first_device(link)->setup.link.path, buffer_text(&words));
    }
    buffer_free(&words);
}

const struct link_kind SERIAL_LINK = {
    .open = open_link,
    .close = close_link,
    .transmit = transmit,
    .control_serial = control_serial,
    .state_size = sizeof(struct serial),
};
