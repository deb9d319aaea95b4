/* The control socket to the engine that started the bridge: JSON objects, one to a line, on
 * descriptor 3. app/engine/bridge_kind.h lists them. */
#ifndef BRIDGE_CONTROL_H
#define BRIDGE_CONTROL_H

#include "base/line_reader.h"
#include "loop/buffered_socket.h"

#include <jansson.h>

struct control {
    struct buffered_socket socket; /* `ended` once the engine has gone, or has stopped the bridge */
    struct line_reader lines;
};

/* It reads by itself whenever the loop runs. False when descriptor 3 is no socket. */
bool control_open(struct control *control, uv_loop_t *loop);
void control_close(struct control *control);

/* The next message that has been read, which the caller releases, or NULL. */
json_t *control_next(struct control *control);

/* `text` may be NULL. */
void control_send(struct control *control, const char *type, const char *text);

/* The same for a warning, which is dropped when the engine is far behind. */
void control_warn(struct control *control, const char *text);

#endif
