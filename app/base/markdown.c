#include "base/markdown.h"

#include "base/choices.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define MARKUP "\\`*_[]<>|&#~$"

void markdown_text(struct buffer *out, const char *text)
{
    char *clean = text_required_copy(text);

    for (const char *at = clean; *at != '\0'; at++) {
        if (strchr(MARKUP, *at) != NULL) {
            buffer_append_byte(out, '\\');
        }
        buffer_append_byte(out, *at);
    }
    free(clean);
}

void markdown_heading(struct buffer *out, unsigned level, const char *text)
{
    buffer_separate(out, "\n");
    buffer_print(out, "%.*s ", (int)level, "######");
    markdown_text(out, text);
    buffer_append_byte(out, '\n');
}

void markdown_table(struct buffer *out, const char *titles)
{
    buffer_append_text(out, "\n|");
    for (size_t i = 0; i < choices_count(titles); i++) {
        buffer_print(out, " %s |", choices_at(titles, i).text);
    }

    buffer_append_text(out, "\n|");
    for (size_t i = 0; i < choices_count(titles); i++) {
        buffer_append_text(out, "---|");
    }
    buffer_append_byte(out, '\n');
}

void markdown_row(struct buffer *out, const char *const *cells, size_t count)
{
    buffer_append_byte(out, '|');
    for (size_t i = 0; i < count; i++) {
        buffer_append_byte(out, ' ');
        markdown_text(out, cells[i]);
        buffer_append_text(out, " |");
    }
    buffer_append_byte(out, '\n');
}
