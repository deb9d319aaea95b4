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

static void deliver_lines(struct sim_input *input)
{
    for (struct text_line line; line_reader_next(&input->lines, &line);
         input->is_skipping = false) {
        input->on_line(input->context,
                       input->is_skipping || line.length > MAX_LINE ? NULL : line.text);
    }

    if (line_reader_next_length(&input->lines) > MAX_LINE) {
        line_reader_free(&input->lines);
        input->is_skipping = true;
    }
}

/* False at the end of the input. */
static bool read_some(struct sim_input *input)
{
    struct buffer *bytes = line_reader_input(&input->lines);
    const ssize_t length = read(STDIN_FILENO, buffer_reserve(bytes, READ_SIZE), READ_SIZE);
    const bool has_more = length > 0 || (length < 0 && (errno == EAGAIN || errno == EINTR));

    if (length > 0) {
        buffer_extend(bytes, (size_t)length);
    } else if (!has_more) {
        line_reader_finish(&input->lines);
    }

    deliver_lines(input);
    return has_more;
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
    line_reader_free(&input->lines);
}
