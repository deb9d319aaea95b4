#include "base/line_reader.h"

#include <string.h>

struct buffer *line_reader_input(struct line_reader *reader)
{
    buffer_consume(&reader->input, reader->consumed);
    reader->searched -= reader->consumed;
    reader->consumed = 0;
    return &reader->input;
}

void line_reader_finish(struct line_reader *reader)
{
    struct buffer *input = line_reader_input(reader);

    if (input->length > 0 && input->data[input->length - 1] != '\n') {
        buffer_append_byte(input, '\n');
    }
}

bool line_reader_is_empty(const struct line_reader *reader)
{
    return reader->consumed == reader->input.length;
}

/* Leaves `searched` at the line end, or at the end of the input, so no byte is searched twice. */
bool line_reader_has_line(struct line_reader *reader)
{
    const char *text = buffer_text(&reader->input);
    const char *end =
        memchr(text + reader->searched, '\n', reader->input.length - reader->searched);

    reader->searched = end != NULL ? (size_t)(end - text) : reader->input.length;
    return end != NULL;
}

size_t line_reader_next_length(struct line_reader *reader)
{
    line_reader_has_line(reader);
    return reader->searched - reader->consumed;
}

bool line_reader_next(struct line_reader *reader, struct text_line *line)
{
    if (!line_reader_has_line(reader)) {
        return false;
    }

    reader->input.data[reader->searched] = '\0';
    *line = (struct text_line){reader->input.data + reader->consumed,
                               reader->searched - reader->consumed};
    reader->consumed = ++reader->searched;
    return true;
}

void line_reader_free(struct line_reader *reader)
{
    buffer_free(&reader->input);
    *reader = (struct line_reader){0};
}
