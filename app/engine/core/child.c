#include "engine/core/child.h"

#include "api/heartbeat.h"
#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/clock_jumps.h"
#include "loop/timer.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    PING_MS = 2000,
    /* Beats are counted, not seconds, so that a machine that was suspended kills nothing. */
    MISSED_BEATS_OF_A_HANG = 3,
    FIRST_RESTART_MS = 250,
    LONGEST_RESTART_MS = 30000,
    STABLE_MS = 30000,
    GRACE_MS = 3000,
    REASON_SIZE = 160,
};

/* One run of a child. It lasts until the process has exited, which may be after the child. */
struct process {
    uv_process_t handle;
    struct engine *engine;
    struct child *child; /* NULL once it is no longer wanted */
    struct buffered_socket socket;
    struct timer *timer;
    bool pinged;
    unsigned missed_beats;
    uint64_t beat_due_ms;
    unsigned late_answers; /* to come, before what is read is fresh again */
};

struct child {
    struct engine *engine;
    struct strings arguments;
    const struct child_events *events;
    void *subject;
    bool is_debugged;

    struct process *process;
    struct timer *restart_timer;
    uint64_t restart_ms;
    uint64_t started_ms;
};

static void report_end(struct child *child, const char *reason)
{
    if (child->process != NULL) {
        child->process->child = NULL;
        child->process = NULL;
    }

    if (clock_steady_ms() - child->started_ms >= STABLE_MS) {
        child->restart_ms = FIRST_RESTART_MS;
    }
    if (!child->is_debugged) {
        timer_start(child->restart_timer, child->restart_ms);
    }
    child->restart_ms =
        child->restart_ms * 2 < LONGEST_RESTART_MS ? child->restart_ms * 2 : LONGEST_RESTART_MS;

    child->events->ended(child->subject, reason);
}

static void await_beat(struct process *process)
{
    process->beat_due_ms = clock_steady_ms() + PING_MS;
    timer_start(process->timer, PING_MS);
}

/* A beat is overdue only if the engine was held up. All that the child wrote meanwhile comes before
 * its answer to a new ping. */
static void notice_delay(struct process *process)
{
    const uint64_t now_ms = clock_steady_ms();

    if (process->beat_due_ms == 0 || now_ms <= process->beat_due_ms ||
        now_ms - process->beat_due_ms <= (uint64_t)heartbeat_timeout_ms()) {
        return;
    }

    process->late_answers =
        1 + (process->late_answers > 0 ? process->late_answers : process->pinged);
    process->pinged = true;
    await_beat(process);
    process->child->events->ping(process->child->subject);
}

static void on_readable(void *subject)
{
    struct process *process = subject;

    clock_jumps_follow(process->engine);
    if (process->child != NULL) {
        notice_delay(process);

        /* The answer to a ping may lie far behind what is being read. */
        if (process->child->events->read(process->child->subject, &process->socket)) {
            process->missed_beats = 0;
        }
        return;
    }

    struct buffer unwanted = {0};

    buffered_socket_read(&process->socket, &unwanted);
    buffer_free(&unwanted);
}

static void on_beat(void *subject)
{
    struct process *process = subject;
    struct child *child = process->child;

    if (child == NULL) {
        uv_process_kill(&process->handle, SIGKILL);
        return;
    }
    if (process->pinged && ++process->missed_beats >= MISSED_BEATS_OF_A_HANG) {
        child_fail(child, "stopped answering");
        return;
    }

    notice_delay(process);
    await_beat(process);
    if (!process->pinged) {
        process->pinged = true;
        child->events->ping(child->subject);
    }
}

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

static void on_process_exit(uv_process_t *handle, int64_t status, int signal_number)
{
    struct process *process = handle->data;
    char reason[REASON_SIZE];

    /* What it wrote last may give a better reason than its exit status. */
    bool more = true;

    while (more && process->child != NULL) {
        more = process->child->events->read(process->child->subject, &process->socket);
    }

    if (signal_number == 0) {
        snprintf(reason, sizeof reason, "exited with status %d", (int)status);
    } else {
        snprintf(reason, sizeof reason, "crashed (%s)", strsignal(signal_number));
    }
    if (process->child != NULL) {
        report_end(process->child, reason);
    }

    process->engine->background_count--;
    buffered_socket_close(&process->socket);
    timer_free(process->timer);
    uv_close((uv_handle_t *)handle, on_closed);
}

