#include "engine/clients/server.h"

#include "base/file.h"
#include "base/memory.h"
#include "engine/clients/connection.h"
#include "engine/core/audit.h"
#include "engine/devices/driver_process.h"
#include "loop/timer.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    GIVE_WAY_MS = 2,
    MAX_CONNECTIONS = 256,
    MAX_OF_USER = 128,
    MAX_OF_PROCESS = 32,
    MAX_WITHOUT_RIGHT = 8, /* of all such users together */

    ACCEPTS_PER_TURN = 16,
    ACCEPT_PAUSE_MS = 100,
    PRIVATE_MODE = 0600,
    SHARED_MODE = 0666,
};

struct server {
    struct engine *engine;
    char *path;
    int listener;

    uv_poll_t poll;
    uv_prepare_t turn_end;
    uv_idle_t hurry; /* while it runs, the loop does not sleep */
    bool gave_way;
    unsigned open_handles;
    struct timer *wake;
    struct timer *accept_pause;
};

/* Why there is no room for this client, or NULL. */
static const char *find_crowding(const struct engine *engine, const struct credentials *credentials,
                                 enum right right)
{
    size_t of_user = 0;
    size_t of_process = 0;
    size_t without_right = 0;

    for (const struct connection *other = list_first(&engine->connections); other != NULL;
         other = list_next(&other->in_engine)) {
        of_user += other->credentials.user == credentials->user;
        of_process +=
            credentials->process != 0 && other->credentials.process == credentials->process;
        without_right += other->session.granted == RIGHT_NONE;
    }

    if (right == RIGHT_NONE && without_right >= MAX_WITHOUT_RIGHT) {
        return "this user may not use this site; [access] in the site file gives rights";
    }
    if (of_process >= MAX_OF_PROCESS) {
        return "too many connections from this program; one can carry many requests";
    }
    if (of_user >= MAX_OF_USER || engine->connections.count >= MAX_CONNECTIONS) {
        return "too many connections to the engine; close some consoles or scripts";
    }
    return NULL;
}

static void turn_away(int socket, const char *reason)
{
    struct buffer line = {0};

    protocol_write(&line, connection_farewell(ERROR_FAILED, reason));
    send(socket, line.data, line.length, MSG_NOSIGNAL);
    buffer_free(&line);
    close(socket);
}

static void admit(struct engine *engine, int socket)
{
    struct credentials credentials;

    if (!access_read_credentials(socket, &credentials)) {
        turn_away(socket, "the engine cannot tell which user this is");
        return;
    }

    const enum right right = access_right(engine->access, &credentials);
    const char *crowding = find_crowding(engine, &credentials, right);

    if (crowding == NULL) {
        connection_open(engine, socket, credentials, right);
    } else {
        turn_away(socket, crowding);
        access_free_credentials(&credentials);
    }
}

static void on_connection(uv_poll_t *poll, int status, int events)
{
    struct server *server = poll->data;

    (void)status;
    (void)events;
    for (unsigned i = 0; i < ACCEPTS_PER_TURN; i++) {
        const int socket = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

        if (socket >= 0) {
            admit(server->engine, socket);
            continue;
        }
        /* Out of descriptors, the socket would stay readable and the loop would spin. */
        if (errno != EAGAIN) {
            uv_poll_stop(poll);
            timer_start(server->accept_pause, ACCEPT_PAUSE_MS);
        }
        return;
    }
}

static void listen_again(void *subject)
{
    struct server *server = subject;

    uv_poll_start(&server->poll, UV_READABLE, on_connection);
}

/* These two only make the loop turn. */
static void on_hurry(uv_idle_t *handle)
{
    uv_idle_stop(handle);
}

static void on_wake(void *subject)
{
    (void)subject;
}

/* After a command has gone to a driver, the clients wait for its answer or a moment, whichever is
 * first. Telling them now would wake them all in the driver's way, and then again for the result.
 * Never twice in a row, so that a stream of commands cannot starve them. */
static bool gives_way(struct server *server)
{
    server->gave_way = driver_processes_take_commanded(server->engine) && !server->gave_way;
    return server->gave_way;
}

static void on_turn_end(uv_prepare_t *handle)
{
    struct server *server = handle->data;
    const struct list *connections = &server->engine->connections;
    int64_t soonest_ms = -1;

    for (struct connection *next = list_first(connections); next != NULL;) {
        struct connection *connection = next;

        next = list_next(&connection->in_engine);
        connection_work(connection);
    }

    if (gives_way(server)) {
        timer_start(server->wake, GIVE_WAY_MS);
        return;
    }

    for (struct connection *connection = list_first(connections); connection != NULL;
         connection = list_next(&connection->in_engine)) {
        const int64_t delay_ms = connection_deliver(connection);

        if (delay_ms >= 0 && (soonest_ms < 0 || delay_ms < soonest_ms)) {
            soonest_ms = delay_ms;
        }
    }

    if (soonest_ms == 0) {
        uv_idle_start(&server->hurry, on_hurry);
    } else if (soonest_ms > 0) {
        timer_start(server->wake, (uint64_t)soonest_ms);
    }
}

