/* An IPv4 or IPv6 address, with its port. */
#ifndef DRIVER_LINKS_ENDPOINT_H
#define DRIVER_LINKS_ENDPOINT_H

#include <netinet/in.h>
#include <stdbool.h>

union endpoint {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

socklen_t endpoint_size(const union endpoint *endpoint);
uint16_t endpoint_port(const union endpoint *endpoint);
void endpoint_set_port(union endpoint *endpoint, uint16_t port);
bool endpoint_same_host(const union endpoint *left, const union endpoint *right);

struct endpoint_text {
    char text[INET6_ADDRSTRLEN];
};

/* The address, without the port. */
struct endpoint_text endpoint_format(const union endpoint *endpoint);

#endif
