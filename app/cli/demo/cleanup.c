#include "cli/demo/cleanup.h"

#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    GRACE_MS = 10000,
    MAX_OPEN_FOLDERS = 8,
};

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    remove(path);
    return 0;
}

/* Nothing is ever written to these pipes: they become readable when their last holder has gone. */
static void await_closing(int descriptor, int timeout_ms)
{
    struct pollfd end = {.fd = descriptor, .events = POLLIN};

    while (poll(&end, 1, timeout_ms) < 0 && errno == EINTR) {
    }
}

__attribute__((noreturn)) static void keep(const char *folder, int leash, int lifeline)
{
    static const int ignored[] = {SIGTERM, SIGINT, SIGHUP, SIGQUIT};

    for (size_t i = 0; i < ARRAY_COUNT(ignored); i++) {
        signal(ignored[i], SIG_IGN);
    }
    if (setpgid(0, 0) != 0) {
        _exit(ERROR_FAILED);
    }

    await_closing(leash, -1);
    kill(-getpid(), SIGTERM);
    await_closing(lifeline, GRACE_MS);
    nftw(folder, remove_entry, MAX_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);

    /* This takes whatever would not end, and the keeper too. */
    kill(-getpid(), SIGKILL);
    _exit(ERROR_NONE);
}

static bool fork_keeper(struct keeper *keeper)
{
    int leash[2];
    int lifeline[2];

    if (pipe2(leash, O_CLOEXEC) != 0 || pipe2(lifeline, O_CLOEXEC) != 0) {
        return false;
    }

    const pid_t child = fork();

    if (child == 0) {
        close(leash[1]);
        close(lifeline[1]);
        keep(keeper->folder, leash[0], lifeline[0]);
    }

    close(leash[0]);
    close(lifeline[0]);
    keeper->leash = leash[1];
    keeper->launch = (struct launch){.descriptors[LAUNCH_LIFELINE] = lifeline[1], .group = child};

    /* The child does the same, but the group must exist before the next child joins it. */
    return child > 0 && setpgid(child, child) == 0;
}

bool keeper_start(struct keeper *keeper, struct error *error)
{
    const char *temporary = text_or_empty(getenv("TMPDIR"));

    keeper->folder =
        text_format("%s/boardop-demo-XXXXXX", temporary[0] == '/' ? temporary : "/tmp");
    if (mkdtemp(keeper->folder) == NULL) {
        error_write(error, ERROR_FAILED, "cannot make %s: %s", keeper->folder, strerror(errno));
    } else if (!fork_keeper(keeper)) {
        error_write(error, ERROR_FAILED, "cannot start a process: %s", strerror(errno));
        rmdir(keeper->folder);
    } else {
        return true;
    }

    free(keeper->folder);
    return false;
}

void keeper_finish(struct keeper *keeper)
{
    close(keeper->launch.descriptors[LAUNCH_LIFELINE]);
    close(keeper->leash);

    while (waitpid(-keeper->launch.group, NULL, 0) > 0 || errno == EINTR) {
    }
    free(keeper->folder);
}
