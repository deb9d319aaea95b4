/* All that the OSC bridge does to the world, so that tests can stand in for it. */
#ifndef BRIDGE_OSC_IO_H
#define BRIDGE_OSC_IO_H

#include "base/buffer.h"
#include "base/ip.h"

#include <jansson.h>

struct osc_io {
    void *subject;

    /* To the engine. It releases the request, and returns its id, which is above 0. */
    int64_t (*request)(void *subject, json_t *request);
    void (*send)(void *subject, const struct ip_endpoint *to, const struct buffer *datagram);
    void (*warn)(void *subject, const char *text);
};

#endif
