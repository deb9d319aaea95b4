#include "usitt/writer.h"

#include "base/text.h"
#include "config/ini.h"

#include <string.h>

enum {
    MAX_LINE = 80,
    MAX_PLAIN_TEXT = 74,
};

void writer_add_item(struct item_lines *lines, const char *format, ...)
{
    struct buffer item = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&item, format, arguments);
    va_end(arguments);

    if (lines->length + 1 + item.length + strlen(END) > MAX_LINE) {
        writer_end_items(lines);
    }
    if (lines->length == 0) {
        buffer_append_text(lines->out, lines->start);
        lines->length = strlen(lines->start);
    }
    buffer_print(lines->out, " %s", buffer_text(&item));
    lines->length += 1 + item.length;
    buffer_free(&item);
}

void writer_end_items(struct item_lines *lines)
{
    buffer_append_text(lines->out, lines->length > 0 ? END : "");
    lines->length = 0;
}

void writer_text(struct buffer *out, const char *text)
{
    char plain[MAX_PLAIN_TEXT + 1] = "";
    const char *cursor = text;

    for (size_t i = 0; i < MAX_PLAIN_TEXT && *cursor != '\0'; i++) {
        const uint32_t character = text_next(&cursor);

        plain[i] = (char)(character <= '~' && character != '!' ? character : '_');
    }

    buffer_print(out, "TEXT %s" END, plain);
    if (!text_equal(plain, text)) {
        buffer_print(out, "$$TEXT %s" END, text);
    }
}

void writer_entry(struct buffer *out, const char *key, const char *value)
{
    struct buffer line = {0};

    if (ini_write_entry(&line, key, value)) {
        buffer_print(out, "$$BOARDOPENTRY %.*s" END, (int)line.length - 1, line.data);
    }
    buffer_free(&line);
}
