#include "driver/links/endpoint.h"

#include <string.h>
#include <uv.h>

socklen_t endpoint_size(const union endpoint *endpoint)
{
    return endpoint->any.sa_family == AF_INET ? sizeof endpoint->v4 : sizeof endpoint->v6;
}

uint16_t endpoint_port(const union endpoint *endpoint)
{
    return ntohs(endpoint->any.sa_family == AF_INET ? endpoint->v4.sin_port
                                                    : endpoint->v6.sin6_port);
}

void endpoint_set_port(union endpoint *endpoint, uint16_t port)
{
    *(endpoint->any.sa_family == AF_INET ? &endpoint->v4.sin_port : &endpoint->v6.sin6_port) =
        htons(port);
}

bool endpoint_same_host(const union endpoint *left, const union endpoint *right)
{
    if (left->any.sa_family != right->any.sa_family) {
        return false;
    }
    if (left->any.sa_family == AF_INET) {
        return left->v4.sin_addr.s_addr == right->v4.sin_addr.s_addr;
    }
    return memcmp(&left->v6.sin6_addr, &right->v6.sin6_addr, sizeof left->v6.sin6_addr) == 0;
}

struct endpoint_text endpoint_format(const union endpoint *endpoint)
{
    struct endpoint_text out = {""};

    if (endpoint->any.sa_family == AF_INET) {
        uv_ip4_name(&endpoint->v4, out.text, sizeof out.text);
    } else {
        uv_ip6_name(&endpoint->v6, out.text, sizeof out.text);
    }
    return out;
}
