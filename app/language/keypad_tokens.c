#include "language/keypad_tokens.h"

#include "base/memory.h"
#include "base/suggest.h"

#include <string.h>

#define DIGITS "0123456789"
#define SIGNS "@*/+->"

/* A longer sign stands before any that it starts with. The number pad has only / * - + and . */
static const struct spelling {
    const char *text;
    enum token_kind kind;
} signs[] = {
    {"//", TOKEN_RAW}, {"**", TOKEN_FULL}, {"/", TOKEN_THRU}, {">", TOKEN_THRU},
    {"*", TOKEN_AT},   {"@", TOKEN_AT},    {"+", TOKEN_PLUS}, {"-", TOKEN_MINUS},
};

static const struct spelling words[] = {
    {"thru", TOKEN_THRU},     {"through", TOKEN_THRU}, {"and", TOKEN_PLUS},    {"at", TOKEN_AT},
    {"full", TOKEN_FULL},     {"out", TOKEN_OUT},      {"off", TOKEN_OUT},     {"on", TOKEN_ON},
    {"offset", TOKEN_OFFSET}, {"time", TOKEN_TIME},    {"group", TOKEN_GROUP}, {"next", TOKEN_NEXT},
    {"last", TOKEN_LAST},
};

static struct token take(const char **cursor, enum token_kind kind, size_t length)
{
    struct token token = {.kind = kind, .start = *cursor};

    text_store(token.text, length < sizeof token.text ? length + 1 : sizeof token.text, *cursor);
    *cursor += length;
    return token;
}

static struct token take_number(const char **cursor)
{
    size_t length = strspn(*cursor, DIGITS);

    if ((*cursor)[length] == '.' && strspn(*cursor + length + 1, DIGITS) > 0) {
        length += 1 + strspn(*cursor + length + 1, DIGITS);
    }

    const struct token token = take(cursor, TOKEN_NUMBER, length);

    *cursor += **cursor == '%' ? 1 : 0;
    return token;
}

static struct token take_group_name(const char **cursor)
{
    *cursor += strspn(*cursor, " ");

    const bool quoted = **cursor == '"';

    *cursor += quoted ? 1 : 0;

    const struct token token = take(cursor, TOKEN_GROUP, strcspn(*cursor, quoted ? "\"" : " @"));

    *cursor += **cursor == '"' ? 1 : 0;
    return token;
}

static struct token take_word(const char **cursor)
{
    struct token token = take(cursor, TOKEN_WORD, strcspn(*cursor, " " DIGITS SIGNS));

    for (size_t i = 0; i < ARRAY_COUNT(words); i++) {
        if (text_equal_ignoring_case(words[i].text, token.text)) {
            token.kind = words[i].kind;
        }
    }
    return token.kind == TOKEN_GROUP ? take_group_name(cursor) : token;
}

struct token keypad_next_token(const char **cursor)
{
    *cursor += strspn(*cursor, " ");

    const char *at = *cursor;
    const bool starts_fraction = at[0] == '.' && strspn(at + 1, DIGITS) > 0;

    if (*at == '\0') {
        return take(cursor, TOKEN_END, 0);
    }
    if (strspn(at, DIGITS) > 0 || starts_fraction) {
        return take_number(cursor);
    }
    if (*at == '.') {
        return take(cursor, TOKEN_OUT, 1);
    }

    for (size_t i = 0; i < ARRAY_COUNT(signs); i++) {
        if (text_starts(at, signs[i].text)) {
            return take(cursor, signs[i].kind, strlen(signs[i].text));
        }
    }
    return take_word(cursor);
}

bool keypad_refuse_token(const struct token *token, const char *expected, struct error *error)
{
    struct suggestion suggestion = {.typed = token->text};

    if (token->kind == TOKEN_END) {
        return error_set(error, ERROR_WRONG, "the line must go on with %s", expected);
    }
    if (token->kind != TOKEN_WORD) {
        return error_set(error, ERROR_WRONG, "\"%s\" does not fit here; expected %s", token->text,
                         expected);
    }

    for (size_t i = 0; i < ARRAY_COUNT(words); i++) {
        suggest_consider(&suggestion, words[i].text);
    }

    error_write(error, ERROR_WRONG, "unknown word \"%s\"", token->text);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; expected %s", expected);
    }
    return false;
}
