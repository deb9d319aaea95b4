#include "engine/notify/program.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "language/words.h"
#include "loop/timer.h"
#include "loop/watch.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    GRACE_MS = 2000,
    MAX_WORDS_KEPT = 200, /* bytes of its standard error */
    READ_SIZE = 4096,
    MS_PER_SECOND = 1000,
};

struct program {
    uv_process_t handle;
    struct engine *engine;
    struct timer *timer;
    uint64_t timeout_ms;
    program_ended *ended; /* NULL once it has been called, or is not wanted */
    void *subject;

    int start_failure; /* a libuv error */
    struct watch errors;
    struct buffer last_words;
};

static void on_closed(uv_handle_t *handle)
{
    free(handle->data);
}

static void release(struct program *program)
{
    program->engine->background_count--;
    watch_close(&program->errors);
    buffer_free(&program->last_words);
    timer_free(program->timer);
    uv_close((uv_handle_t *)&program->handle, on_closed);
}

/* Frees the failure. */
static void report(struct program *program, char *failure)
{
    program_ended *ended = program->ended;

    program->ended = NULL;
    if (ended != NULL) {
        ended(program->subject, failure);
    }
    free(failure);
}

static void read_errors(struct watch *watch, int events)
{
    struct buffer *words = &CONTAINER_OF(watch, struct program, errors)->last_words;
    const ssize_t length = read(watch->descriptor, buffer_reserve(words, READ_SIZE), READ_SIZE);

    (void)events;
    if (length == 0 || (length < 0 && errno != EAGAIN && errno != EINTR)) {
        watch_close(watch);
    }

    buffer_extend(words, length > 0 ? (size_t)length : 0);
    if (words->length > MAX_WORDS_KEPT) {
        buffer_consume(words, words->length - MAX_WORDS_KEPT);
    }
}

static char *explain_exit(struct program *program, int64_t status, int signal_number)
{
    if (signal_number != 0) {
        return text_format("crashed (%s)", strsignal(signal_number));
    }
    if (watch_is_active(&program->errors)) {
        read_errors(&program->errors, UV_READABLE);
    }

    char *clean = text_required_copy(buffer_text(&program->last_words));
    const char *words = text_trim(clean);
    char *failure =
        text_format("exited with status %d%s%s", (int)status, words[0] != '\0' ? ": " : "", words);

    free(clean);
    return failure;
}

static void on_process_exit(uv_process_t *handle, int64_t status, int signal_number)
{
    struct program *program = handle->data;
    const bool succeeded = status == 0 && signal_number == 0;

    report(program, succeeded ? NULL : explain_exit(program, status, signal_number));
    release(program);
}

static void on_time_up(void *subject)
{
    struct program *program = subject;

    if (program->start_failure != 0) {
        report(program,
               text_format("could not be started (%s)", uv_strerror(program->start_failure)));
        release(program);
        return;
    }

    uv_kill(-program->handle.pid, SIGKILL);
    report(program, text_format("did not end within %s s, and was killed",
                                number_format((double)program->timeout_ms / MS_PER_SECOND).text));
}

/* A file in memory, so that a program that never reads it blocks nothing. -1 on failure. */
static int open_input(const struct buffer *input)
{
    const int descriptor = memfd_create("input", MFD_CLOEXEC);

    if (descriptor >= 0 && (!file_write_all(descriptor, input->data, input->length) ||
                            lseek(descriptor, 0, SEEK_SET) != 0)) {
        close(descriptor);
        return -1;
    }
    return descriptor;
}

/* The handle is initialised even when this fails, as it does for a descriptor of -1. */
static int spawn(struct program *program, const struct strings *words, int input, int errors)
{
    char **arguments = memory_allocate(words->count + 1, sizeof *arguments);
    char *folder = file_folder_of(program->engine->site_path);
    uv_stdio_container_t descriptors[] = {
        [STDIN_FILENO] = {.flags = UV_INHERIT_FD, .data.fd = input},
        [STDOUT_FILENO] = {.flags = UV_IGNORE},
        [STDERR_FILENO] = {.flags = UV_INHERIT_FD, .data.fd = errors},
    };

    memcpy(arguments, words->items, words->count * sizeof *arguments);

    const uv_process_options_t options = {
        .file = arguments[0],
        .args = arguments,
        .cwd = folder,
        .flags = UV_PROCESS_DETACHED,
        .exit_cb = on_process_exit,
        .stdio = descriptors,
        .stdio_count = ARRAY_COUNT(descriptors),
    };
    const int failure = uv_spawn(program->engine->loop, &program->handle, &options);

    free(folder);
    free(arguments);
    return failure;
}

struct program *program_start(struct engine *engine, const char *line, double seconds,
                              const struct buffer *input, program_ended *ended, void *subject)
{
    struct program *program = memory_allocate(1, sizeof *program);
    const int descriptor = open_input(input);
    struct strings words = {0};
    int errors[2] = {-1, -1};

    program->engine = engine;
    program->timer = timer_new(engine->loop, on_time_up, program);
    program->timeout_ms = timer_ms_of_seconds(seconds);
    program->ended = ended;
    program->subject = subject;

    if (pipe2(errors, O_CLOEXEC) == 0) {
        watch_adopt(&program->errors, engine->loop, errors[0], UV_READABLE, read_errors);
    }
    words_split(line, &words, NULL);
    program->start_failure = spawn(program, &words, descriptor, errors[1]);
    program->handle.data = program;
    close(errors[1]);
    close(descriptor);
    strings_free(&words);

    engine->background_count++;
    timer_start(program->timer, program->start_failure == 0 ? program->timeout_ms : 0);
    return program;
}

void program_hurry(struct program *program)
{
    if (program->start_failure == 0) {
        program->timeout_ms = GRACE_MS;
        timer_start(program->timer, GRACE_MS);
    }
}

void program_abandon(struct program *program)
{
    program->ended = NULL;
    program_hurry(program);
}
