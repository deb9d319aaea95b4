#include "sim/sockets.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

static in_port_t *port_number_in(struct sim_endpoint *endpoint)
{
    if (endpoint->address.ss_family == AF_INET6) {
        return &((struct sockaddr_in6 *)&endpoint->address)->sin6_port;
    }
    return &((struct sockaddr_in *)&endpoint->address)->sin_port;
}

uint16_t sim_sockets_port(struct sim_endpoint endpoint)
{
    return ntohs(*port_number_in(&endpoint));
}

void sim_sockets_set_port(struct sim_endpoint *endpoint, uint16_t number)
{
    *port_number_in(endpoint) = htons(number);
}

/* As a driver does, or the two would miss each other at "localhost". */
static const struct addrinfo *prefer_ipv4(const struct addrinfo *list)
{
    for (const struct addrinfo *entry = list; entry != NULL; entry = entry->ai_next) {
        if (entry->ai_family == AF_INET) {
            return entry;
        }
    }
    return list;
}

bool sim_sockets_resolve(struct sim_port *port, struct error *error)
{
    if (port->endpoint.length > 0) {
        return true;
    }

    struct addrinfo *found = NULL;
    const int status = getaddrinfo(port->address.host, NULL, NULL, &found);

    if (status != 0) {
        return error_set(error, ERROR_FAILED, "cannot find the host %s: %s", port->address.host,
                         gai_strerror(status));
    }

    const struct addrinfo *chosen = prefer_ipv4(found);

    memcpy(&port->endpoint.address, chosen->ai_addr, chosen->ai_addrlen);
    port->endpoint.length = chosen->ai_addrlen;
    freeaddrinfo(found);

    sim_sockets_set_port(&port->endpoint, port->address.port);
    return true;
}

bool sim_sockets_fail(const struct sim_port *port, const char *doing, struct error *error)
{
    const int cause = errno;
    struct buffer link = {0};

    sim_port_print(&link, port);
    error_write(error, ERROR_FAILED, "cannot %s %s: %s", doing, link.data, strerror(cause));
    buffer_free(&link);

    if (cause == EADDRINUSE) {
        error_append(error, "; give another port, or 0 for any that is free");
    } else if (cause == EADDRNOTAVAIL) {
        error_append(error, "; give an address of this machine, such as 127.0.0.1");
    } else if (cause == EMFILE) {
        error_append(error, "; raise the hard limit (ulimit -Hn), or lower the count");
    }
    return false;
}

static void set_options(int descriptor, int family, int type)
{
    const int yes = 1;

    if (type == SOCK_STREAM) {
        setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    }
    if (family == AF_INET6) {
        setsockopt(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, &yes, sizeof yes);
    }
}

int sim_sockets_bind(struct sim_port *port, int type, struct error *error)
{
    if (!sim_sockets_resolve(port, error)) {
        return -1;
    }

    struct sockaddr *address = (struct sockaddr *)&port->endpoint.address;
    const int descriptor = socket(address->sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    if (descriptor < 0) {
        sim_sockets_fail(port, "make a socket for", error);
        return -1;
    }

    set_options(descriptor, address->sa_family, type);
    if (bind(descriptor, address, port->endpoint.length) != 0 ||
        getsockname(descriptor, address, &port->endpoint.length) != 0) {
        sim_sockets_fail(port, "bind", error);
        close(descriptor);
        return -1;
    }

    port->address.port = ntohs(*port_number_in(&port->endpoint));
    return descriptor;
}
