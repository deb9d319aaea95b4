#include "console/setup/ports.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <dirent.h>
#include <string.h>

enum {
    MAX_ATTRIBUTE = 4096
};

char *ports_short_name(const char *path)
{
    char *target = realpath(path, NULL);
    char *name = text_copy(basename(target != NULL ? target : path));

    free(target);
    return name;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* Adds the folder's names, with ttyUSB2 before ttyUSB10. */
static void list_folder(struct strings *names, const char *root, const char *folder)
{
    char *path = text_format("%s%s", root, folder);
    struct dirent **entries = NULL;
    const int count = scandir(path, &entries, is_visible, versionsort);

    for (int i = 0; i < count; i++) {
        strings_add(names, entries[i]->d_name);
        free(entries[i]);
    }

    free(entries);
    free(path);
}

/* Virtual terminals have no device. The kernel also makes ttyS0 and up whether or not there is a
 * chip behind them, and gives those without one the type 0. */
static bool is_real_port(const char *root, const char *name)
{
    char *device = text_format("%s/sys/class/tty/%s/device", root, name);
    char *type_file = text_format("%s/sys/class/tty/%s/type", root, name);
    struct buffer type = {0};

    file_read(type_file, MAX_ATTRIBUTE, &type, NULL);

    const bool is_real = file_exists(device) && !text_equal(buffer_text(&type), "0\n");

    buffer_free(&type);
    free(type_file);
    free(device);
    return is_real;
}

/* Takes ownership of `path`. */
static void add_once(struct strings *paths, struct strings *short_names, char *path)
{
    char *name = ports_short_name(path);

    if (file_exists(path) && !strings_has(short_names, name)) {
        strings_add(short_names, name);
        strings_add(paths, path);
    }

    free(name);
    free(path);
}

void ports_list(struct strings *paths, const char *root)
{
    struct strings short_names = {0};
    struct strings stable = {0};
    struct strings terminals = {0};

    list_folder(&stable, root, "/dev/serial/by-id");
    for (size_t i = 0; i < stable.count; i++) {
        add_once(paths, &short_names, text_format("%s/dev/serial/by-id/%s", root, stable.items[i]));
    }

    list_folder(&terminals, root, "/sys/class/tty");
    for (size_t i = 0; i < terminals.count; i++) {
        if (is_real_port(root, terminals.items[i])) {
            add_once(paths, &short_names, text_format("%s/dev/%s", root, terminals.items[i]));
        }
    }

    strings_free(&short_names);
    strings_free(&stable);
    strings_free(&terminals);
}
