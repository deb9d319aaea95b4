#include "console/site/site_editor.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/paths.h"
#include "base/text.h"
#include "console/context.h"
#include "console/notice.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* As system() does, it leaves Ctrl-C to the child. True when that ended well. */
static bool run_program(char *const *arguments)
{
    struct sigaction previous;
    posix_spawnattr_t attributes;
    sigset_t restored;
    pid_t child = 0;
    int status = -1;

    sigemptyset(&restored);
    sigaddset(&restored, SIGINT);
    sigaddset(&restored, SIGPIPE);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &restored);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    sigaction(SIGINT, &(struct sigaction){.sa_handler = SIG_IGN}, &previous);

    if (posix_spawn(&child, arguments[0], NULL, &attributes, arguments, environ) == 0) {
        while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
        }
    }

    sigaction(SIGINT, &previous, NULL);
    posix_spawnattr_destroy(&attributes);
    return status == 0;
}

/* What went wrong has been printed, and would vanish behind the console. */
static void await_enter(void)
{
    char byte = 0;

    fputs("Press Enter to go back to the console. ", stderr);
    while (read(STDIN_FILENO, &byte, 1) == 1 && byte != '\n') {
    }
}

void site_editor_run(struct console *console, unsigned line)
{
    const struct engine_link *engine_link = &console->engine_link;

    if (!engine_link->may_operate || engine_link->site_file == NULL) {
        notice_show(console, STYLE_WARNING, "This console cannot edit the site file.");
        return;
    }

    struct strings arguments = {0};
    char *program = paths_executable();
    const char *const words[] = {
        program, "edit", "-c", engine_link->site_file, "-S", console->options->socket_name,
        "--line"};

    for (size_t i = 0; i < ARRAY_COUNT(words); i++) {
        strings_add(&arguments, words[i]);
    }
    strings_add(&arguments, number_format(line > 0 ? line : 1).text);
    *ARRAY_APPEND(arguments.items, arguments.count) = NULL;

    terminal_lend(console->terminal);
    if (!run_program(arguments.items)) {
        await_enter();
    }
    terminal_take_back(console->terminal);
    uv_update_time(&console->loop);
    keyboard_note_time(console);

    strings_free(&arguments);
    free(program);
}
