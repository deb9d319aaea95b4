#include "author/scaffold.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/paths.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* The template is a real plugin of this name, so that it can be built and tested as it stands. */
#define TEMPLATE_NAME "relaybox"

/* CMake keeps these for targets of its own. */
#define RESERVED_NAMES "all|clean|edit_cache|help|install|package|preinstall|rebuild_cache|test"

enum {
    MAX_FILE_SIZE = 1024 * 1024,
    FOLDER_MODE = 0755,
    FILE_MODE = 0644,
};

static const char *const FILES[] = {"CMakeLists.txt", "README.md", "plugin.c",
                                    "sim.c",          "sim.h",     "test.c"};

/* Installing the new plugin would replace that one. */
static bool is_installed(const char *name)
{
    char *folder = paths_plugins();
    char *path = text_format("%s/%s.so", folder, name);
    const bool exists = file_exists(path);

    free(path);
    free(folder);
    return exists;
}

static bool check_name(const char *name, struct error *error)
{
    if (!text_is_name(name) ||
        name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_")] != '\0') {
        return error_set(error, ERROR_WRONG,
                         "\"%s\" cannot name a plugin; use a lower-case letter, then up to %d such "
                         "letters, digits, - and _",
                         name, TEXT_MAX_NAME - 1);
    }
    if (choices_find(RESERVED_NAMES, name) >= 0) {
        return error_set(error, ERROR_WRONG, "CMake keeps the name \"%s\" for itself; use another",
                         name);
    }
    if (is_installed(name)) {
        return error_set(error, ERROR_WRONG,
                         "boardop has a plugin named %s already; use another name", name);
    }
    return true;
}

static void rename_plugin(struct buffer *out, const char *text, const char *name)
{
    for (const char *found = strstr(text, TEMPLATE_NAME); found != NULL;
         found = strstr(text, TEMPLATE_NAME)) {
        buffer_append(out, text, (size_t)(found - text));
        buffer_append_text(out, name);
        text = found + strlen(TEMPLATE_NAME);
    }
    buffer_append_text(out, text);
}

static bool read_template(const char *file, const char *name, struct buffer *out,
                          struct error *error)
{
    char *folder = paths_data("template");
    char *path = text_format("%s/%s", folder, file);
    struct buffer text = {0};
    const bool is_read = file_read(path, MAX_FILE_SIZE, &text, error);

    if (is_read) {
        rename_plugin(out, buffer_text(&text), name);
    } else {
        error_append(error, "; boardop is not fully installed");
    }

    buffer_free(&text);
    free(path);
    free(folder);
    return is_read;
}

static bool write_files(const char *name, const struct buffer *texts, struct error *error)
{
    bool is_written = true;

    if (mkdir(name, FOLDER_MODE) != 0) {
        return error_set(error, ERROR_WRONG, "cannot make the folder %s: %s", name,
                         errno == EEXIST ? "it exists; choose another name, or move it away"
                                         : strerror(errno));
    }

    for (size_t i = 0; i < ARRAY_COUNT(FILES) && is_written; i++) {
        char *path = text_format("%s/%s", name, FILES[i]);

        is_written = file_replace(path, &texts[i], FILE_MODE, FILE_FORGET_PREVIOUS, error);
        free(path);
    }
    return is_written;
}

bool scaffold_write(const char *name, struct error *error)
{
    struct buffer texts[ARRAY_COUNT(FILES)] = {{0}};
    bool is_done = check_name(name, error);

    for (size_t i = 0; i < ARRAY_COUNT(FILES) && is_done; i++) {
        is_done = read_template(FILES[i], name, &texts[i], error);
    }
    is_done = is_done && write_files(name, texts, error);

    if (is_done) {
        printf("Wrote a working plugin into %s/. To build and test it:\n\n"
               "    cd %s\n"
               "    cmake -S . -B build && cmake --build build\n"
               "    ctest --test-dir build --output-on-failure\n\n"
               "Its README.md says how to open the console on its simulator.\n",
               name, name);
    }
    for (size_t i = 0; i < ARRAY_COUNT(FILES); i++) {
        buffer_free(&texts[i]);
    }
    return is_done;
}
