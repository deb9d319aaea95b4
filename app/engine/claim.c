#include "engine/claim.h"

#include "base/file.h"
#include "base/text.h"
#include "engine/clients/accounts.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    STATE_MODE = 0700,
};

/* FNV-1a. The names of state folders depend on it, so it can never change. */
uint64_t claim_hash(const char *text)
{
    uint64_t value = UINT64_C(0xCBF29CE484222325);

    for (; *text != '\0'; text++) {
        value = (value ^ (unsigned char)*text) * UINT64_C(0x100000001B3);
    }
    return value;
}

static const char *last_part(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash != NULL ? slash + 1 : path;
}

static void name_holder(const struct sockaddr_un *address, struct error *error)
{
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    struct ucred holder;
    socklen_t size = sizeof holder;

    if (connect(probe, (const struct sockaddr *)address, sizeof *address) == 0 &&
        getsockopt(probe, SOL_SOCKET, SO_PEERCRED, &holder, &size) == 0) {
        char *user = accounts_user_name(holder.uid);

        error_append(error, " (process %d of user %s)", (int)holder.pid, user);
        free(user);
    }
    close(probe);
}

/* An abstract socket is a name that any user can see, and that needs no file anywhere. */
static int claim_name(const char *key, const char *preposition, const char *path,
                      struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const int claim = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

    snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "boardop/%016" PRIx64,
             claim_hash(key));
    if (bind(claim, (const struct sockaddr *)&address, sizeof address) == 0 &&
        listen(claim, SOMAXCONN) == 0) {
        return claim;
    }

    if (errno == EADDRINUSE) {
        error_write(error, ERROR_FAILED, "an engine is already running %s %s", preposition, path);
        name_holder(&address, error);
        error_append(error, "; use that one, or stop it first");
    } else {
        error_write(error, ERROR_FAILED, "cannot claim %s: %s", path, strerror(errno));
    }
    close(claim);
    return -1;
}

int claim_site(const char *real_path, struct error *error)
{
    return claim_name(real_path, "for", real_path, error);
}

int claim_socket(const char *path, struct error *error)
{
    char *folder = file_folder_of(path);
    struct stat status;
    int claim = -1;

    if (stat(folder, &status) == 0) {
        char *key = text_format("%ju:%ju:%s", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino,
                                last_part(path));

        claim = claim_name(key, "on", path, error);
        free(key);
    } else {
        error_write(error, ERROR_FAILED, "cannot listen on %s: %s", path, strerror(errno));
    }

    free(folder);
    return claim;
}

int claim_state(const char *folder, struct error *error)
{
    if (!file_make_folder(folder, STATE_MODE, error)) {
        error_append(error, "; \"state\" in [site] can name another folder");
        return -1;
    }

    const int claim = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (claim < 0) {
        error_write(error, ERROR_FAILED, "cannot open %s: %s", folder, strerror(errno));
        return -1;
    }
    /* Some network file systems have no locks, which is no reason to refuse. */
    if (flock(claim, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        error_write(error, ERROR_FAILED,
                    "an engine is already running with the state folder %s; give each site its own",
                    folder);
        close(claim);
        return -1;
    }
    return claim;
}
