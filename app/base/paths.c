#include "base/paths.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <limits.h>
#include <pwd.h>
#include <string.h>
#include <unistd.h>

#define REPLACED_MARK " (deleted)"

char *paths_executable(void)
{
    char path[PATH_MAX] = "";

    if (readlink("/proc/self/exe", path, sizeof path - 1) < 0) {
        return text_copy("boardop");
    }

    /* After an upgrade the kernel marks the old file, and the new one is at the same path. */
    char *mark = strstr(path, REPLACED_MARK);

    if (mark != NULL && strcmp(mark, REPLACED_MARK) == 0) {
        *mark = '\0';
    }
    return text_copy(path);
}

static char *installed(const char *folder, const char *name)
{
    char *executable = paths_executable();
    char *programs = file_folder_of(executable);
    char *prefix = file_folder_of(programs);
    const bool is_absolute = folder[0] == '/';
    char *path = text_format("%s%s%s%s%s", is_absolute ? "" : prefix, is_absolute ? "" : "/",
                             folder, name != NULL ? "/" : "", text_or_empty(name));

    free(prefix);
    free(programs);
    free(executable);
    return path;
}

char *paths_plugins(void)
{
    return installed(PATHS_PLUGINS, NULL);
}

char *paths_data(const char *name)
{
    return installed(PATHS_DATA, name);
}

char *paths_helper(const char *name)
{
    return installed(PATHS_HELPERS, name);
}

static const char *home_folder(void)
{
    const char *home = getenv("HOME");

    if (home != NULL && home[0] == '/') {
        return home;
    }

    const struct passwd *user = getpwuid(getuid());

    return user != NULL ? user->pw_dir : "";
}

static char *user_path(const char *variable, const char *usual, const char *name)
{
    const char *chosen = getenv(variable);

    /* The XDG specification has relative paths ignored. */
    if (chosen != NULL && chosen[0] == '/') {
        return text_format("%s/boardop/%s", chosen, name);
    }
    return text_format("%s/%s/boardop/%s", home_folder(), usual, name);
}

char *paths_user_config(const char *name)
{
    return user_path("XDG_CONFIG_HOME", ".config", name);
}

char *paths_user_state(const char *name)
{
    return user_path("XDG_STATE_HOME", ".local/state", name);
}

char *paths_user_plugins(void)
{
    return text_format("%s/.local/lib/boardop/plugins", home_folder());
}
