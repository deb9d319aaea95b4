#include "capture/bytes.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char ESCAPED[] = "\r\n\t\\\"";
static const char ESCAPES[] = "rnt\\\"";

void capture_print_bytes(struct buffer *out, bop_bytes bytes, bool as_text)
{
    if (!as_text) {
        buffer_append_hex(out, bytes.data, bytes.length, " ");
        return;
    }

    buffer_append_byte(out, '"');
    for (uint32_t i = 0; i < bytes.length; i++) {
        const uint8_t byte = bytes.data[i];
        const char *escaped = byte != 0 ? strchr(ESCAPED, byte) : NULL;

        if (escaped != NULL) {
            buffer_print(out, "\\%c", ESCAPES[escaped - ESCAPED]);
        } else if (byte < ' ' || byte > '~') {
            buffer_print(out, "\\x%02X", byte);
        } else {
            buffer_append_byte(out, (char)byte);
        }
    }
    buffer_append_byte(out, '"');
}

static bool scan_pair(const char **cursor, struct buffer *bytes)
{
    const char *text = *cursor;

    if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1])) {
        return false;
    }

    buffer_append_byte(bytes, (char)strtol((char[]){text[0], text[1], '\0'}, NULL, 16));
    *cursor += 2;
    return true;
}

static bool scan_escape(const char **cursor, struct buffer *bytes)
{
    const char letter = **cursor;
    const char *escape = letter != '\0' ? strchr(ESCAPES, letter) : NULL;

    if (escape == NULL && letter != 'x') {
        return false;
    }

    ++*cursor;
    if (escape != NULL) {
        buffer_append_byte(bytes, ESCAPED[escape - ESCAPES]);
    }
    return escape != NULL || scan_pair(cursor, bytes);
}

static bool scan_quoted(const char **cursor, struct buffer *bytes, struct error *error)
{
    for (++*cursor; **cursor != '"';) {
        const char character = **cursor;

        if (character == '\0') {
            return error_set(error, ERROR_WRONG, "the closing quote is missing");
        }

        ++*cursor;
        if (character != '\\') {
            buffer_append_byte(bytes, character);
        } else if (!scan_escape(cursor, bytes)) {
            return error_set(error, ERROR_WRONG,
                             "a backslash must start \\r, \\n, \\t, \\\\, \\\" or \\xNN");
        }
    }

    ++*cursor;
    *cursor += strspn(*cursor, " \t");
    return true;
}

bool capture_scan_bytes(const char **cursor, struct buffer *bytes, struct error *error)
{
    if (**cursor == '"') {
        return scan_quoted(cursor, bytes, error);
    }

    while (**cursor != '\0' && **cursor != '#') {
        if (!scan_pair(cursor, bytes)) {
            return error_set(error, ERROR_WRONG,
                             "\"%.20s\" is neither hex pairs nor text in straight quotes", *cursor);
        }
        *cursor += strspn(*cursor, " \t");
    }
    return true;
}
