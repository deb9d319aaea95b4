/* Writing the lines of a USITT ASCII file. Private to this folder. */
#ifndef USITT_WRITER_H
#define USITT_WRITER_H

#include "base/buffer.h"

#define END "\r\n"

/* A list of items that is broken into lines of 80 characters, each with the same start. */
struct item_lines {
    struct buffer *out;
    const char *start; /* "CHAN" */
    size_t length;     /* of the open line; start it at 0 */
};

__attribute__((format(printf, 2, 3))) void writer_add_item(struct item_lines *lines,
                                                           const char *format, ...);
void writer_end_items(struct item_lines *lines);

/* TEXT takes short ASCII with no "!". Any other text follows whole as $$TEXT. */
void writer_text(struct buffer *out, const char *text);

/* An entry of the show file that only boardop reads. */
void writer_entry(struct buffer *out, const char *key, const char *value);

#endif
