/* Lines from standard input, whatever that is: a terminal, a pipe, a socket or a file. */
#ifndef SIM_STANDARD_INPUT_H
#define SIM_STANDARD_INPUT_H

#include "base/line_reader.h"
#include "loop/watch.h"

struct sim_input {
    /* `line` is NULL for one that is too long. */
    void (*on_line)(void *context, const char *line);
    void *context;

    struct watch watch;
    struct line_reader lines;
    bool is_skipping; /* the start of the present line was dropped for its length */
};

/* Set `on_line` and `context` first. All the lines of a file come before this returns. */
void sim_input_open(struct sim_input *input, uv_loop_t *loop);
void sim_input_close(struct sim_input *input);

#endif
