#include "cli/programs.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/strings.h"
#include "base/text.h"
#include "language/words.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

/* Returns its wait status, or -1. */
static int run(const struct strings *words, const int streams[3], struct error *error)
{
    char **arguments = memory_allocate(words->count + 1, sizeof *arguments);
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    int status = -1;

    memcpy(arguments, words->items, words->count * sizeof *arguments);
    posix_spawn_file_actions_init(&actions);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        posix_spawn_file_actions_adddup2(&actions, streams[stream], stream);
    }

    const int failure = posix_spawnp(&child, words->items[0], &actions, NULL, arguments, environ);

    while (failure == 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (status != 0) {
        error_write(error, ERROR_FAILED, "%s %s%s", words->items[0],
                    failure != 0 ? "cannot be run: " : "failed",
                    failure != 0 ? strerror(failure) : "");
    }

    posix_spawn_file_actions_destroy(&actions);
    free(arguments);
    return status;
}

bool programs_run_helper(const char *const *arguments, int input, int output, struct error *error)
{
    const int errors = memfd_create("errors", MFD_CLOEXEC);
    char *path = paths_helper(arguments[0]);
    char reason[ERROR_MESSAGE_SIZE] = "";
    struct strings words = {0};

    strings_add(&words, path);
    for (const char *const *argument = arguments + 1; *argument != NULL; argument++) {
        strings_add(&words, *argument);
    }

    const int status = run(&words, (const int[]){input, output, errors}, error);

    if (status > 0 && pread(errors, reason, sizeof reason - 1, 0) > 0) {
        error_write(error, WEXITSTATUS(status) == ERROR_WRONG ? ERROR_WRONG : ERROR_FAILED, "%s",
                    text_trim(reason));
    }

    strings_free(&words);
    free(path);
    close(errors);
    return status == 0;
}

static const char *choose_editor(void)
{
    static const char *const variables[] = {"VISUAL", "EDITOR"};

    for (size_t i = 0; i < ARRAY_COUNT(variables); i++) {
        if (text_or_empty(getenv(variables[i]))[0] != '\0') {
            return getenv(variables[i]);
        }
    }
    return file_exists("/usr/bin/editor") ? "/usr/bin/editor" : "vi";
}

static void pass_over(int number)
{
    (void)number;
}

bool programs_run_editor(const char *path, unsigned line, struct error *error)
{
    struct strings words = {0};
    char *place = text_format("+%u", line);
    bool has_run = words_split(choose_editor(), &words, error) &&
                   (words.count > 0 || error_set(error, ERROR_WRONG, "EDITOR names no program"));

    if (line > 0) {
        strings_add(&words, place);
    }
    strings_add(&words, path);

    /* Ctrl-C is the editor's. Unlike SIG_IGN, a handler is not inherited. */
    signal(SIGINT, pass_over);
    has_run = has_run &&
              run(&words, (const int[]){STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}, error) == 0;
    signal(SIGINT, SIG_DFL);

    strings_free(&words);
    free(place);
    return has_run;
}
