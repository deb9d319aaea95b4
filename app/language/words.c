#include "language/words.h"

#include <string.h>

#define SPACES " \t\r\n"

enum {
    MAX_WORDS = 16384 /* parsing a line blocks the engine */
};

static bool is_space(char character)
{
    return character != '\0' && strchr(SPACES, character) != NULL;
}

/* Reads up to the closing quote and past it. False when there is none. */
static bool scan_quoted(const char **cursor, struct buffer *word)
{
    const char quote = **cursor;
    const char *at = *cursor + 1;

    for (; *at != '\0' && *at != quote; at++) {
        if (quote == '"' && at[0] == '\\' && (at[1] == '"' || at[1] == '\\')) {
            at++;
        }
        buffer_append_byte(word, *at);
    }

    *cursor = *at == quote ? at + 1 : at;
    return *at == quote;
}

/* A quote opens only at the start of a word or of a value, so that "Bob's" needs none. */
static bool scan_word(const char **cursor, struct buffer *word)
{
    const char *start = *cursor;

    while (**cursor != '\0' && !is_space(**cursor)) {
        const bool may_open = *cursor == start || (*cursor)[-1] == '=';

        if (!may_open || (**cursor != '"' && **cursor != '\'')) {
            buffer_append_byte(word, *(*cursor)++);
        } else if (!scan_quoted(cursor, word)) {
            return false;
        }
    }
    return true;
}

bool words_split(const char *line, struct strings *words, struct error *error)
{
    struct buffer word = {0};
    bool closed = true;

    line += strspn(line, SPACES);
    for (; *line != '\0' && words->count < MAX_WORDS; line += strspn(line, SPACES)) {
        buffer_truncate(&word, 0);
        closed = scan_word(&line, &word);
        strings_add(words, buffer_text(&word));
    }

    buffer_free(&word);
    if (*line != '\0') {
        return error_set(error, ERROR_WRONG, "the line has more than %d words; split it",
                         MAX_WORDS);
    }
    return closed || error_set(error, ERROR_WRONG, "a quote is not closed");
}

const char *words_end_of_first(const char *text)
{
    struct buffer word = {0};

    scan_word(&text, &word);
    buffer_free(&word);
    return text;
}

size_t words_last_start(const char *line)
{
    struct buffer word = {0};
    const char *start = line;

    for (const char *at = line; *at != '\0';) {
        if (is_space(*at)) {
            start = ++at;
        } else {
            scan_word(&at, &word);
        }
    }

    buffer_free(&word);
    return (size_t)(start - line);
}

void words_append(struct buffer *line, const char *word)
{
    buffer_separate(line, " ");
    if (word[0] != '\0' && strpbrk(word, SPACES "\"'") == NULL) {
        buffer_append_text(line, word);
        return;
    }

    buffer_append_byte(line, '"');
    for (; *word != '\0'; word++) {
        if (*word == '"' || *word == '\\') {
            buffer_append_byte(line, '\\');
        }
        buffer_append_byte(line, *word);
    }
    buffer_append_byte(line, '"');
}

char *words_join(const struct strings *words, size_t first)
{
    struct buffer joined = {0};

    for (size_t i = first; i < words->count; i++) {
        buffer_separate(&joined, " ");
        buffer_append_text(&joined, words->items[i]);
    }
    return buffer_release(&joined);
}
