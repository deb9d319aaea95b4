#include "base/text.h"

#include "base/accents.h"
#include "base/buffer.h"
#include "base/memory.h"

#include <locale.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#define SPACES " \t\r\n"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum {
    FIRST_BEYOND_ASCII = 0x80,
    FIRST_MARK_BYTE = 0xCC, /* of U+0300, the first combining mark */
    LAST_CHARACTER = 0x10FFFF,
};

char *text_copy(const char *text)
{
    return text != NULL ? memory_copy(text, strlen(text) + 1) : NULL;
}

char *text_copy_part(const char *text, size_t length)
{
    char *copy = memory_allocate(length + 1, 1);

    if (length > 0) {
        memcpy(copy, text, length);
    }
    return copy;
}

char *text_format(const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    return buffer_release(&text);
}

char *text_required_copy(const char *text)
{
    char *copy = text_copy(text_or_empty(text));

    text_clean(copy);
    return copy;
}

char *text_clean_copy(const char *text)
{
    return text != NULL && text[0] != '\0' ? text_required_copy(text) : NULL;
}

bool text_replace(char **owned, const char *text)
{
    char *copy = text_clean_copy(text);

    if (text_equal(*owned, copy)) {
        free(copy);
        return false;
    }

    free(*owned);
    *owned = copy;
    return true;
}

static bool is_continuation(char byte)
{
    return ((uint8_t)byte & 0xC0) == 0x80;
}

void text_store(char *out, size_t size, const char *text)
{
    size_t length = strnlen(text, size - 1);

    while (length > 0 && is_continuation(text[length])) {
        length--;
    }

    memmove(out, text, length);
    out[length] = '\0';
}

const char *text_or_empty(const char *text)
{
    return text != NULL ? text : "";
}

bool text_equal(const char *left, const char *right)
{
    return left == NULL || right == NULL ? left == right : strcmp(left, right) == 0;
}

/* The C library's Unicode tables, whatever the user's locale. Loaded when text first leaves
 * ASCII, and absent on a system without C.UTF-8. */
static locale_t unicode_tables(void)
{
    static locale_t tables;

    if (tables == (locale_t)0) {
        tables = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    }
    return tables;
}

uint32_t text_fold(uint32_t character)
{
    if (character < FIRST_BEYOND_ASCII) {
        return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
    }
    return unicode_tables() != (locale_t)0 ? towlower_l(character, unicode_tables()) : character;
}

uint32_t text_next_folded(const char **cursor)
{
    uint32_t letter = text_fold(text_next(cursor));

    while ((uint8_t)(*cursor)[0] >= FIRST_MARK_BYTE) {
        const char *after_mark = *cursor;
        const uint32_t composed = accents_compose(letter, text_next(&after_mark));

        if (composed == 0) {
            break;
        }
        letter = composed;
        *cursor = after_mark;
    }
    return letter;
}

/* Where `text` goes on after the prefix, or NULL when it does not start with it. */
static const char *after_prefix(const char *text, const char *prefix)
{
    while (*prefix != '\0') {
        if (text_next_folded(&text) != text_next_folded(&prefix)) {
            return NULL;
        }
    }
    return text;
}

bool text_equal_ignoring_case(const char *left, const char *right)
{
    if (left == NULL || right == NULL) {
        return left == right;
    }

    const char *rest = after_prefix(left, right);

    return rest != NULL && *rest == '\0';
}

bool text_starts(const char *text, const char *prefix)
{
    return after_prefix(text, prefix) != NULL;
}

bool text_contains(const char *text, const char *part)
{
    while (!text_starts(text, part)) {
        if (text_next(&text) == 0) {
            return false;
        }
    }
    return true;
}

char *text_trim(char *text)
{
    text += strspn(text, SPACES);

    size_t length = strlen(text);

    while (length > 0 && strchr(SPACES, text[length - 1]) != NULL) {
        length--;
    }

    text[length] = '\0';
    return text;
}

/* The length of the well-formed character at `text`, or 0. */
static size_t decode(const char *text, size_t available, uint32_t *character)
{
    static const uint32_t least_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t lead = (uint8_t)text[0];

    if (lead < FIRST_BEYOND_ASCII) {
        *character = lead;
        return 1;
    }

    const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;

    if (lead < 0xC0 || lead > 0xF4 || length > available) {
        return 0;
    }

    *character = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!is_continuation(text[i])) {
            return 0;
        }
        *character = *character << 6 | ((uint8_t)text[i] & 0x3FU);
    }

    const bool is_surrogate = *character >= 0xD800 && *character <= 0xDFFF;

    if (is_surrogate || *character < least_of_length[length] || *character > LAST_CHARACTER) {
        return 0;
    }
    return length;
}

uint32_t text_next(const char **cursor)
{
    uint32_t character = 0;
    const size_t length = decode(*cursor, SIZE_MAX, &character);

    if (length == 0) {
        ++*cursor;
        return TEXT_REPLACEMENT;
    }

    *cursor += character != 0 ? length : 0;
    return character;
}

bool text_is_utf8(const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        uint32_t character = 0;
        const size_t step = decode(text + at, length - at, &character);

        if (step == 0) {
            return false;
        }
        at += step;
    }
    return true;
}

static bool is_harmful(uint32_t character)
{
    const bool is_control = character < 0x20 || (character >= 0x7F && character < 0xA0);
    const bool breaks_or_reorders = (character >= 0x2028 && character <= 0x202E) ||
                                    (character >= 0x2066 && character <= 0x2069);

    return is_control || breaks_or_reorders;
}

void text_clean(char *text)
{
    char *out = text;

    while (*text != '\0') {
        uint32_t character = 0;
        const size_t length = decode(text, SIZE_MAX, &character);

        if (length == 0 || is_harmful(character)) {
            *out++ = strchr(SPACES, *text) != NULL ? ' ' : '?';
            text += length > 0 ? length : 1;
            continue;
        }

        for (size_t i = 0; i < length; i++) {
            *out++ = *text++;
        }
    }
    *out = '\0';
}

bool text_is_clean(const char *text)
{
    while (*text != '\0') {
        uint32_t character = 0;
        const size_t length = decode(text, SIZE_MAX, &character);

        if (length == 0 || is_harmful(character)) {
            return false;
        }
        text += length;
    }
    return true;
}

static size_t width_of(uint32_t character)
{
    if (character < FIRST_BEYOND_ASCII || unicode_tables() == (locale_t)0) {
        return 1;
    }

    locale_t previous = uselocale(unicode_tables());
    const int width = wcwidth((wchar_t)character);

    uselocale(previous);
    return width >= 0 ? (size_t)width : 1;
}

size_t text_width(const char *text)
{
    size_t width = 0;

    while (*text != '\0') {
        width += width_of(text_next(&text));
    }
    return width;
}

size_t text_fit(const char *text, size_t columns)
{
    const char *end = text;

    for (const char *next = text; *next != '\0'; end = next) {
        const size_t width = width_of(text_next(&next));

        if (width > columns) {
            break;
        }
        columns -= width;
    }
    return (size_t)(end - text);
}

bool text_is_name(const char *text)
{
    const size_t length = strspn(text, LETTERS "0123456789-_");

    return strspn(text, LETTERS) > 0 && text[length] == '\0' && length <= TEXT_MAX_NAME;
}
