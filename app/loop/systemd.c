#include "loop/systemd.h"

#include "base/number.h"
#include "base/text.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    /* More than the two that systemd advises, so that one late or lost message ends nothing. */
    MESSAGES_PER_TIMEOUT = 4
};

/* The process has one service manager, and its variables can be read only once. */
struct manager {
    bool is_read;
    struct sockaddr_un address;
    socklen_t address_length; /* 0 without a manager */
    uint64_t watchdog_interval_ms;
};

static void read_address(struct manager *manager, const char *path)
{
    const size_t length = strlen(path);

    if ((path[0] != '/' && path[0] != '@') || length >= sizeof manager->address.sun_path) {
        return;
    }

    manager->address.sun_family = AF_UNIX;
    memcpy(manager->address.sun_path, path, length);
    manager->address_length = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
    if (path[0] == '@') {
        manager->address.sun_path[0] = '\0'; /* the abstract namespace */
    }
}

static uint64_t read_watchdog_interval_ms(void)
{
    const char *owner = getenv("WATCHDOG_PID");
    int64_t timeout_us = 0;
    int64_t pid = 0;

    if (!number_parse_integer(text_or_empty(getenv("WATCHDOG_USEC")), &timeout_us) ||
        timeout_us <= 0 ||
        (owner != NULL && (!number_parse_integer(owner, &pid) || pid != getpid()))) {
        return 0;
    }

    const uint64_t interval_ms = (uint64_t)timeout_us / 1000 / MESSAGES_PER_TIMEOUT;

    return interval_ms > 0 ? interval_ms : 1;
}

static const struct manager *find_manager(void)
{
    static struct manager manager;

    if (!manager.is_read) {
        manager.is_read = true;
        read_address(&manager, text_or_empty(getenv("NOTIFY_SOCKET")));
        manager.watchdog_interval_ms = manager.address_length > 0 ? read_watchdog_interval_ms() : 0;

        unsetenv("NOTIFY_SOCKET");
        unsetenv("WATCHDOG_USEC");
        unsetenv("WATCHDOG_PID");
    }
    return &manager;
}

void systemd_notify(const char *state)
{
    /* Kept open, so that an engine that has run out of descriptors is not taken for hung. */
    static int descriptor = -1;
    const struct manager *manager = find_manager();

    if (manager->address_length == 0) {
        return;
    }

    if (descriptor < 0) {
        descriptor = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    }
    (void)sendto(descriptor, state, strlen(state), MSG_NOSIGNAL,
                 (const struct sockaddr *)&manager->address, manager->address_length);
}

uint64_t systemd_watchdog_interval_ms(void)
{
    return find_manager()->watchdog_interval_ms;
}
