/* Numeric IP addresses and networks. An IPv4 address is held as IPv6 maps it. */
#ifndef BASE_IP_H
#define BASE_IP_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stdint.h>

struct ip_endpoint {
    struct in6_addr host;
    uint16_t port;
};

struct ip_network {
    struct in6_addr host;
    uint32_t prefix_bits;
};

struct ip_text {
    char text[INET6_ADDRSTRLEN];
};

/* "127.0.0.1:8000" or "[::1]:8000". */
bool ip_parse_endpoint(const char *text, struct ip_endpoint *endpoint);

/* "192.168.1.20", "192.168.1.0/24" or "fd00::/64". */
bool ip_parse_network(const char *text, struct ip_network *network);

bool ip_network_has(const struct ip_network *network, const struct in6_addr *host);
bool ip_is_loopback(const struct in6_addr *host);
struct ip_text ip_format(const struct in6_addr *host);

struct ip_endpoint ip_from_socket_address(const struct sockaddr_storage *address);

/* For a socket of this family. Returns the length. */
socklen_t ip_to_socket_address(const struct ip_endpoint *endpoint, int family,
                               struct sockaddr_storage *address);

#endif
