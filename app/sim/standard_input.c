#include "sim/standard_input.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <unistd.h>

enum {
    MAX_LINE = 16 * 1024,
    READ_SIZE = 4096,
};

static void end_line(struct sim_input *input)
{
    input->on_line(input->context,
                   input->line.length <= MAX_LINE ? buffer_text(&input->line) : NULL);
    buffer_truncate(&input->line, 0);
}

/* False at the end of the input. */
static bool read_some(struct sim_input *input)
{
    char data[READ_SIZE];
    const ssize_t length = read(STDIN_FILENO, data, sizeof data);

    if (length < 0 && (errno == EAGAIN || errno == EINTR)) {
        return true;
    }

    for (ssize_t i = 0; i < length; i++) {
        if (data[i] == '\n') {
            end_line(input);
        } else if (input->line.length <= MAX_LINE) {
            buffer_append_byte(&input->line, data[i]);
        }
    }

    if (length <= 0 && input->line.length > 0) {
        end_line(input);
    }
    return length > 0;
}

static void on_readable(struct watch *watch, int events)
{
    struct sim_input *input = CONTAINER_OF(watch, struct sim_input, watch);

    (void)events;
    if (!read_some(input)) {
        sim_input_close(input);
    }
}

void sim_input_open(struct sim_input *input, uv_loop_t *loop)
{
    const int flags = fcntl(STDIN_FILENO, F_GETFL);
    const int descriptor = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);

    if (descriptor < 0) {
        return;
    }

    const bool is_file = !watch_adopt(&input->watch, loop, descriptor, UV_READABLE, on_readable);

    /* libuv has made it non-blocking, which standard output and the shell may share. */
    fcntl(STDIN_FILENO, F_SETFL, flags);

    for (bool has_more = is_file; has_more;) {
        has_more = read_some(input);
    }
}

void sim_input_close(struct sim_input *input)
{
    watch_close(&input->watch);
    buffer_free(&input->line);
}
