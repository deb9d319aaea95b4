#include "port.h"

#include "base/clock.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

bool osc_port_open(struct osc_port *port)
{
    struct sockaddr_storage address;
    const int yes = 1;

    port->family = IN6_IS_ADDR_V4MAPPED(&port->endpoint.host) ? AF_INET : AF_INET6;
    port->descriptor = socket(port->family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (port->descriptor < 0) {
        return false;
    }

    const socklen_t length = ip_to_socket_address(&port->endpoint, port->family, &address);

    if (setsockopt(port->descriptor, SOL_SOCKET, SO_TIMESTAMP, &yes, sizeof yes) == 0 &&
        bind(port->descriptor, (const struct sockaddr *)&address, length) == 0) {
        return true;
    }

    const int cause = errno;

    close(port->descriptor);
    errno = cause;
    return false;
}

/* By the kernel's stamp, so that the time for which this process was held up counts. */
static int64_t arrival_of(const struct msghdr *header, int64_t now_ms)
{
    const struct cmsghdr *stamp = CMSG_FIRSTHDR(header);
    struct timeval time;

    if (stamp == NULL || stamp->cmsg_type != SCM_TIMESTAMP) {
        return now_ms;
    }

    memcpy(&time, CMSG_DATA(stamp), sizeof time);

    const int64_t arrived_ms = (int64_t)time.tv_sec * 1000 + time.tv_usec / 1000;

    return arrived_ms < now_ms ? arrived_ms : now_ms;
}

bool osc_port_receive(struct osc_port *port, struct osc_datagram *datagram)
{
    struct sockaddr_storage sender;
    struct iovec space = {port->bytes, sizeof port->bytes};
    _Alignas(struct cmsghdr) char stamp[CMSG_SPACE(sizeof(struct timeval))];
    struct msghdr header = {
        .msg_name = &sender,
        .msg_namelen = sizeof sender,
        .msg_iov = &space,
        .msg_iovlen = 1,
        .msg_control = stamp,
        .msg_controllen = sizeof stamp,
    };
    const ssize_t length = recvmsg(port->descriptor, &header, 0);

    if (length < 0) {
        return false;
    }

    const int64_t now_ms = clock_wall_ms();
    const int64_t arrived_ms = arrival_of(&header, now_ms);

    *datagram = (struct osc_datagram){ip_from_socket_address(&sender), port->bytes, (size_t)length,
                                      arrived_ms, (uint64_t)(now_ms - arrived_ms)};
    return true;
}

void osc_port_send(const struct osc_port *port, const struct ip_endpoint *to,
                   const struct buffer *datagram)
{
    struct sockaddr_storage address;
    const socklen_t length = ip_to_socket_address(to, port->family, &address);

    sendto(port->descriptor, datagram->data, datagram->length, 0, (const struct sockaddr *)&address,
           length);
}
