/* A line that a view asks of the engine for itself, and the rows of the last whole answer. A zeroed
 * query has none. */
#ifndef CONSOLE_SITE_QUERY_H
#define CONSOLE_SITE_QUERY_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

struct console;

struct query {
    json_t *rows;  /* an array of the `data` of each; NULL until it has been answered */
    char *refusal; /* of the last answer, or NULL */

    /* Private. */
    char *line;
    json_t *arriving; /* NULL unless an answer is awaited */
    int64_t id;
    uint64_t asked_ms;
    uint64_t news_count;
};

void query_free(struct query *query);

/* Call it for each frame that shows the rows. It asks again when the line is another, when the
 * engine has had news, and as each minute begins, and has a frame drawn when that is due. True when
 * it has asked. */
bool query_keep_fresh(struct console *console, struct query *query, const char *line);

/* Asks only when the line is another. The old rows stay until the answer is whole. */
void query_ask_once(struct console *console, struct query *query, const char *line);

/* These two are for all of the console's queries. False when the message answers none. */
bool queries_take(struct console *console, const json_t *message);
void queries_free(struct console *console);

#endif
