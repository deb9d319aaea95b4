/* A man page or a Markdown page that is being written, and the rows of its tables. */
#ifndef DOCS_MAN_PAGE_H
#define DOCS_MAN_PAGE_H

#include "base/buffer.h"

#include <stdbool.h>

struct manual_page {
    bool is_roff;
    struct buffer text;
};

/* The titles of a table's columns, between bars. A man page has none. */
void manual_page_add_head(struct manual_page *page, const char *titles);

/* The first cell is something to type, and the last says what it means. In the others, and in the
 * last, `quotes` mark what is typed. A man page puts a cell between them in brackets. */
void manual_page_add_row(struct manual_page *page, const char *const *cells, size_t count);

#define MANUAL_PAGE_ADD_ROW(page, ...)                                                             \
    manual_page_add_row((page), (const char *const[]){__VA_ARGS__},                                \
                        sizeof((const char *const[]){__VA_ARGS__}) / sizeof(const char *))

#endif
