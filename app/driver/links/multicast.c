#include "driver/links/multicast.h"

#include "base/memory.h"

#include <errno.h>
#include <netinet/in.h>
#include <unistd.h>

static bool join_on_last_socket(const struct multicast *multicast, const struct ip_mreqn *request)
{
    return setsockopt(multicast->sockets[multicast->socket_count - 1], IPPROTO_IP,
                      IP_ADD_MEMBERSHIP, request, sizeof *request) == 0 ||
           errno == EADDRINUSE;
}

bool multicast_join(struct multicast *multicast, unsigned interface, uint32_t group)
{
    const struct ip_mreqn request = {.imr_multiaddr = {htonl(group)},
                                     .imr_ifindex = (int)interface};

    if (multicast->socket_count > 0 && join_on_last_socket(multicast, &request)) {
        return true;
    }

    const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

    if (descriptor < 0) {
        return false;
    }

    *ARRAY_APPEND(multicast->sockets, multicast->socket_count) = descriptor;
    return join_on_last_socket(multicast, &request);
}

void multicast_leave_all(struct multicast *multicast)
{
    for (size_t i = 0; i < multicast->socket_count; i++) {
        close(multicast->sockets[i]);
    }

    free(multicast->sockets);
    *multicast = (struct multicast){0};
}
