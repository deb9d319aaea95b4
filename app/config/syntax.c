#include "config/syntax.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum {
    NO_BREAK_SPACE = 0x00A0,
    EN_QUAD = 0x2000,
    ZERO_WIDTH_SPACE = 0x200B,
    NARROW_NO_BREAK_SPACE = 0x202F,
    IDEOGRAPHIC_SPACE = 0x3000,
    BYTE_ORDER_MARK = 0xFEFF,
};

static bool is_space(uint32_t character)
{
    return character == ' ' || (character >= '\t' && character <= '\r') ||
           character == NO_BREAK_SPACE || (character >= EN_QUAD && character <= ZERO_WIDTH_SPACE) ||
           character == NARROW_NO_BREAK_SPACE || character == IDEOGRAPHIC_SPACE ||
           character == BYTE_ORDER_MARK;
}

const char *syntax_skip_spaces(const char *text)
{
    const char *next = text;

    while (is_space(text_next(&next))) {
        text = next;
    }
    return text;
}

char *syntax_copy_trimmed(const char *text, size_t length)
{
    const char *limit = text + length;
    const char *start = text;
    const char *end = text;

    for (const char *cursor = text; cursor < limit && *cursor != '\0';) {
        const bool is_leading = start == cursor;

        if (!is_space(text_next(&cursor))) {
            end = cursor;
        } else if (is_leading) {
            start = cursor;
            end = cursor;
        }
    }

    char *copy = text_copy_part(start, (size_t)(end - start));

    text_clean(copy);
    return copy;
}

char *syntax_copy_plain(const char *text, size_t length)
{
    char *copy = syntax_copy_trimmed(text, length);
    char *out = copy;

    for (const char *cursor = copy; *cursor != '\0';) {
        const char *start = cursor;

        if (is_space(text_next(&cursor))) {
            *out++ = ' ';
        } else {
            memmove(out, start, (size_t)(cursor - start));
            out += cursor - start;
        }
    }

    *out = '\0';
    return copy;
}

/* Any other backslash stands for itself. */
static bool is_escape(const char *text, char quote)
{
    return quote == '"' && text[0] == '\\' && (text[1] == '"' || text[1] == '\\');
}

const char *syntax_skip_quotation(const char *text)
{
    const char quote = text[0];

    if (quote != '"' && quote != '\'') {
        return NULL;
    }

    for (const char *cursor = text + 1; *cursor != '\0'; cursor++) {
        const bool is_apostrophe = quote == '\'' && isalnum((unsigned char)cursor[1]);

        if (is_escape(cursor, quote)) {
            cursor++;
        } else if (*cursor == quote && !is_apostrophe) {
            return cursor + 1;
        }
    }
    return NULL;
}

char *syntax_unquote(const char *text)
{
    const char *closing = syntax_skip_quotation(text) - 1;
    struct buffer content = {0};

    for (const char *cursor = text + 1; cursor < closing; cursor++) {
        if (is_escape(cursor, text[0])) {
            cursor++;
        }
        buffer_append_byte(&content, *cursor);
    }

    char *copy = buffer_release(&content);

    text_clean(copy);
    return copy;
}

void syntax_quote(struct buffer *out, const char *text)
{
    buffer_append_byte(out, '"');
    for (; *text != '\0'; text++) {
        if (*text == '"' || *text == '\\') {
            buffer_append_byte(out, '\\');
        }
        buffer_append_byte(out, *text);
    }
    buffer_append_byte(out, '"');
}

/* "Fan #2" is a name wherever it stands. */
static bool is_hash_comment(const char *text)
{
    return text[0] == '#' && !isdigit((unsigned char)text[1]);
}

bool syntax_is_line_end(const char *text)
{
    text = syntax_skip_spaces(text);
    return *text == '\0' || *text == ';' || is_hash_comment(text);
}

/* A value may itself start with '#', as a colour does. */
static bool starts_comment(const char *word, bool is_first, enum syntax_hash hash)
{
    if (*word == ';') {
        return true;
    }
    if (hash == SYNTAX_HASH_IS_TEXT || !is_hash_comment(word)) {
        return false;
    }
    return !is_first || !isalpha((unsigned char)word[1]);
}

/* Steps past a quotation, or else one character. Once an opening apostrophe has found no closing
 * one, no later one will, and searching again for each would take quadratic time. */
static const char *skip_word_start(const char *word, bool *apostrophes_pair)
{
    const bool is_apostrophe = *word == '\'';
    const char *after = !is_apostrophe || *apostrophes_pair ? syntax_skip_quotation(word) : NULL;

    if (after != NULL) {
        return after;
    }

    *apostrophes_pair = *apostrophes_pair && !is_apostrophe;
    text_next(&word);
    return word;
}

size_t syntax_value_length(const char *text, enum syntax_hash hash)
{
    const char *first_word = syntax_skip_spaces(text);
    const char *cursor = text;
    bool apostrophes_pair = true;

    while (*cursor != '\0') {
        const char *word = syntax_skip_spaces(cursor);

        if (word > cursor && starts_comment(word, word == first_word, hash)) {
            break;
        }

        if (word > cursor || word == text) {
            cursor = skip_word_start(word, &apostrophes_pair);
        } else {
            text_next(&cursor);
        }
    }
    return (size_t)(cursor - text);
}

void syntax_lower(char *text)
{
    for (; *text != '\0'; text++) {
        if (*text >= 'A' && *text <= 'Z') {
            *text = (char)(*text - 'A' + 'a');
        }
    }
}

void syntax_normalize_key(char *key)
{
    syntax_lower(key);
    for (char *gap = strpbrk(key, "- "); gap != NULL; gap = strpbrk(gap, "- ")) {
        *gap = '_';
    }
}
