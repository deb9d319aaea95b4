#include "config/site_paths.h"

#include "base/file.h"
#include "base/text.h"
#include "config/syntax.h"

#include <stdlib.h>
#include <string.h>

bool site_paths_is_file(const struct ini_section *section, const struct ini_entry *entry)
{
    char *key = text_format("_%s", entry->key);

    syntax_normalize_key(key);

    const bool is_file = text_equal(strrchr(key, '_'), "_file") && entry->value[0] != '\0' &&
                         !text_equal(section->kind, "labels");

    free(key);
    return is_file;
}

const struct ini_entry *site_paths_state(const struct ini_file *ini)
{
    const struct ini_section *section = ini_find_section(ini, "site");

    return section != NULL ? ini_find_entry(section, "state") : NULL;
}

static char *absolute_folder_of(const char *path)
{
    char *folder = file_folder_of(path);
    char *absolute = realpath(folder, NULL);

    if (absolute == NULL) {
        return folder;
    }

    free(folder);
    return absolute;
}

char *site_paths_resolve(const char *site_path, const char *path)
{
    const char *home = getenv("HOME");

    if (path[0] == '/') {
        return text_copy(path);
    }
    if (text_starts(path, "~/") && home != NULL) {
        return text_format("%s%s", home, path + 1);
    }

    char *folder = absolute_folder_of(site_path);
    char *resolved = text_format("%s/%s", folder, path);

    free(folder);
    return resolved;
}

bool site_paths_is_inside(const char *path)
{
    const char *rest = text_starts(path, "./") ? path + strlen("./") : path;

    return text_equal(path, ".") || (strchr("/~.", rest[0]) == NULL && strstr(rest, "/.") == NULL);
}
