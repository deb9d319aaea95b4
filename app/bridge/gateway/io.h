/* The gateway's input and output: the clock, the broker and the engine. Tests supply their own.
 * None of these may call back into the gateway. */
#ifndef GATEWAY_IO_H
#define GATEWAY_IO_H

#include <stdbool.h>
#include <stdint.h>

struct gateway_io {
    void *subject;
    uint64_t (*now_ms)(void *subject);

    void (*subscribe)(void *subject, const char *pattern);
    void (*publish)(void *subject, const char *topic, const char *payload, bool is_retained);
    bool (*has_room)(void *subject);

    /* Sends the engine a line of the grammar, never with a "yes", to be refused unless it can start
     * within the time. Returns the id of its `done`. */
    int64_t (*run)(void *subject, const char *line, uint64_t within_ms);
    void (*warn)(void *subject, const char *text);

    /* What is wrong with the filters, whenever that changes; NULL once nothing is. */
    void (*report_filter_error)(void *subject, const char *text);
};

#endif
