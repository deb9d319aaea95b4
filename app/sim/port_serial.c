/* Serial ports and pseudo-terminals. On such a line the device cannot tell who is listening. */
#include "base/text.h"
#include "driver/links/line.h"
#include "sim/port.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    OPEN_FLAGS = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC,
    USUAL_BAUD = 9600, /* for a plugin that names no rate */
};

#define TERMINAL_FOLDER "/dev/pts/"

static bool fail(const struct sim_port *port, const char *doing, struct error *error)
{
    return error_set(error, ERROR_FAILED, "cannot %s %s: %s", doing, port->address.path,
                     strerror(errno));
}

/* Raw, with 8N1. */
static bool configure(const struct sim_port *port, int descriptor)
{
    const struct sim_unit_options *options = &port->unit->options;
    const uint32_t baud = options->baud > 0 ? options->baud : options->plugin->table.baud;

    return line_configure(descriptor, baud > 0 ? baud : USUAL_BAUD,
                          (struct link_format){8, 'N', 1});
}

static bool begin(struct sim_port *port, int descriptor, struct error *error)
{
    return sim_port_begin_stream(port, descriptor) || fail(port, "watch", error);
}

static bool open_serial(struct sim_port *port, struct error *error)
{
    const int descriptor = open(port->address.path, OPEN_FLAGS);

    if (descriptor < 0) {
        return fail(port, "open", error);
    }
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 || !configure(port, descriptor)) {
        fail(port, errno == EWOULDBLOCK ? "lock" : "set up", error);
        close(descriptor);
        return false;
    }
    return begin(port, descriptor, error);
}

static bool set_serial_presence(struct sim_port *port, enum sim_presence presence,
                                struct error *error)
{
    if (presence != SIM_PRESENT) {
        sim_port_hang_up(port);
        return true;
    }
    return open_serial(port, error);
}

static void reopen_if_lost(struct sim_port *port)
{
    if (!watch_is_active(&port->line) && port->presence == SIM_PRESENT) {
        open_serial(port, NULL);
    }
}

const struct sim_port_kind sim_port_serial = {
    .set_presence = set_serial_presence,
    .write = sim_port_write_stream,
    .maintain = reopen_if_lost,
};

/* Opens a pseudo-terminal that, like an adapter plugged in again, has another number than last. */
static int open_master(struct sim_port *port)
{
    char path[sizeof port->terminal_path];
    const int master = posix_openpt(OPEN_FLAGS);

    if (master < 0) {
        return -1;
    }
    if (grantpt(master) != 0 || unlockpt(master) != 0 ||
        ptsname_r(master, path, sizeof path) != 0) {
        close(master);
        return -1;
    }
    if (text_equal(path, port->terminal_path)) {
        const int other = open_master(port);

        close(master);
        return other;
    }

    text_store(port->terminal_path, sizeof port->terminal_path, path);
    return master;
}

/* Removes the port's path only if it is a symbolic link whose target has this prefix. */
static void remove_link(const struct sim_port *port, const char *target_start)
{
    char target[sizeof port->terminal_path] = "";

    if (readlink(port->address.path, target, sizeof target - 1) > 0 &&
        text_starts(target, target_start)) {
        unlink(port->address.path);
    }
}

static void close_pty(struct sim_port *port)
{
    if (port->terminal >= 0) {
        remove_link(port, port->terminal_path);
        close(port->terminal);
        port->terminal = -1;
    }
    sim_port_hang_up(port);
}

/* We keep the terminal's end open too, or our own would report a hang-up between controllers. */
static bool open_pty(struct sim_port *port, struct error *error)
{
    const int master = open_master(port);

    if (master < 0) {
        return fail(port, "make a pseudo-terminal for", error);
    }

    remove_link(port, TERMINAL_FOLDER);
    port->terminal = open(port->terminal_path, OPEN_FLAGS);

    if (port->terminal < 0 || !configure(port, port->terminal) ||
        symlink(port->terminal_path, port->address.path) != 0) {
        fail(port, "make", error);
        close(master);
        close_pty(port);
        return false;
    }
    return begin(port, master, error);
}

/* The `refuse` fault holds the lock, as another program on the port would. */
static bool set_pty_presence(struct sim_port *port, enum sim_presence presence, struct error *error)
{
    if (presence == SIM_UNPLUGGED) {
        close_pty(port);
        return true;
    }
    if (port->terminal < 0 && !open_pty(port, error)) {
        return false;
    }

    flock(port->terminal, presence == SIM_REFUSING ? LOCK_EX | LOCK_NB : LOCK_UN);
    return true;
}

/* TIOCEXCL outlives the controller that set it, and would lock out the next one, so it is cleared.
 * The `refuse` fault retries its flock, which fails while a controller holds the lock. */
static void maintain_pty(struct sim_port *port)
{
    if (port->terminal < 0) {
        return;
    }

    ioctl(port->terminal, TIOCNXCL);
    if (port->presence == SIM_REFUSING) {
        flock(port->terminal, LOCK_EX | LOCK_NB);
    }
}

const struct sim_port_kind sim_port_pty = {
    .set_presence = set_pty_presence,
    .write = sim_port_write_stream,
    .maintain = maintain_pty,
};