/* Returns 0 or a libuv error. */
static int spawn(const struct child *child, struct process *process, int descriptor)
{
    char **arguments = memory_allocate(child->arguments.count + 1, sizeof *arguments);

    memcpy(arguments, child->arguments.items, child->arguments.count * sizeof *arguments);

    const uv_stdio_flags terminal = child->is_debugged ? UV_INHERIT_FD : UV_IGNORE;
    uv_stdio_container_t descriptors[] = {
        [STDIN_FILENO] = {.flags = terminal, .data.fd = STDIN_FILENO},
        [STDOUT_FILENO] = {.flags = terminal, .data.fd = STDOUT_FILENO},
        [STDERR_FILENO] = {.flags = UV_INHERIT_FD, .data.fd = STDERR_FILENO},
        [CHILD_DESCRIPTOR] = {.flags = UV_INHERIT_FD, .data.fd = descriptor},
    };
    const uv_process_options_t options = {
        .file = arguments[0],
        .args = arguments,
        .exit_cb = on_process_exit,
        .stdio = descriptors,
        .stdio_count = ARRAY_COUNT(descriptors),
    };
    const int failure = uv_spawn(child->engine->loop, &process->handle, &options);

    process->handle.data = process;
    free(arguments);
    return failure;
}

static int start_process(struct child *child)
{
    int sockets[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0) {
        return uv_translate_sys_error(errno);
    }

    struct process *process = memory_allocate(1, sizeof *process);
    const int failure = spawn(child, process, sockets[1]);

    close(sockets[1]);
    if (failure != 0) {
        close(sockets[0]);
        uv_close((uv_handle_t *)&process->handle, on_closed);
        return failure;
    }

    process->engine = child->engine;
    process->child = child;
    process->timer = timer_new(child->engine->loop, on_beat, process);
    buffered_socket_open(&process->socket, child->engine->loop, sockets[0], on_readable, process);
    if (child->events->ping != NULL && !child->is_debugged) {
        await_beat(process);
    }

    child->process = process;
    child->engine->background_count++;
    return 0;
}

void child_start(struct child *child)
{
    if (child->process != NULL) {
        return;
    }

    timer_stop(child->restart_timer);
    child->started_ms = clock_steady_ms();

    const int failure = start_process(child);

    if (failure == 0) {
        child->events->started(child->subject);
        return;
    }

    char reason[REASON_SIZE];

    snprintf(reason, sizeof reason, "could not be started (%s)", uv_strerror(failure));
    report_end(child, reason);
}

static void on_restart(void *subject)
{
    child_start(subject);
}

struct child *child_new(struct engine *engine, const char *const *arguments,
                        const struct child_events *events, void *subject)
{
    struct child *child = memory_allocate(1, sizeof *child);

    for (const char *const *argument = arguments; *argument != NULL; argument++) {
        strings_add(&child->arguments, *argument);
    }

    child->engine = engine;
    child->events = events;
    child->subject = subject;
    child->restart_timer = timer_new(engine->loop, on_restart, child);
    child->restart_ms = FIRST_RESTART_MS;
    return child;
}

void child_leave_to_debugger(struct child *child)
{
    child->is_debugged = true;
}

void child_free(struct child *child)
{
    struct process *process = child->process;

    if (process != NULL) {
        process->child = NULL;
        buffered_socket_finish(&process->socket);
        timer_start(process->timer, GRACE_MS);
    }

    timer_free(child->restart_timer);
    strings_free(&child->arguments);
    free(child);
}

struct buffered_socket *child_socket(const struct child *child)
{
    return child->process != NULL ? &child->process->socket : NULL;
}

void child_answered(struct child *child)
{
    if (child->process != NULL) {
        child->process->late_answers -= child->process->late_answers > 0;
        child->process->pinged = child->process->late_answers > 0;
        child->process->missed_beats = 0;
    }
}

bool child_is_read_late(const struct child *child)
{
    return child->process != NULL && child->process->late_answers > 0;
}

void child_fail(struct child *child, const char *reason)
{
    if (child->process != NULL) {
        uv_process_kill(&child->process->handle, SIGKILL);
        report_end(child, reason);
    }
}
