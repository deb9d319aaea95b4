#include "console/site/file_arguments.h"

#include "base/file.h"
#include "base/text.h"
#include "language/words.h"
#include "profile/import.h"

#include <string.h>

enum {
    FIRST_ARGUMENT = 3, /* do TARGET ACTION ARGUMENT */
    MAX_BLOCK = 128 * 1024,
};

static bool expand(struct buffer *word, const char *typed, struct error *error)
{
    const char *equals = strchr(typed, '=');
    const char *value = typed[0] != '@' && equals != NULL ? equals + 1 : typed;
    struct buffer content = {0};

    buffer_append(word, typed, (size_t)(value - typed));
    if (value[0] != '@' || value[1] == '@') {
        buffer_append_text(word, value[0] == '@' ? value + 1 : value);
        return true;
    }

    const bool was_read = file_read(value + 1, MAX_BLOCK, &content, error);

    buffer_append_hex(word, content.data, content.length, "");
    buffer_free(&content);
    return was_read;
}

bool file_arguments_are_profiles(const struct strings *words)
{
    return words->count > 2 && text_equal_ignoring_case(words->items[0], "fixture") &&
           text_equal_ignoring_case(words->items[1], "import");
}

static bool is_profile(const struct strings *words, size_t position)
{
    const char *word = words->items[position];

    return position >= 2 && !text_starts(word, "--") && !text_starts(word, IMPORT_DATA_PREFIX) &&
           !text_equal_ignoring_case(words->items[position - 1], "--as");
}

bool file_arguments_expand(struct buffer *line, const struct strings *words, struct error *error)
{
    bool composed = true;

    for (size_t i = 0; i < words->count && composed; i++) {
        struct buffer word = {0};

        if (file_arguments_are_profiles(words) && is_profile(words, i)) {
            composed = import_encode(&word, words->items[i], error);
        } else if (i < FIRST_ARGUMENT || file_arguments_are_profiles(words)) {
            buffer_append_text(&word, words->items[i]);
        } else {
            composed = expand(&word, words->items[i], error);
        }
        words_append(line, buffer_text(&word));
        buffer_free(&word);
    }
    return composed;
}
