/* The line to the engine that started the bridge: JSON objects, one to a line, on descriptor 3.
 * app/engine/bridge.h lists them. */
#ifndef BRIDGE_CONTROL_H
#define BRIDGE_CONTROL_H

#include "base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

enum {
    CONTROL_DESCRIPTOR = 3
};

struct control {
    struct buffer input;
    bool has_ended;
};

/* Reads once, which blocks unless the descriptor is ready or in non-blocking mode. */
void control_read(struct control *control);

/* The next message in hand, which the caller releases, or NULL. */
json_t *control_next(struct control *control);

/* `text` may be NULL. */
void control_send(const char *type, const char *text);

#endif
