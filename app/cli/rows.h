/* Rows of results on standard output: aligned for people, or one JSON object a line. */
#ifndef CLI_ROWS_H
#define CLI_ROWS_H

#include "base/strings.h"

#include <jansson.h>

enum {
    ROWS_MAX_ALIGNED = 16 /* columns */
};

/* Start it zeroed, but for `as_json`. */
struct rows {
    bool as_json;

    struct strings heads;
    struct strings *waiting; /* rows are held back until their widths are known */
    size_t waiting_count;
    size_t widths[ROWS_MAX_ALIGNED]; /* they only grow, so a stream of rows stays aligned */
};

/* Adds a `row` message from the engine. These two fit a struct session_callbacks, with the rows as
 * its context. */
void rows_add_message(void *subject, const json_t *message);

/* Prints and frees what is waiting. Call it at the end. */
void rows_flush(void *subject);

void rows_print_json(const json_t *object);

#endif
