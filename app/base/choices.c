#include "base/choices.h"

#include <string.h>

/* The word after this one, or NULL. */
static const char *next_word(const char *word)
{
    const char *bar = strchr(word, '|');

    return bar != NULL ? bar + 1 : NULL;
}

static const char *first_word(const char *choices)
{
    return choices != NULL && choices[0] != '\0' ? choices : NULL;
}

size_t choices_count(const char *choices)
{
    size_t count = 0;

    for (const char *word = first_word(choices); word != NULL; word = next_word(word)) {
        count++;
    }
    return count;
}

struct choice choices_at(const char *choices, size_t position)
{
    struct choice choice = {""};
    const char *word = first_word(choices);

    for (; word != NULL && position > 0; position--) {
        word = next_word(word);
    }

    if (word != NULL) {
        text_store(choice.text, sizeof choice.text, word);
        choice.text[strcspn(choice.text, "|")] = '\0';
    }
    return choice;
}

static uint32_t next_folded(const char **cursor)
{
    const uint32_t character = text_next_folded(cursor);

    return character == '_' ? '-' : character;
}

static bool is_word(const char *choice, const char *typed)
{
    while (*choice != '|' && *choice != '\0') {
        if (next_folded(&choice) != next_folded(&typed)) {
            return false;
        }
    }
    return *typed == '\0';
}

int choices_find(const char *choices, const char *word)
{
    int position = 0;

    for (const char *at = first_word(choices); at != NULL && word != NULL; at = next_word(at)) {
        if (is_word(at, word)) {
            return position;
        }
        position++;
    }
    return -1;
}

void choices_print(struct buffer *out, const char *choices)
{
    for (const char *word = first_word(choices); word != NULL; word = next_word(word)) {
        if (word != choices) {
            buffer_append_text(out, next_word(word) != NULL ? ", " : " or ");
        }
        buffer_append(out, word, strcspn(word, "|"));
    }
}
