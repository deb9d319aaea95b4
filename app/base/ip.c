#include "base/ip.h"

#include "base/number.h"

#include <arpa/inet.h>
#include <string.h>

enum {
    ADDRESS_BITS = 128,
    IPV4_OFFSET = 12,
    IPV4_LOOPBACK = 127,
};

static struct in6_addr map_ipv4(struct in_addr address)
{
    struct in6_addr host = {.s6_addr = {[IPV4_OFFSET - 2] = 0xFF, 0xFF}};

    memcpy(&host.s6_addr[IPV4_OFFSET], &address, sizeof address);
    return host;
}

/* Returns how many bits the text gave, or 0 when it is no address. */
static uint32_t parse_host(const char *text, size_t length, struct in6_addr *host)
{
    struct ip_text copy = {0};
    struct in_addr ipv4;

    if (length >= sizeof copy.text) {
        return 0;
    }

    memcpy(copy.text, text, length);
    if (inet_pton(AF_INET, copy.text, &ipv4) == 1) {
        *host = map_ipv4(ipv4);
        return 8 * sizeof ipv4;
    }
    return inet_pton(AF_INET6, copy.text, host) == 1 ? ADDRESS_BITS : 0;
}

static bool parse_up_to(const char *text, uint32_t maximum, uint32_t *value)
{
    return number_scan(&text, value) && *text == '\0' && *value <= maximum;
}

bool ip_parse_endpoint(const char *text, struct ip_endpoint *endpoint)
{
    const char *colon = strrchr(text, ':');
    uint32_t port = 0;

    if (colon == NULL || !parse_up_to(colon + 1, UINT16_MAX, &port) || port == 0) {
        return false;
    }

    const size_t length = (size_t)(colon - text);

    endpoint->port = (uint16_t)port;
    if (text[0] == '[' && colon[-1] == ']') {
        return parse_host(text + 1, length - 2, &endpoint->host) > 0;
    }
    return strchr(text, ':') == colon && parse_host(text, length, &endpoint->host) > 0;
}

bool ip_parse_network(const char *text, struct ip_network *network)
{
    const size_t length = strcspn(text, "/");
    const uint32_t bits = parse_host(text, length, &network->host);
    uint32_t prefix = bits;

    if (bits == 0 || (text[length] == '/' && !parse_up_to(text + length + 1, bits, &prefix))) {
        return false;
    }

    network->prefix_bits = ADDRESS_BITS - bits + prefix;
    return true;
}

bool ip_network_has(const struct ip_network *network, const struct in6_addr *host)
{
    const uint32_t bytes = network->prefix_bits / 8;
    const uint32_t bits = network->prefix_bits % 8;

    return memcmp(&network->host, host, bytes) == 0 &&
           (bits == 0 || (network->host.s6_addr[bytes] ^ host->s6_addr[bytes]) >> (8 - bits) == 0);
}

bool ip_is_loopback(const struct in6_addr *host)
{
    return IN6_IS_ADDR_LOOPBACK(host) ||
           (IN6_IS_ADDR_V4MAPPED(host) && host->s6_addr[IPV4_OFFSET] == IPV4_LOOPBACK);
}

struct ip_text ip_format(const struct in6_addr *host)
{
    struct ip_text result = {0};

    if (IN6_IS_ADDR_V4MAPPED(host)) {
        inet_ntop(AF_INET, &host->s6_addr[IPV4_OFFSET], result.text, sizeof result.text);
    } else {
        inet_ntop(AF_INET6, host, result.text, sizeof result.text);
    }
    return result;
}

struct ip_endpoint ip_from_socket_address(const struct sockaddr_storage *address)
{
    const struct sockaddr_in *ipv4 = (const void *)address;
    const struct sockaddr_in6 *ipv6 = (const void *)address;

    if (address->ss_family == AF_INET) {
        return (struct ip_endpoint){map_ipv4(ipv4->sin_addr), ntohs(ipv4->sin_port)};
    }
    return (struct ip_endpoint){ipv6->sin6_addr, ntohs(ipv6->sin6_port)};
}

socklen_t ip_to_socket_address(const struct ip_endpoint *endpoint, int family,
                               struct sockaddr_storage *address)
{
    struct sockaddr_in ipv4 = {.sin_family = AF_INET, .sin_port = htons(endpoint->port)};
    const struct sockaddr_in6 ipv6 = {
        .sin6_family = AF_INET6, .sin6_port = ipv4.sin_port, .sin6_addr = endpoint->host};

    if (family == AF_INET6) {
        memcpy(address, &ipv6, sizeof ipv6);
        return sizeof ipv6;
    }

    memcpy(&ipv4.sin_addr, &endpoint->host.s6_addr[IPV4_OFFSET], sizeof ipv4.sin_addr);
    memcpy(address, &ipv4, sizeof ipv4);
    return sizeof ipv4;
}
