#include "harness/process.h"

#include "harness/await.h"

#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STATUS_NOT_RUN = 127,
    STATUS_SIGNAL_BASE = 128,
};

#define WITHOUT_LEAK_CHECK "export ASAN_OPTIONS=\"$ASAN_OPTIONS:detect_leaks=0\"; "

static bool shell_checks_leaks;

static struct process *new_process(const char *command)
{
    static unsigned serial;
    struct process *process = sandbox_keep(calloc(1, sizeof *process));

    serial++;
    process->command = command;
    process->out_path = sandbox_write(sandbox_text(".harness/%04u.out", serial), "%s", "");
    process->err_path = sandbox_write(sandbox_text(".harness/%04u.err", serial), "%s", "");
    return process;
}

static void redirect(int descriptor, const char *path)
{
    dup2(open(path, O_WRONLY | O_APPEND | O_CLOEXEC), descriptor);
}

/* In the child. Whatever signals the test program was told to ignore, the child must not. */
__attribute__((noreturn)) static void become_shell(const char *script)
{
    static const int signals[] = {SIGPIPE, SIGINT, SIGQUIT, SIGHUP};

    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        signal(signals[i], SIG_DFL);
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);

    execl("/bin/sh", "sh", "-c", script, (char *)NULL);
    _exit(STATUS_NOT_RUN);
}

static struct process *start_script(const char *command, const char *script)
{
    struct process *process = new_process(command);
    int ends[2];

    CHECK(pipe2(ends, O_CLOEXEC) == 0);
    process->pid = fork();
    CHECK(process->pid >= 0);

    if (process->pid == 0) {
        setsid();
        dup2(ends[0], STDIN_FILENO);
        redirect(STDOUT_FILENO, process->out_path);
        redirect(STDERR_FILENO, process->err_path);
        become_shell(script);
    }

    close(ends[0]);
    process->input = ends[1];
    return process;
}

static void release_input(void *process)
{
    process_close_input(process);
}

static void stop_checking_leaks(void *unused)
{
    (void)unused;
    shell_checks_leaks = false;
}

void shell_check_leaks(void)
{
    shell_checks_leaks = true;
    check_defer(stop_checking_leaks, NULL);
}

struct run shell(const char *format, ...)
{
    HARNESS_FORMATTED(command, format);
    struct process *process = start_script(
        command, sandbox_text("%s%s", shell_checks_leaks ? "" : WITHOUT_LEAK_CHECK, command));

    process_close_input(process);
    return process_finish(process);
}

const char *shell_ok(const char *format, ...)
{
    HARNESS_FORMATTED(command, format);
    const struct run run = shell("%s", command);

    if (run.status != 0) {
        FAIL("`%s` ended with status %d:\n%s%s", command, run.status, run.err, run.out);
    }
    return run.out;
}

struct process *process_start(const char *format, ...)
{
    HARNESS_FORMATTED(command, format);
    struct process *process = start_script(command, sandbox_text("exec %s", command));

    check_defer(release_input, process);
    return process;
}

struct process *process_start_on_terminal(const char *format, ...)
{
    HARNESS_FORMATTED(command, format);
    const struct winsize size = {.ws_col = 80, .ws_row = 24};
    struct process *process = new_process(command);

    process->on_terminal = true;
    process->pid = forkpty(&process->input, NULL, NULL, &size);
    CHECK(process->pid >= 0);
    if (process->pid == 0) {
        /* It answers no query, so a console goes by the speed that it is set to. */
        struct termios modes;

        tcgetattr(STDOUT_FILENO, &modes);
        cfsetspeed(&modes, B4000000);
        tcsetattr(STDOUT_FILENO, TCSANOW, &modes);
        become_shell(sandbox_text("exec %s", command));
    }

    fcntl(process->input, F_SETFD, FD_CLOEXEC);
    check_defer(release_input, process);
    return process;
}

void process_type(struct process *process, const char *format, ...)
{
    HARNESS_FORMATTED(text, format);

    if (dprintf(process->input, "%s", text) < 0) {
        FAIL("`%s` takes no more input:\n%s", process->command, process_errors(process));
    }
}

void process_close_input(struct process *process)
{
    if (process->input >= 0) {
        close(process->input);
        process->input = -1;
    }
}

/* Moves what is waiting on its terminal to its output file. */
static void drain_terminal(struct process *process)
{
    struct pollfd terminal = {.fd = process->input, .events = POLLIN};
    char block[BUFSIZ];
    ssize_t length;

    if (!process->on_terminal) {
        return;
    }

    FILE *out = fopen(process->out_path, "ae");

    CHECK(out != NULL);
    while (poll(&terminal, 1, 0) > 0 && (length = read(terminal.fd, block, sizeof block)) > 0) {
        fwrite(block, 1, (size_t)length, out);
    }
    fclose(out);
}

const char *process_output(struct process *process)
{
    drain_terminal(process);
    return sandbox_read(process->out_path);
}

const char *process_errors(struct process *process)
{
    return sandbox_read(process->err_path);
}

const char *process_await(struct process *process, const char *text)
{
    for (struct patience patience = {0};;) {
        const bool had_ended = process_has_ended(process);
        const char *unseen = process_output(process) + process->seen;
        const char *match = strstr(unseen, text);

        if (match != NULL) {
            const size_t length = (size_t)(match - unseen) + strlen(text);

            process->seen += length;
            return sandbox_keep(strndup(unseen, length));
        }
        if (had_ended || !patience_lasts(&patience)) {
            FAIL("`%s` %s without printing \"%s\":\n%s%s", process->command,
                 had_ended ? "ended" : "ran on", text, process_errors(process), unseen);
        }
    }
}

const char *process_next_line(struct process *process)
{
    const char *line = process_await(process, "\n");

    return sandbox_keep(strndup(line, strcspn(line, "\r\n")));
}

bool process_has_ended(struct process *process)
{
    int status;

    drain_terminal(process);
    if (!process->ended && waitpid(process->pid, &status, WNOHANG) == process->pid) {
        process->ended = true;
        process->status =
            WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNAL_BASE + WTERMSIG(status);
    }
    return process->ended;
}

struct run process_finish(struct process *process)
{
    struct patience patience = {.limit_ms = process->limit_ms};

    while (!process_has_ended(process)) {
        if (!patience_lasts(&patience)) {
            FAIL("`%s` did not end:\n%s%s", process->command, process_errors(process),
                 process_output(process));
        }
    }
    return (struct run){process->status, process_output(process), process_errors(process)};
}

struct run process_stop(struct process *process, int signal_number)
{
    if (!process_has_ended(process)) {
        kill(process->pid, signal_number);
    }
    return process_finish(process);
}
