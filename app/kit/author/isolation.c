#include "author/isolation.h"

#include "base/text.h"
#include "capture/bytes.h"
#include "driver/core/hosted_device.h"
#include "model/address.h"
#include "model/field.h"
#include "model/value.h"

#include <boardop/bytes.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    /* A loop is caught by its processor time, which is the same however busy the machine is. */
    LIMIT_CPU_SECONDS = 5,
    LIMIT_SECONDS = 60,
};

struct shared {
    struct last_call call;
    bool is_complete;
    bool result;
    struct error error;
};

void isolation_restart_limits(const struct last_call *call)
{
    if (!call->is_in_child) {
        return;
    }

    (void)setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = LIMIT_CPU_SECONDS}, NULL);
    alarm(LIMIT_SECONDS);
}

void isolation_lift_limits(void)
{
    (void)setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    alarm(0);
}

void isolation_note(struct last_call *call, const char *what, bop_bytes input)
{
    text_store(call->what, sizeof call->what, what);
    call->input_length = input.length;
    if (input.length > 0) {
        memcpy(call->input, input.data, (size_t)host_earlier(input.length, sizeof call->input));
    }
}

static void print_job_input(struct buffer *out, const struct job *job)
{
    const bop_job *public = &job->public;
    const struct group *group =
        public->change_count > 0 ? job->device->groups[public->group] : NULL;

    if (group != NULL && public->changes[0].index < group->count) {
        buffer_print(out, ", for %s.%s", group->shape.name,
                     address_number_of(group, public->changes[0].index).text);
        if (job->kind == JOB_WRITE) {
            buffer_print(out, " = %s", value_format(&group->shape, public->changes[0].value).text);
        }
        if (public->change_count > 1) {
            buffer_print(out, " and %u more", public->change_count - 1);
        }
    }

    for (uint32_t i = 0; job->action != NULL && i < job->action->arguments.count; i++) {
        const bop_field *field = &job->action->arguments.items[i];

        if (public->arguments[i].given != 0) {
            buffer_print(out, ", %s=", field->name);
            field_print_value(out, field, &public->arguments[i]);
        }
    }
}

static void print_job(struct buffer *out, const struct job *job)
{
    static const char *const STEPS[] = {
        [JOB_WRITE] = "`write`",          [JOB_ACTION] = "the action", [JOB_URGENT_TASK] = "a task",
        [JOB_BACKGROUND_TASK] = "a task", [JOB_GREETING] = "`greet`",  [JOB_POLL] = "`poll`",
        [JOB_PROBE] = "`probe`",          [JOB_SELECT] = "`select`",   [JOB_LOGIN] = "`login`",
    };
    const bop_plugin *plugin = hosted_device_plugin(job->device);
    enum job_kind kind = job->kind;

    if (kind == JOB_GREETING && plugin->greet == NULL) {
        kind = plugin->probe != NULL ? JOB_PROBE : JOB_POLL;
    }

    buffer_append_text(out, STEPS[kind]);
    if (job->action != NULL) {
        buffer_print(out, " \"%s\"", job->action->name);
    }
    buffer_print(out, ", turn %u", job->public.turn);
    print_job_input(out, job);
}

void isolation_note_call(struct last_call *call, const struct hosted_device *device,
                         const struct observation *observation)
{
    struct buffer what = {0};

    if (observation->what != OBSERVED_CALL) {
        return;
    }

    if (text_equal(observation->text, "step")) {
        print_job(&what, observation->job);
    } else if (text_equal(observation->text, "on_reply")) {
        buffer_append_text(&what, "`on_reply` of ");
        print_job(&what, observation->job);
    } else {
        buffer_print(&what, "`%s`", observation->text);
    }

    call->is_text = (hosted_device_plugin(device)->flags & BOP_PLUGIN_TEXT) != 0;
    isolation_note(call, buffer_text(&what), observation->bytes);
    buffer_free(&what);
}

static void append_call(const struct last_call *call, struct error *error)
{
    const size_t shown = (size_t)host_earlier(call->input_length, sizeof call->input);
    struct buffer input = {0};

    if (call->what[0] == '\0') {
        return;
    }

    error_append(error, " in %.*s", (int)sizeof call->what, call->what);
    if (shown > 0) {
        capture_print_bytes(&input, bop_bytes_of(call->input, shown), call->is_text);
        error_append(error, ", given %s", buffer_text(&input));
    }
    if (shown < call->input_length) {
        error_append(error, " and %zu more bytes", call->input_length - shown);
    }
    buffer_free(&input);
}

static void explain_death(int status, const struct last_call *call, struct error *error)
{
    const int cause = WIFSIGNALED(status) ? WTERMSIG(status) : 0;

    if (cause == SIGPROF || cause == SIGALRM) {
        error_write(error, ERROR_FAILED, "it hangs");
    } else if (cause != 0) {
        error_write(error, ERROR_FAILED, "it crashed (%s)", strsignal(cause));
    } else {
        error_write(error, ERROR_FAILED, "it crashed, or ended the process with status %d,",
                    WEXITSTATUS(status));
    }
    append_call(call, error);
}

__attribute__((noreturn)) static void run_child(isolation_task *task, void *subject,
                                                struct shared *shared)
{
    (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    (void)signal(SIGPROF, SIG_DFL);
    (void)signal(SIGALRM, SIG_DFL);
    shared->call.is_in_child = true;
    isolation_restart_limits(&shared->call);

    shared->result = task(subject, &shared->call, &shared->error);
    shared->is_complete = true;
    _exit(fflush(NULL) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
}

bool isolation_run(isolation_task *task, void *subject, unsigned *line, struct error *error)
{
    struct shared *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    int status = 0;

    if (shared == MAP_FAILED) {
        return error_set(error, ERROR_FAILED, "cannot share memory: %s", strerror(errno));
    }

    (void)fflush(NULL);

    const pid_t child = fork();

    if (child == 0) {
        run_child(task, subject, shared);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0) {
        error_write(error, ERROR_FAILED, "cannot start a process: %s", strerror(errno));
    } else if (!shared->is_complete) {
        explain_death(status, &shared->call, error);
    } else if (status != 0) {
        error_write(error, ERROR_FAILED, "the output could not be written in full");
    } else {
        error_write(error, shared->error.code, "%.*s", ERROR_MESSAGE_SIZE, shared->error.message);
    }

    const bool result = shared->result && status == 0;

    if (line != NULL) {
        *line = shared->is_complete ? 0 : shared->call.line;
    }
    munmap(shared, sizeof *shared);
    return result;
}
