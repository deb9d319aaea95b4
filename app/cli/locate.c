#include "cli/locate.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/text.h"
#include "cli/socket_path.h"
#include "engine/state_folder.h"

#include <dirent.h>
#include <string.h>
#include <unistd.h>

#define SITE_FILE_NAME "site.ini"
#define SYSTEM_SITE_FILE "/etc/boardop/" SITE_FILE_NAME
#define SYSTEM_SOCKETS "/run/boardop"
#define SYSTEM_STATE "/var/lib/boardop"
#define PRIVATE_SOCKETS "run"
#define SYSTEM_NAME "system"
#define USER_NAME "default"

enum {
    MAX_STEM = 20,
    PRIVATE_MODE = 0700,
    SHARED_MODE = 0755,
};

static char *system_path(const char *path)
{
    return text_format("%s%s", text_or_empty(getenv("BOARDOP_SYSTEM_ROOT")), path);
}

/* Frees the folder's text. */
static char *path_in(char *folder, const char *name)
{
    char *path = text_format("%s/%s", folder, name);

    free(folder);
    return path;
}

char *locate_site_file(const struct invocation *invocation)
{
    if (invocation_has(invocation, FLAG_CONFIG)) {
        return text_copy(invocation->flags[FLAG_CONFIG]);
    }

    char *users = paths_user_config(SITE_FILE_NAME);
    char *systems = system_path(SYSTEM_SITE_FILE);
    const bool is_systems = !file_exists(users) && file_exists(systems);

    free(is_systems ? users : systems);
    return is_systems ? systems : users;
}

char *locate_name(const char *stem, const char *identity)
{
    const size_t length = strcspn(stem, ". ");
    uint32_t hash = 2166136261U; /* FNV-1a */

    for (; *identity != '\0'; identity++) {
        hash = (hash ^ (uint8_t)*identity) * 16777619U;
    }
    return text_format("%.*s-%08x", length < MAX_STEM ? (int)length : MAX_STEM, stem, hash);
}

/* The canonical path of a file, which may no longer exist while its engine runs. Frees its
 * argument. */
static char *resolved(char *path)
{
    char *real = realpath(path, NULL);

    if (real == NULL && !text_equal(path, ".") && !text_equal(path, "/")) {
        real = path_in(resolved(file_folder_of(path)), basename(path));
    }
    if (real == NULL) {
        return path;
    }

    free(path);
    return real;
}

static char *name_of_site(const struct invocation *invocation)
{
    char *file = resolved(locate_site_file(invocation));
    char *users = resolved(paths_user_config(SITE_FILE_NAME));
    char *systems = resolved(system_path(SYSTEM_SITE_FILE));
    char *name = text_equal(file, systems) ? text_copy(SYSTEM_NAME)
                 : text_equal(file, users) ? text_copy(USER_NAME)
                                           : locate_name(basename(file), file);

    free(file);
    free(users);
    free(systems);
    return name;
}

char *locate_usual_state(const char *site_file)
{
    char *file = resolved(text_copy(site_file));
    char *systems = resolved(system_path(SYSTEM_SITE_FILE));
    char *name = state_folder_name(file);
    char *users = paths_user_state(name);
    char *services = path_in(system_path(SYSTEM_STATE), name);
    const bool is_services =
        text_equal(file, systems) && (file_exists(services) || !file_exists(users));

    free(is_services ? users : services);
    free(name);
    free(systems);
    free(file);
    return is_services ? services : users;
}

char *locate_private(const char *name, struct error *error)
{
    char *folder = paths_user_state(PRIVATE_SOCKETS);

    if (!file_make_folder(folder, PRIVATE_MODE, error)) {
        free(folder);
        return NULL;
    }
    return path_in(folder, name);
}

/* The system site's socket goes in the shared folder, if this user may write there. */
static char *place_by_name(const char *name, struct error *error)
{
    char *folder = system_path(SYSTEM_SOCKETS);

    if (text_equal(name, SYSTEM_NAME) && file_make_folder(folder, SHARED_MODE, NULL) &&
        access(folder, W_OK) == 0) {
        return path_in(folder, name);
    }

    free(folder);
    return locate_private(name, error);
}

