#include "console/site/file_arguments.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/text.h"
#include "language/words.h"
#include "profile/import.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    FIRST_ARGUMENT = 3, /* do TARGET ACTION ARGUMENT */
    MAX_BLOCK = 128 * 1024,
    MAX_CANDIDATES = 2000,
};

char *file_arguments_path(const char *typed)
{
    const char *home = getenv("HOME");

    return text_starts(typed, "~/") && home != NULL ? text_format("%s%s", home, typed + 1)
                                                    : text_copy(typed);
}

static bool is_folder(DIR *folder, const char *name)
{
    struct stat status;

    return fstatat(dirfd(folder), name, &status, 0) == 0 && S_ISDIR(status.st_mode);
}

void file_arguments_complete(const char *typed, const char *extensions, struct strings *candidates)
{
    const char *slash = strrchr(typed, '/');
    const char *start = slash != NULL ? slash + 1 : typed;
    char *lead = text_copy_part(typed, (size_t)(start - typed));
    char *path = file_arguments_path(slash != NULL ? lead : ".");
    DIR *folder = opendir(path);

    for (const struct dirent *entry; folder != NULL && candidates->count < MAX_CANDIDATES &&
                                     (entry = readdir(folder)) != NULL;) {
        const char *name = entry->d_name;
        const char *dot = strrchr(name, '.');

        if (name[0] == '.' || strncmp(name, start, strlen(start)) != 0 || !text_is_clean(name)) {
            continue;
        }

        const bool leads_on = is_folder(folder, name);
        char *candidate = text_format("%s%s%s", lead, name, leads_on ? "/" : "");

        if (leads_on || (dot != NULL && choices_find(extensions, dot + 1) >= 0)) {
            strings_add(candidates, candidate);
        }
        free(candidate);
    }

    strings_sort(candidates);
    if (folder != NULL) {
        closedir(folder);
    }
    free(path);
    free(lead);
}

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
            char *path = file_arguments_path(words->items[i]);

            composed = import_encode(&word, path, error);
            free(path);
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
