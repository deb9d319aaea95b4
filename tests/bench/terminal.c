#include "bench/terminal.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

enum {
    BLOCK = 16384
};

static size_t read_within(struct process *program, double milliseconds, char *block)
{
    struct pollfd wish = {program->input, POLLIN, 0};
    const ssize_t length =
        poll(&wish, 1, (int)milliseconds) > 0 ? read(program->input, block, BLOCK) : 0;

    CHECK(length >= 0);
    return (size_t)length;
}

size_t terminal_drain(struct process *program, double milliseconds)
{
    const double end = measure_now_ms() + milliseconds;
    char block[BLOCK];
    size_t total = 0;

    while (measure_now_ms() < end) {
        total += read_within(program, end - measure_now_ms() + 1, block);
    }
    return total;
}

void terminal_await(struct process *program, const char *text)
{
    const size_t overlap = strlen(text);
    char seen[2 * BLOCK] = "";
    size_t length = 0;

    do {
        memmove(seen, seen + length, overlap);
        length = read_within(program, AWAIT_LIMIT_MS, seen + overlap);
        if (length == 0) {
            FAIL("`%s` never drew \"%s\"", program->command, text);
        }
    } while (memmem(seen, overlap + length, text, overlap) == NULL);
}

struct process *terminal_open_console(const char *point)
{
    struct process *console = process_start_on_terminal("boardop console %s", point);

    /* The detail line gives the level only once the device has reported it. */
    terminal_await(console, "(50%)");
    return console;
}

void terminal_step(struct stepper *stepper)
{
    const char *key = stepper->latency_ms.count % 2 == 0 ? "+" : "-";

    samples_add(&stepper->latency_ms, actor_time(stepper->device, stepper->program->input, key));
    samples_add(&stepper->drawn_bytes, (double)terminal_drain(stepper->program, KEY_GAP_MS));
}
