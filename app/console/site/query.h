/* A line that a view or a mode asks of the engine for itself, and the rows of the last whole
 * answer. A zeroed query has none. */
#ifndef CONSOLE_SITE_QUERY_H
#define CONSOLE_SITE_QUERY_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

struct console;

struct query {
    json_t *rows;  /* an array of the `data` of each; NULL until it has been answered */
    char *refusal; /* of the last answer, or NULL */
    void (*on_answer)(struct query *query); /* may be NULL */

    /* Private. */
    char *line;
    json_t *arriving; /* NULL unless an answer is awaited */
    int64_t id;
    uint64_t asked_ms;
    uint64_t news_count; /* or for one that follows the show, its edition */
    uint64_t shape_version;
    LIST_ENTRY(query) link; /* among the awaited ones */
};

LIST_HEAD(query_list, query);

/* An answer that is still on its way is then ignored. */
void query_free(struct query *query);

bool query_is_awaited(const struct query *query);

/* Call it for each frame that shows the rows. It asks again when the line is another, when the
 * engine has had news, and as each minute begins, and has a frame drawn when that is due. True when
 * it has asked. */
bool query_keep_fresh(struct console *console, struct query *query, const char *line);

/* Asks only when the line is another. The old rows stay until the answer is whole. */
void query_ask_once(struct console *console, struct query *query, const char *line);

/* For a line that reads the show alone. Call it for each frame that shows the rows. It asks again
 * when the line is another, the show has been edited or the site has changed its shape. */
void query_follow_show(struct console *console, struct query *query, const char *line);

/* False when the message answers no query. */
bool queries_take(struct console *console, const json_t *message);

/* Frees those that the console itself holds, and stops awaiting the others. */
void queries_free(struct console *console);

#endif
