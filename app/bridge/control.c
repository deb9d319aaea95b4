#include "control.h"

#include "api/protocol.h"
#include "model/json.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum {
    READ_STEP = 4096
};

void control_read(struct control *control)
{
    const ssize_t length =
        read(CONTROL_DESCRIPTOR, buffer_reserve(&control->input, READ_STEP), READ_STEP);

    if (length > 0) {
        buffer_extend(&control->input, (size_t)length);
    } else if (length == 0 || (errno != EAGAIN && errno != EINTR)) {
        control->has_ended = true;
    }
}

json_t *control_next(struct control *control)
{
    const char *start = buffer_text(&control->input);
    const char *end = memchr(start, '\n', control->input.length);

    if (end == NULL) {
        return NULL;
    }

    json_t *message = json_loadb(start, (size_t)(end - start), 0, NULL);

    buffer_consume(&control->input, (size_t)(end - start) + 1);
    return message;
}

void control_send(const char *type, const char *text)
{
    struct buffer line = {0};

    /* Only a flood of warnings can fill the socket, and the engine would not log those anyway. */
    protocol_write(&line, json_pack("{s:s, s:o*}", "type", type, "text", json_text(text)));
    (void)!write(CONTROL_DESCRIPTOR, line.data, line.length);
    buffer_free(&line);
}
