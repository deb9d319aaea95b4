#include "cli/demo/cleanup.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    GRACE_MS = 10000,
};

/* Waits until every process has closed the pipe's write end. Nothing is ever written to it. */
static void await_closing(int descriptor, int timeout_ms)
{
    struct pollfd end = {.fd = descriptor, .events = POLLIN};

    while (poll(&end, 1, timeout_ms) < 0 && errno == EINTR) {
    }
}

__attribute__((noreturn)) static void run_cleanup(const char *folder, int parent_pipe, int lifeline)
{
    static const int ignored[] = {SIGTERM, SIGINT, SIGHUP, SIGQUIT};

    for (size_t i = 0; i < ARRAY_COUNT(ignored); i++) {
        signal(ignored[i], SIG_IGN);
    }
    if (setpgid(0, 0) != 0) {
        _exit(ERROR_FAILED);
    }

    await_closing(parent_pipe, -1);
    kill(-getpid(), SIGTERM);
    await_closing(lifeline, GRACE_MS);
    file_remove_folder(folder);

    /* Kills any process that ignored SIGTERM, and this one too. */
    kill(-getpid(), SIGKILL);
    _exit(ERROR_NONE);
}

static bool fork_cleanup(struct cleanup *cleanup)
{
    int parent_pipe[2];
    int lifeline[2];

    if (pipe2(parent_pipe, O_CLOEXEC) != 0 || pipe2(lifeline, O_CLOEXEC) != 0) {
        return false;
    }

    const pid_t child = fork();

    if (child == 0) {
        close(parent_pipe[1]);
        close(lifeline[1]);
        run_cleanup(cleanup->folder, parent_pipe[0], lifeline[0]);
    }

    close(parent_pipe[0]);
    close(lifeline[0]);
    cleanup->parent_pipe = parent_pipe[1];
    cleanup->launch = (struct launch){.descriptors[LAUNCH_LIFELINE] = lifeline[1], .group = child};

    /* The child calls setpgid too, but the group must exist before the next child joins it. */
    return child > 0 && setpgid(child, child) == 0;
}

bool cleanup_start(struct cleanup *cleanup, struct error *error)
{
    const char *temporary = text_or_empty(getenv("TMPDIR"));

    cleanup->folder =
        text_format("%s/boardop-demo-XXXXXX", temporary[0] == '/' ? temporary : "/tmp");
    if (mkdtemp(cleanup->folder) == NULL) {
        error_write(error, ERROR_FAILED, "cannot make %s: %s", cleanup->folder, strerror(errno));
    } else if (!fork_cleanup(cleanup)) {
        error_write(error, ERROR_FAILED, "cannot start a process: %s", strerror(errno));
        rmdir(cleanup->folder);
    } else {
        return true;
    }

    free(cleanup->folder);
    return false;
}

void cleanup_finish(struct cleanup *cleanup)
{
    close(cleanup->launch.descriptors[LAUNCH_LIFELINE]);
    close(cleanup->parent_pipe);

    while (waitpid(-cleanup->launch.group, NULL, 0) > 0 || errno == EINTR) {
    }
    free(cleanup->folder);
}
