#include "driver/loader.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/suggest.h"
#include "base/text.h"
#include "driver/mappings.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SUFFIX ".so"
#define PATH_VARIABLE "BOARDOP_PLUGIN_PATH"

/* Under sudo, HOME may be another user's, whose code must not run as root. */
static bool is_own_folder(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 && status.st_uid == geteuid();
}

/* An empty entry does not stand for the current folder, as it would in PATH. */
static struct strings search_folders(void)
{
    struct strings folders = {0};
    char *path = text_copy(text_or_empty(getenv(PATH_VARIABLE)));
    char *own = paths_user_plugins();
    char *installed = paths_plugins();
    char *rest = NULL;

    for (char *folder = strtok_r(path, ":", &rest); folder != NULL;
         folder = strtok_r(NULL, ":", &rest)) {
        strings_add(&folders, folder);
    }
    if (is_own_folder(own)) {
        strings_add(&folders, own);
    }
    strings_add(&folders, installed);

    free(installed);
    free(own);
    free(path);
    return folders;
}

/* The file's name without its folder and suffix, or NULL when it has another suffix. */
static char *name_of_file(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *file = slash != NULL ? slash + 1 : path;
    const char *suffix = strrchr(file, '.');

    return text_equal(suffix, SUFFIX) ? text_copy_part(file, (size_t)(suffix - file)) : NULL;
}

static void list_folder(const char *path, struct strings *names)
{
    DIR *folder = opendir(path);

    if (folder == NULL) {
        return;
    }

    for (const struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
        char *name = name_of_file(entry->d_name);

        if (name != NULL && text_is_name(name) && !strings_has(names, name)) {
            strings_add(names, name);
        }
        free(name);
    }
    closedir(folder);
}

void loader_list(struct strings *names)
{
    struct strings folders = search_folders();

    for (size_t i = 0; i < folders.count; i++) {
        list_folder(folders.items[i], names);
    }

    strings_sort(names);
    strings_free(&folders);
}

static void tell_missing(const char *name, struct error *error)
{
    struct strings names = {0};
    struct suggestion suggestion = {.typed = name};

    loader_list(&names);
    for (size_t i = 0; i < names.count; i++) {
        suggest_consider(&suggestion, names.items[i]);
    }

    error_write(error, ERROR_WRONG, "there is no plugin \"%s\"", name);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; see `boardop plugin list`, copy it to ~/.local/lib/boardop/plugins, "
                            "or add its folder to " PATH_VARIABLE);
    }
    strings_free(&names);
}

static char *find_in(const char *folder, const char *name)
{
    struct strings names = {0};
    char *path = NULL;

    list_folder(folder, &names);
    for (size_t i = 0; i < names.count && path == NULL; i++) {
        if (text_equal_ignoring_case(names.items[i], name)) {
            path = text_format("%s/%s" SUFFIX, folder, names.items[i]);
        }
    }

    strings_free(&names);
    return path;
}

char *loader_find(const char *name, struct error *error)
{
    struct strings folders = search_folders();
    char *path = NULL;

    for (size_t i = 0; i < folders.count && path == NULL; i++) {
        path = find_in(folders.items[i], name);
    }
    strings_free(&folders);

    if (path == NULL) {
        tell_missing(name, error);
    }
    return path;
}

char *loader_file_version(const char *name)
{
    char *path = loader_find(name, NULL);
    struct stat status;
    char *version =
        path != NULL && stat(path, &status) == 0
            ? text_format("%ju %jd %jd.%ld %s", (uintmax_t)status.st_ino, (intmax_t)status.st_size,
                          (intmax_t)status.st_mtim.tv_sec, status.st_mtim.tv_nsec, path)
            : NULL;

    free(path);
    return version;
}

static bool check_protected(const char *path, const char *what, struct error *error)
{
    struct stat status;

    if (stat(path, &status) != 0) {
        return error_set(error, ERROR_FAILED, "%s", strerror(errno));
    }
    if ((status.st_mode & S_IWOTH) != 0) {
        return error_set(error, ERROR_FAILED,
                         "refused, because anyone can write to %s; run: chmod o-w %s", what, path);
    }
    return true;
}

static bool check_folder_of(const char *path, struct error *error)
{
    char *folder = file_folder_of(path);
    const bool is_protected = check_protected(folder, "its folder", error);

    free(folder);
    return is_protected;
}

/* Through a symbolic link there are two folders in which the file could be swapped. */
static bool vet(const char *path, const char *real_path, struct error *error)
{
    struct stat status;

    if (stat(real_path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return error_set(error, ERROR_FAILED, "not a plugin: it is no ordinary file");
    }
    return check_protected(real_path, "the file", error) && check_folder_of(real_path, error) &&
           check_folder_of(path, error);
}

static const bop_plugin *load(const char *real_path, struct error *error)
{
    void *library = dlopen(real_path, RTLD_NOW | RTLD_LOCAL);

    if (library == NULL) {
        const char *cause = text_or_empty(dlerror());
        const size_t length = strlen(real_path);
        const bool repeats_path = strncmp(cause, real_path, length) == 0 && cause[length] == ':';

        error_write(error, ERROR_FAILED, "not a plugin that this machine can load: %s",
                    repeats_path ? cause + length + strlen(": ") : cause);
        return NULL;
    }

    mappings_detach(real_path);

    const bop_plugin *descriptor = dlsym(library, BOP_ENTRY_SYMBOL);

    if (descriptor == NULL) {
        error_write(error, ERROR_FAILED, "not a plugin: it does not export " BOP_ENTRY_SYMBOL);
    }
    return descriptor;
}

static bool check_name(const struct plugin *plugin, const char *path, struct error *error)
{
    char *name = name_of_file(path);
    const bool matches = text_equal(name, plugin->table.name);

    free(name);
    return matches || error_set(error, ERROR_FAILED,
                                "it calls itself \"%s\", so its file must be named %s" SUFFIX,
                                plugin->table.name, plugin->table.name);
}

static struct plugin *open_real_file(const char *path, const char *real_path, struct error *error)
{
    const bop_plugin *descriptor = vet(path, real_path, error) ? load(real_path, error) : NULL;
    struct plugin *plugin = descriptor != NULL ? plugin_adopt(descriptor, error) : NULL;

    if (plugin != NULL && !check_name(plugin, path, error)) {
        plugin_free(plugin);
        return NULL;
    }
    return plugin;
}

struct plugin *loader_open_file(const char *path, struct error *error)
{
    char *real_path = realpath(path, NULL);

    if (real_path == NULL) {
        error_write(error, ERROR_WRONG, "%s: %s", path, strerror(errno));
        return NULL;
    }

    struct plugin *plugin = open_real_file(path, real_path, error);

    if (plugin == NULL) {
        error_prefix(error, "%s: ", path);
    }
    free(real_path);
    return plugin;
}

struct plugin *loader_open(const char *name, struct error *error)
{
    char *path = loader_find(name, error);
    struct plugin *plugin = path != NULL ? loader_open_file(path, error) : NULL;

    free(path);
    return plugin;
}
