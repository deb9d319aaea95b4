#include "cli/open_console.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/add/add.h"
#include "cli/demo/demo.h"
#include "cli/launch.h"
#include "cli/locate.h"
#include "cli/rehearse/rehearse.h"
#include "cli/socket_path.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LOG_MODE = 0600,
    OTHER_ENGINE_TRIES = 20,
    OTHER_ENGINE_PAUSE_MS = 50,
};

bool open_console_check_terminal(struct error *error)
{
    return (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO)) ||
           error_set(error, ERROR_WRONG,
                     "the console needs a terminal; use `ssh -t`, or a command from --help");
}

/* -1 when it cannot be written, which is no reason to leave the site without control. */
static int open_log(const char *socket)
{
    char *name = text_format("%s.log", basename(socket));
    char *path = locate_private(name, NULL);
    const int flags = O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC;
    const int log = path != NULL ? open(path, flags, LOG_MODE) : -1;

    free(path);
    free(name);
    return log;
}

/* Another console has just started the engine, which holds the site's lock but may not be listening
 * yet. */
static bool await_other_engine(const char *socket)
{
    for (int tries = 0; tries < OTHER_ENGINE_TRIES; tries++) {
        if (socket_path_is_live(socket)) {
            return true;
        }
        poll(NULL, 0, OTHER_ENGINE_PAUSE_MS);
    }
    return false;
}

bool open_console_start_engine(const char *site_file, const char *socket, struct error *error)
{
    const int log = open_log(socket);
    const struct launch launch = {.descriptors = {[LAUNCH_OUTPUT] = log, [LAUNCH_ERRORS] = log}};
    const bool started = launch_engine(launch, site_file, socket, error);

    if (log >= 0) {
        close(log);
    }

    /* Should the engine stop while this console is open, it must not stay on as a zombie. */
    if (started) {
        signal(SIGCHLD, SIG_IGN);
    }
    return started || (error->code == ERROR_FAILED && await_other_engine(socket));
}

int open_console_at(const struct invocation *invocation, const char *socket,
                    struct console_options options)
{
    struct socket_path usable = socket_path_open(socket);

    options.socket_path = usable.text;
    options.socket_name = socket;
    options.theme = invocation->flags[FLAG_THEME];
    options.read_only = invocation_has(invocation, FLAG_READ_ONLY);

    const int status = console_run(&options);

    socket_path_close(&usable);
    return status;
}

static int attach(const struct invocation *invocation, const char *socket)
{
    return open_console_at(invocation, socket,
                           (struct console_options){.start_point = invocation_word(invocation, 0)});
}

/* Someone who only opened a console would not otherwise know that an engine keeps running. */
static void say_engine_runs_on(const struct invocation *invocation)
{
    const char *socket = invocation->flags[FLAG_SOCKET];
    const char *site_file = invocation->flags[FLAG_CONFIG];

    fputs("The engine runs on, with its links, fades and rules.\nTo end it: boardop ", stderr);
    if (socket != NULL) {
        fprintf(stderr, "-S %s ", socket);
    } else if (site_file != NULL) {
        fprintf(stderr, "-c %s ", site_file);
    }
    fputs("stop\n", stderr);
}

static int start_and_attach(const struct invocation *invocation, const char *site_file)
{
    struct error error = {0};
    char *socket = locate_new_socket(invocation, NULL, &error);
    const bool started = socket != NULL && open_console_start_engine(site_file, socket, &error);
    const int status = started ? attach(invocation, socket) : invocation_fail(&error);

    if (started && socket_path_is_live(socket)) {
        say_engine_runs_on(invocation);
    }

    free(socket);
    return status;
}

static int open_first_console(const struct invocation *invocation)
{
    char *site_file = locate_site_file(invocation);
    struct error error = {0};
    int status;

    if (file_exists(site_file)) {
        status = start_and_attach(invocation, site_file);
    } else if (!invocation_has_only_socket(invocation)) {
        status = add_welcome(invocation);
    } else {
        error_write(&error, ERROR_WRONG, "there is no site file %s; `boardop demo` needs none",
                    site_file);
        status = invocation_fail(&error);
    }

    free(site_file);
    return status;
}

int open_console_run(const struct invocation *invocation)
{
    struct error error = {0};
    char *socket = NULL;

    if (!open_console_check_terminal(&error)) {
        return invocation_fail(&error);
    }

    struct client *client = locate_engine(invocation, &socket, &error);

    if (client != NULL) {
        client_close(client);

        const int status = attach(invocation, socket);

        free(socket);
        return status;
    }

    /* Someone who asks for the demo or a rehearsal must never be given real loads. */
    if (error.code != ERROR_NO_ENGINE || text_equal(invocation->flags[FLAG_SOCKET], DEMO_SOCKET) ||
        text_equal(invocation->flags[FLAG_SOCKET], REHEARSE_SOCKET)) {
        return invocation_fail(&error);
    }
    return open_first_console(invocation);
}
