#include "cli/backup/state_files.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/text.h"
#include "config/ini.h"
#include "engine/history/database.h"

#include <stdlib.h>
#include <string.h>

#define ENDINGS "ini|json|jsonl|ics"

enum {
    FOLDER_MODE = 0700,
    FILE_MODE = 0600,
};

/* Each INI file of the engine's starts with a section that has its format. */
static bool is_foreign_ini(const char *path)
{
    struct ini_file ini = {0};
    const bool is_foreign = ini_file_read(&ini, path, NULL) && ini.section_count > 0
                                ? ini_find_entry(&ini.sections[0], "format") == NULL ||
                                      ini_find_section(&ini, "device") != NULL
                                : true;

    ini_file_free(&ini);
    return is_foreign;
}

static bool is_state_file(const char *folder, const char *name)
{
    const char *dot = strrchr(name, '.');

    if (text_equal(name, HISTORY_FILE)) {
        return true;
    }
    if (dot == NULL || choices_find(ENDINGS, dot + 1) < 0 || !text_is_clean(name)) {
        return false;
    }
    if (!text_equal_ignoring_case(dot, ".ini") || text_equal(name, "show.ini") ||
        text_equal(name, "desk.ini")) {
        return true;
    }

    char *path = text_format("%s/%s", folder, name);
    const bool is_foreign = is_foreign_ini(path);

    free(path);
    return !is_foreign;
}

bool state_files_list(const char *folder, struct strings *names, struct error *error)
{
    struct strings all = {0};
    const bool is_listed = file_list(folder, &all, error);

    for (size_t i = 0; i < all.count; i++) {
        if (is_state_file(folder, all.items[i])) {
            strings_add(names, all.items[i]);
        }
    }
    strings_free(&all);
    return is_listed;
}

/* The engine replaces any file but the history in one step or only adds to it, so a plain copy is
 * one that it could have left behind. A log may have been rotated away since it was listed. */
static bool copy_file(const char *folder, const char *source, const char *target,
                      struct error *error)
{
    if (text_equal(basename(source), HISTORY_FILE)) {
        return history_database_copy(folder, target, error);
    }
    return file_copy(source, target, FILE_MODE, error) || !file_exists(source);
}

static bool is_left_out(const char *path, const struct strings *left_out)
{
    char *real = realpath(path, NULL);
    const bool is_listed = real != NULL && strings_has(left_out, real);

    free(real);
    return is_listed;
}

bool state_files_copy(const char *from, const char *to, const struct strings *left_out,
                      struct error *error)
{
    struct strings names = {0};
    bool copied = state_files_list(from, &names, error) && file_make_folder(to, FOLDER_MODE, error);

    for (size_t i = 0; copied && i < names.count; i++) {
        char *source = text_format("%s/%s", from, names.items[i]);
        char *target = text_format("%s/%s", to, names.items[i]);

        copied = is_left_out(source, left_out) || copy_file(from, source, target, error);
        free(source);
        free(target);
    }
    strings_free(&names);
    return copied;
}
