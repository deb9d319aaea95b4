#include "control/control.h"

#include "api/protocol.h"
#include "model/json.h"

#include <sys/stat.h>

enum {
    CONTROL_DESCRIPTOR = 3
};

static void on_readable(void *subject)
{
    struct control *control = subject;

    buffered_socket_read(&control->socket, line_reader_input(&control->lines));
}

bool control_open(struct control *control, uv_loop_t *loop)
{
    struct stat status;

    if (fstat(CONTROL_DESCRIPTOR, &status) != 0 || !S_ISSOCK(status.st_mode)) {
        return false;
    }

    *control = (struct control){0};
    buffered_socket_open(&control->socket, loop, CONTROL_DESCRIPTOR, on_readable, control);
    return true;
}

void control_close(struct control *control)
{
    buffered_socket_close(&control->socket);
    line_reader_free(&control->lines);
}

json_t *control_next(struct control *control)
{
    struct text_line line;

    return line_reader_next(&control->lines, &line) ? json_loadb(line.text, line.length, 0, NULL)
                                                    : NULL;
}

void control_send(struct control *control, const char *type, const char *text)
{
    protocol_write(&control->socket.out,
                   json_pack("{s:s, s:o*}", "type", type, "text", json_text(text)));
    buffered_socket_flush(&control->socket);
}

void control_warn(struct control *control, const char *text)
{
    if (control->socket.out.length == 0) {
        control_send(control, "warning", text);
    }
}