char *locate_new_socket(const struct invocation *invocation, const char *name, struct error *error)
{
    const char *given = invocation->flags[FLAG_SOCKET];

    if (given != NULL) {
        return strchr(given, '/') != NULL ? text_copy(given) : place_by_name(given, error);
    }
    if (name != NULL) {
        return locate_private(name, error);
    }

    char *site_name = name_of_site(invocation);
    char *socket = place_by_name(site_name, error);

    free(site_name);
    return socket;
}

static void add_path(struct strings *paths, char *folder, const char *name)
{
    char *path = path_in(folder, name);

    strings_add(paths, path);
    free(path);
}

/* A user who is shut out of the system's engine can still have a site of their own. */
static void add_system_engine(struct strings *paths)
{
    char *socket = path_in(system_path(SYSTEM_SOCKETS), SYSTEM_NAME);
    char *own_file = paths_user_config(SITE_FILE_NAME);

    if (access(socket, W_OK) == 0 || !file_exists(own_file)) {
        strings_add(paths, socket);
    }
    free(socket);
    free(own_file);
}

/* The sockets to try, in order. */
static void list_candidates(const struct invocation *invocation, struct strings *paths)
{
    const char *given = invocation->flags[FLAG_SOCKET];

    if (given != NULL && strchr(given, '/') != NULL) {
        strings_add(paths, given);
        return;
    }
    if (given == NULL && !invocation_has(invocation, FLAG_CONFIG)) {
        add_system_engine(paths);
    }

    char *name = given != NULL ? text_copy(given) : name_of_site(invocation);

    add_path(paths, system_path(SYSTEM_SOCKETS), name);
    add_path(paths, paths_user_state(PRIVATE_SOCKETS), name);
    free(name);
}

/* Frees the folder's text. */
static void add_running(struct strings *names, char *folder)
{
    DIR *listing = opendir(folder);

    for (const struct dirent *entry; listing != NULL && (entry = readdir(listing)) != NULL;) {
        char *path = text_format("%s/%s", folder, entry->d_name);

        if (socket_path_is_live(path)) {
            strings_add(names, entry->d_name);
        }
        free(path);
    }

    if (listing != NULL) {
        closedir(listing);
    }
    free(folder);
}

void locate_running(struct strings *names)
{
    add_running(names, system_path(SYSTEM_SOCKETS));
    add_running(names, paths_user_state(PRIVATE_SOCKETS));
}

/* Other running engines are listed, but never used in its place: that would switch another site's
 * loads. */
static void explain_absence(const struct invocation *invocation, struct error *error)
{
    char *file = locate_site_file(invocation);
    struct strings others = {0};

    if (invocation_has(invocation, FLAG_SOCKET)) {
        error_write(error, ERROR_NO_ENGINE, "no engine is running at -S %s",
                    invocation->flags[FLAG_SOCKET]);
    } else {
        error_write(error, ERROR_NO_ENGINE, "no engine is running for %s", file);
    }
    error_append(error, "; the console or `boardop serve` starts one");

    locate_running(&others);
    for (size_t i = 0; i < others.count; i++) {
        error_append(error, "%s -S %s", i == 0 ? ". To reach one that is running, add" : " or",
                     others.items[i]);
    }

    strings_free(&others);
    free(file);
}

struct client *locate_engine(const struct invocation *invocation, char **socket,
                             struct error *error)
{
    struct strings paths = {0};
    struct client *client = NULL;
    struct error refusal = {0};

    list_candidates(invocation, &paths);
    for (size_t i = 0; i < paths.count && client == NULL; i++) {
        struct error failure = {0};

        client = socket_path_connect(paths.items[i], &failure);
        if (client != NULL && socket != NULL) {
            *socket = text_copy(paths.items[i]);
        } else if (client == NULL && failure.code != ERROR_NO_ENGINE) {
            refusal = failure;
        }
    }

    if (client == NULL && refusal.code != ERROR_NONE) {
        error_write(error, refusal.code, "%s", refusal.message);
    } else if (client == NULL && error != NULL) {
        explain_absence(invocation, error);
    }

    strings_free(&paths);
    return client;
}
