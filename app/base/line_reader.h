/* Splits a stream of bytes into lines. A zeroed reader is empty. */
#ifndef BASE_LINE_READER_H
#define BASE_LINE_READER_H

#include "base/buffer.h"

#include <stdbool.h>

struct line_reader {
    /* Private. */
    struct buffer input;
    size_t consumed; /* the input before this has been handed out */
    size_t searched; /* there is no line end between `consumed` and this */
};

/* Without its newline. The text ends in a NUL, but may also contain some. */
struct text_line {
    const char *text;
    size_t length;
};

/* The buffer to which new bytes are appended. Lines handed out before are no longer valid. */
struct buffer *line_reader_input(struct line_reader *reader);

/* At the end of the stream: makes a last line without a newline count as whole. */
void line_reader_finish(struct line_reader *reader);

bool line_reader_is_empty(const struct line_reader *reader);
bool line_reader_has_line(struct line_reader *reader);

/* The length of the next line, or of as much of it as has arrived, for enforcing a limit. */
size_t line_reader_next_length(struct line_reader *reader);

/* False when no whole line is waiting. */
bool line_reader_next(struct line_reader *reader, struct text_line *line);

/* Drops all input. The reader can be used again. */
void line_reader_free(struct line_reader *reader);

#endif
