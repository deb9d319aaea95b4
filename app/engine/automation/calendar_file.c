#include "engine/automation/calendar_file.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/paths.h"
#include "base/text.h"
#include "config/encoding.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define PROGRAM "boardop-calendar"

enum {
    CHUNK = 65536
};

struct calendar_query calendar_query_new(const char *path, const char *match, struct interval days)
{
    struct calendar_query query = {text_copy(path), text_copy(text_or_empty(match)), days, {0}};

    for (char **variable = environ; *variable != NULL; variable++) {
        strings_add(&query.environment, *variable);
    }
    *ARRAY_APPEND(query.environment.items, query.environment.count) = NULL;
    return query;
}

void calendar_query_free(struct calendar_query *query)
{
    free(query->path);
    free(query->match);
    strings_free(&query->environment);
}

/* Runs it to its end. Returns 0 with its status as waitpid gives it, or else an errno. */
static int run_program(const struct calendar_query *query, int input, int output, int *status)
{
    struct number_text first = number_format((double)query->days.start);
    struct number_text end = number_format((double)query->days.end);
    char *const arguments[] = {paths_helper(PROGRAM), query->path, first.text, end.text,
                               query->match,          NULL};
    posix_spawn_file_actions_t actions;
    pid_t child = 0;

    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);

    int cause =
        posix_spawn(&child, arguments[0], &actions, NULL, arguments, query->environment.items);

    while (cause == 0 && waitpid(child, status, 0) < 0) {
        cause = errno != EINTR ? errno : 0;
    }

    posix_spawn_file_actions_destroy(&actions);
    free(arguments[0]);
    return cause;
}

static void read_back(int descriptor, struct buffer *answer)
{
    ssize_t length = 0;

    while ((length = pread(descriptor, buffer_reserve(answer, CHUNK), CHUNK,
                           (off_t)answer->length)) > 0) {
        buffer_extend(answer, (size_t)length);
    }
}

/* Files in memory stand in for pipes, which would have to be served both at once. */
static bool ask(const struct calendar_query *query, const struct buffer *content,
                struct buffer *answer, struct error *error)
{
    const int input = memfd_create("calendar", MFD_CLOEXEC);
    const int output = memfd_create("events", MFD_CLOEXEC);
    const bool is_ready = input >= 0 && output >= 0 &&
                          file_write_all(input, buffer_text(content), content->length) &&
                          lseek(input, 0, SEEK_SET) == 0;
    int status = 0;
    const int cause = is_ready ? run_program(query, input, output, &status) : errno;

    if (cause == 0) {
        read_back(output, answer);
    }
    if (input >= 0) {
        close(input);
    }
    if (output >= 0) {
        close(output);
    }

    if (cause != 0) {
        return error_set(error, ERROR_FAILED, PROGRAM " could not be run: %s", strerror(cause));
    }
    if (WIFEXITED(status) && WEXITSTATUS(status) == ERROR_WRONG) {
        return error_set(error, ERROR_WRONG, "%s", buffer_text(answer));
    }
    return status == 0 ||
           error_set(error, ERROR_WRONG, "%s %s; export it again, with fewer events", query->path,
                     WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM ? "takes too long to read"
                                                                        : "could not be read");
}

static void take_events(const char *line, struct events *events)
{
    while (*line != '\0') {
        char *rest = NULL;
        const int64_t start = strtoll(line + 1, &rest, 10);
        const int64_t end = strtoll(rest, &rest, 10);

        intervals_add(line[0] == 'd' ? &events->days : &events->times,
                      (struct interval){start, end});
        line = rest + strspn(rest, "\n");
    }
}

bool calendar_file_read(const struct calendar_query *query, const char *path,
                        struct buffer *content, struct events *events, struct error *error)
{
    struct buffer answer = {0};
    const bool is_read =
        file_read(path, CONFIG_MAX_FILE, content, error) && ask(query, content, &answer, error);

    if (is_read) {
        take_events(buffer_text(&answer), events);
    }
    buffer_free(&answer);
    return is_read;
}
