#include "cli/site_check.h"

#include "cli/launch.h"
#include "engine/serve.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

/* An engine takes over its process's signals and limits, so it gets a process of its own. */
bool site_check(const char *site_path, const char *draft, const char *state, struct error *error)
{
    struct buffer reason = {0};
    int ends[2] = {-1, -1};
    int status = -1;

    fflush(stdout);

    const pid_t child = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;

    if (child == 0) {
        dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
        _exit(engine_serve(&(struct serve_options){.site_path = site_path,
                                                   .draft_path = draft,
                                                   .state_path = state,
                                                   .ready_descriptor = ends[1],
                                                   .check_only = true}));
    }

    close(ends[1]);
    if (child > 0) {
        launch_read_line(ends[0], &reason);
        waitpid(child, &status, 0);
    }
    if (status != 0) {
        error_write(error, reason.length > 0 ? ERROR_WRONG : ERROR_FAILED, "%s",
                    reason.length > 0 ? buffer_text(&reason)
                                      : "the site file could not be checked");
    }

    close(ends[0]);
    buffer_free(&reason);
    return status == 0;
}
