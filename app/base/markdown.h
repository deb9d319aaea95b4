/* Writing Markdown in which foreign text stays text. */
#ifndef BASE_MARKDOWN_H
#define BASE_MARKDOWN_H

#include "base/buffer.h"

/* Appends one line's text so that it can start no markup, link, tag or table cell. Accepts NULL. */
void markdown_text(struct buffer *out, const char *text);

/* A blank line, and a heading of this level. */
void markdown_heading(struct buffer *out, unsigned level, const char *text);

/* A blank line, and the head of a table. The titles are between bars. */
void markdown_table(struct buffer *out, const char *titles);

/* A NULL cell is empty. */
void markdown_row(struct buffer *out, const char *const *cells, size_t count);

#endif