static bool clear_the_way(const struct sockaddr_un *address, struct error *error)
{
    const char *path = address->sun_path;
    struct stat status;

    if (lstat(path, &status) != 0) {
        return true;
    }
    if (!S_ISSOCK(status.st_mode)) {
        return error_set(error, ERROR_WRONG, "%s is not a socket; choose another with -S", path);
    }

    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const bool is_stale = connect(probe, (const struct sockaddr *)address, sizeof *address) != 0 &&
                          errno == ECONNREFUSED;

    close(probe);
    if (!is_stale) {
        return error_set(error, ERROR_FAILED,
                         "an engine is already running on %s; stop it, or choose another socket "
                         "with -S",
                         path);
    }
    unlink(path);
    return true;
}

/* Returns the listening socket, or -1. */
static int listen_on(const char *path, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    if (strlen(path) >= sizeof address.sun_path) {
        error_write(error, ERROR_WRONG, "%s is too long for a socket; choose another with -S",
                    path);
        return -1;
    }
    text_store(address.sun_path, sizeof address.sun_path, path);
    if (!clear_the_way(&address, error)) {
        return -1;
    }

    const int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    /* Nobody can connect before `listen`, so the mode is never too wide. */
    if (bind(listener, (const struct sockaddr *)&address, sizeof address) != 0 ||
        chmod(path, PRIVATE_MODE) != 0 || listen(listener, SOMAXCONN) != 0) {
        error_write(error, ERROR_FAILED, "cannot listen on %s: %s", path, strerror(errno));
        close(listener);
        return -1;
    }
    return listener;
}

struct server *server_open(struct engine *engine, const char *path, struct error *error)
{
    const int listener = listen_on(path, error);

    if (listener < 0) {
        return NULL;
    }

    struct server *server = memory_allocate(1, sizeof *server);

    server->engine = engine;
    server->path = text_copy(path);
    server->listener = listener;
    server->wake = timer_new(engine->loop, on_wake, server);
    server->accept_pause = timer_new(engine->loop, listen_again, server);

    uv_poll_init(engine->loop, &server->poll, listener);
    uv_prepare_init(engine->loop, &server->turn_end);
    uv_idle_init(engine->loop, &server->hurry);
    server->poll.data = server;
    server->turn_end.data = server;
    server->hurry.data = server;

    listen_again(server);
    uv_prepare_start(&server->turn_end, on_turn_end);
    return server;
}

static void warn_of_closed_folder(const struct server *server)
{
    char *folder = file_folder_of(server->path);
    struct stat status;

    if (stat(folder, &status) == 0 && (status.st_mode & (S_IXGRP | S_IXOTH)) == 0) {
        audit_note(server->engine, AUDIT_NOTICE, BOP_LOG_WARNING,
                   "[access] names other users, but they cannot enter %s; serve the site on a "
                   "socket that they can reach, with -S",
                   folder);
    }
    free(folder);
}

void server_apply_access(struct server *server)
{
    struct engine *engine = server->engine;
    const bool is_shared = access_is_shared(engine->access);

    chmod(server->path, is_shared ? SHARED_MODE : PRIVATE_MODE);
    if (is_shared) {
        warn_of_closed_folder(server);
    }

    for (struct connection *connection = list_first(&engine->connections); connection != NULL;
         connection = list_next(&connection->in_engine)) {
        connection->session.granted = access_right(engine->access, &connection->credentials);
        if (connection->session.granted < RIGHT_OPERATE) {
            NOTIFY(operator_left, engine, &connection->session);
        }
        if (connection->session.granted == RIGHT_NONE) {
            connection_dismiss(connection, ERROR_FAILED, "this user may no longer use this site");
        }
    }
}

static void on_closed(uv_handle_t *handle)
{
    struct server *server = handle->data;

    if (--server->open_handles == 0) {
        free(server->path);
        free(server);
    }
}

void server_close(struct server *server)
{
    if (server == NULL) {
        return;
    }

    uv_handle_t *const handles[] = {(uv_handle_t *)&server->poll, (uv_handle_t *)&server->turn_end,
                                    (uv_handle_t *)&server->hurry};

    unlink(server->path);
    while (server->engine->connections.count > 0) {
        struct connection *connection = list_first(&server->engine->connections);

        connection_dismiss(connection, ERROR_NO_ENGINE, "the engine has stopped");
        connection_close(connection);
    }

    timer_free(server->wake);
    timer_free(server->accept_pause);
    server->open_handles = ARRAY_COUNT(handles);
    for (size_t i = 0; i < ARRAY_COUNT(handles); i++) {
        uv_close(handles[i], on_closed);
    }
    close(server->listener);
}
