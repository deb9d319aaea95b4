#include "cli/launch.h"

#include "base/memory.h"
#include "base/paths.h"
#include "base/text.h"
#include "cli/flags.h"
#include "engine/serve.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LINE_LIMIT_MS = 60000
};

/* Each descriptor is first duplicated to a high number, since its own number may be one of the
 * targets. */
static void arrange_descriptors(const struct launch *launch)
{
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    int moved[LAUNCH_DESCRIPTOR_COUNT];

    for (int i = 0; i < LAUNCH_DESCRIPTOR_COUNT; i++) {
        const int source = launch->descriptors[i] > 0 ? launch->descriptors[i] : nothing;

        moved[i] = fcntl(source, F_DUPFD_CLOEXEC, LAUNCH_DESCRIPTOR_COUNT);
    }
    for (int i = 0; i < LAUNCH_DESCRIPTOR_COUNT; i++) {
        dup2(moved[i], i);
    }
    syscall(SYS_close_range, LAUNCH_DESCRIPTOR_COUNT, ~0U, 0);
}

__attribute__((noreturn)) static void become_program(const struct launch *launch,
                                                     const struct strings *arguments)
{
    static char name[] = "boardop";
    char *executable = paths_executable();
    char **vector = memory_allocate(arguments->count + 2, sizeof *vector);

    vector[0] = name;
    memcpy(vector + 1, arguments->items, arguments->count * sizeof *vector);

    if (launch->group == 0) {
        setsid();
    } else {
        setpgid(0, launch->group);
    }
    arrange_descriptors(launch);

    execv(executable, vector);
    dprintf(LAUNCH_READY, "cannot run %s: %s\n", executable, strerror(errno));
    _exit(ERROR_FAILED);
}

pid_t launch_program(const struct launch *launch, const struct strings *arguments,
                     struct error *error)
{
    const pid_t child = fork();

    if (child == 0) {
        become_program(launch, arguments);
    }
    if (child < 0) {
        error_write(error, ERROR_FAILED, "cannot start a process: %s", strerror(errno));
    }
    return child;
}

bool launch_read_line(int descriptor, struct buffer *line)
{
    struct pollfd source = {.fd = descriptor, .events = POLLIN};
    char byte = '\0';

    buffer_truncate(line, 0);
    for (;;) {
        const int ready = poll(&source, 1, LINE_LIMIT_MS);

        if (ready < 0 && errno == EINTR) {
            continue;
        }
        if (ready <= 0 || read(descriptor, &byte, 1) != 1 || byte == '\n') {
            return byte == '\n';
        }
        buffer_append_byte(line, byte);
    }
}

/* An engine that has reported an error exits by itself with the matching status. A silent one is
 * killed. */
static void explain_failure(pid_t engine, const struct buffer *reason, struct error *error)
{
    int status = 0;

    if (reason->length == 0) {
        kill(engine, SIGKILL);
    }
    waitpid(engine, &status, 0);

    error_write(
        error, WIFEXITED(status) && WEXITSTATUS(status) == ERROR_WRONG ? ERROR_WRONG : ERROR_FAILED,
        "%s",
        reason->length > 0 ? buffer_text(reason)
                           : "the engine did not start; `boardop serve` shows why");
}

static pid_t spawn_engine(const struct launch *launch, const char *site_file, const char *socket,
                          struct error *error)
{
    const char *const words[] = {"serve", "-c",   site_file,
                                 "-S",    socket, flag_by_id(FLAG_READY)->name};
    struct strings arguments = {0};

    for (size_t i = 0; i < ARRAY_COUNT(words); i++) {
        strings_add(&arguments, words[i]);
    }
    if (launch->only_device != NULL) {
        strings_add(&arguments, flag_by_id(FLAG_ONLY)->name);
        strings_add(&arguments, launch->only_device);
    }
    if (launch->rehearsed != NULL) {
        strings_add(&arguments, flag_by_id(FLAG_REHEARSED)->name);
        strings_add(&arguments, launch->rehearsed);
    }

    const pid_t engine = launch_program(launch, &arguments, error);

    strings_free(&arguments);
    return engine;
}

bool launch_engine(struct launch launch, const char *site_file, const char *socket,
                   struct error *error)
{
    struct buffer answer = {0};
    int ends[2];

    if (pipe2(ends, O_CLOEXEC) != 0) {
        return error_set(error, ERROR_FAILED, "cannot make a pipe: %s", strerror(errno));
    }
    launch.descriptors[LAUNCH_READY] = ends[1];

    const pid_t engine = spawn_engine(&launch, site_file, socket, error);

    close(ends[1]);

    const bool is_ready = engine > 0 && launch_read_line(ends[0], &answer) &&
                          text_equal(buffer_text(&answer), SERVE_READY);

    if (!is_ready && engine > 0) {
        explain_failure(engine, &answer, error);
    }

    close(ends[0]);
    buffer_free(&answer);
    return is_ready;
}
