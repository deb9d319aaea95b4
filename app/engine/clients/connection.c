#include "engine/clients/connection.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/clients/accounts.h"
#include "engine/clients/operations.h"
#include "engine/core/audit.h"
#include "engine/core/stamps.h"
#include "engine/devices/driver_process.h"
#include "engine/output/undo.h"
#include "model/json.h"

#include <string.h>

enum {
    LINES_PER_TURN = 8,
    STALL_MS = 2000,
    KEPT_INPUT = 16 * 1024,
};

enum right connection_right(const struct connection *connection)
{
    const enum right granted = connection->session.granted;

    if (connection->read_only && granted > RIGHT_VIEW) {
        return RIGHT_VIEW;
    }
    return connection->operate_only && granted > RIGHT_OPERATE ? RIGHT_OPERATE : granted;
}

struct connection *connection_of(const struct request *request)
{
    return CONTAINER_OF(request->session, struct connection, session);
}

static void send_endings(struct connection *connection)
{
    if (connection->session.endings.length > 0) {
        buffer_append(&connection->socket.out, connection->session.endings.data,
                      connection->session.endings.length);
        buffer_free(&connection->session.endings);
    }
}

json_t *connection_farewell(enum error_code status, const char *message)
{
    return json_pack("{s:s, s:i, s:o}", "type", "bye", "status", (int)status, "message",
                     json_text(message));
}

void connection_dismiss(struct connection *connection, enum error_code status, const char *message)
{
    send_endings(connection);
    session_send(&connection->session, connection_farewell(status, message));
    connection->session.is_dismissed = true;
    connection->subscription.topics = 0;
}

static void dismiss_for(struct connection *connection, enum error_code status, const char *reason)
{
    if (audit_admits_refusal(connection->engine)) {
        audit_note(connection->engine, AUDIT_NOTICE, BOP_LOG_WARNING,
                   "closed a connection of %s: %s", connection->user, reason);
    }
    connection_dismiss(connection, status, reason);
}

static bool is_backed_up(const struct connection *connection)
{
    return connection->socket.out.length >= SESSION_MAX_BACKLOG;
}

/* A few lines at a time, so that a flood takes turns with everyone else. */
static void take_lines(struct connection *connection)
{
    struct line_reader *lines = &connection->lines;
    struct text_line line;

    for (unsigned i = 0; i < LINES_PER_TURN && !connection->session.is_dismissed; i++) {
        if (line_reader_next_length(lines) >= PROTOCOL_MAX_REQUEST) {
            dismiss_for(connection, ERROR_WRONG, "a request was longer than 1 MiB");
        } else if (!is_backed_up(connection) && line_reader_next(lines, &line)) {
            operations_take(connection, line.text, line.length);
        } else {
            break;
        }
    }

    if (line_reader_is_empty(lines) && line_reader_input(lines)->capacity > KEPT_INPUT) {
        line_reader_free(lines);
    }
    buffered_socket_pause(&connection->socket,
                          connection->session.is_dismissed || line_reader_has_line(lines));
}

static void on_readable(void *subject)
{
    struct connection *connection = subject;

    buffered_socket_read(&connection->socket, line_reader_input(&connection->lines));
    if (connection->socket.ended) {
        line_reader_finish(&connection->lines);
    }
    take_lines(connection);
}

static void greet(struct connection *connection)
{
    const struct engine *engine = connection->engine;
    const bool may_know = connection->session.granted > RIGHT_NONE;
    json_t *hello = json_pack("{s:s, s:i, s:s}", "type", "hello", "protocol", PROTOCOL_VERSION,
                              "version", BOARDOP_VERSION);

    json_put(hello, "site", json_text(may_know ? text_or_empty(engine->site->name) : ""));
    json_put(hello, "file", json_text(may_know ? engine->site_path : ""));
    json_put(hello, "state", json_text(may_know ? engine->state_path : NULL));
    json_put(hello, "timezone", json_text(may_know ? engine->site->time_zone : NULL));
    json_put(hello, "rehearsal", json_mark(engine->rehearsed != NULL));
    json_put(hello, "user", json_text(connection->user));
    json_put(hello, "right", json_text(choices_at(RIGHT_NAMES, connection->session.granted).text));
    session_send(&connection->session, hello);
}

/* A name can take a network to look up, so that of another connection is used again. */
static char *name_user(const struct engine *engine, uid_t user)
{
    for (const struct connection *other = list_first(&engine->connections); other != NULL;
         other = list_next(&other->in_engine)) {
        if (other->credentials.user == user) {
            return text_copy(other->user);
        }
    }
    return accounts_user_name(user);
}

void connection_open(struct engine *engine, int descriptor, struct credentials credentials,
                     enum right granted)
{
    struct connection *connection = memory_allocate(1, sizeof *connection);

    connection->engine = engine;
    connection->credentials = credentials;
    connection->user = name_user(engine, credentials.user);
    connection->source = text_copy("socket");
    connection->session.granted = granted;
    connection->session.out = &connection->socket.out;

    buffered_socket_open(&connection->socket, engine->loop, descriptor, on_readable, connection);
    list_add(&engine->connections, &connection->in_engine, connection);
    greet(connection);
}

static bool is_console(const struct connection *connection)
{
    return text_equal(connection->source, "console");
}

void connection_list_operators(struct engine *engine)
{
    struct strings *operators = &engine->site->operators;

    strings_free(operators);
    *operators = (struct strings){0};

    for (const struct connection *connection = list_first(&engine->connections); connection != NULL;
         connection = list_next(&connection->in_engine)) {
        if (is_console(connection) && connection->session.granted > RIGHT_NONE) {
            strings_add(operators, connection->user);
        }
    }
    stamp_part(engine, STAMP_SITE);
}

void connection_close(struct connection *connection)
{
    struct engine *engine = connection->engine;

    buffered_socket_flush(&connection->socket);
    list_remove(&engine->connections, &connection->in_engine);

    while (connection->session.requests.count > 0) {
        struct request *request = list_first(&connection->session.requests);

        list_remove(&connection->session.requests, &request->in_session);
        request->session = NULL;
        request_cancel_task(request);
    }

    NOTIFY(operator_left, engine, &connection->session);
    if (is_console(connection)) {
        connection_list_operators(engine);
    }
    driver_processes_set_tracing(engine, topics_are_wanted(engine, TOPIC_WIRE));

    buffered_socket_close(&connection->socket);
    access_free_credentials(&connection->credentials);
    undo_free(connection->session.undo);
    label_list_free(&connection->session.import);
    buffer_free(&connection->session.show_parts);
    line_reader_free(&connection->lines);
    buffer_free(&connection->session.endings);
    free(connection->user);
    free(connection->source);
    free(connection->session.selected);
    free(connection);
}

static struct request *find_waiting(const struct connection *connection)
{
    struct request *request = list_first(&connection->session.requests);

    while (request != NULL && !request->waiting) {
        request = list_next(&request->in_session);
    }
    return request;
}

/* One task in each turn, and each in its turn. */
static void resume_task(struct connection *connection)
{
    struct request *request =
        session_has_room(&connection->session) ? find_waiting(connection) : NULL;

    if (request != NULL) {
        list_remove(&connection->session.requests, &request->in_session);
        list_add(&connection->session.requests, &request->in_session, request);
        request->waiting = false;
        request->task.resume(request->task.subject);
    }
}

/* A client that has only stopped sending still hears the answers, and what it subscribed to. */
static bool is_over(const struct connection *connection)
{
    const struct buffered_socket *socket = &connection->socket;
    const bool is_owed_nothing = connection->session.requests.count == 0 &&
                                 connection->subscription.topics == 0 &&
                                 connection->session.endings.length == 0 && socket->out.length == 0;

    return connection->session.is_dismissed ||
           (socket->ended && line_reader_is_empty(&connection->lines) &&
            (socket->gone || is_owed_nothing));
}

static void check_stall(struct connection *connection)
{
    const uint64_t now_ms = clock_steady_ms();
    const size_t backlog = connection->socket.out.length;

    if (!is_backed_up(connection) || !line_reader_has_line(&connection->lines)) {
        connection->stalled_ms = 0;
    } else if (connection->stalled_ms == 0 || backlog < connection->stalled_backlog) {
        connection->stalled_ms = now_ms;
    } else if (now_ms - connection->stalled_ms >= STALL_MS) {
        dismiss_for(connection, ERROR_FAILED, "it sent requests and did not read the answers");
    }
    connection->stalled_backlog = backlog;
}

void connection_work(struct connection *connection)
{
    if (!line_reader_is_empty(&connection->lines)) {
        take_lines(connection);
    }
    resume_task(connection);
    check_stall(connection);

    if (is_over(connection)) {
        connection_close(connection);
    }
}

int64_t connection_deliver(struct connection *connection)
{
    topics_deliver(connection, connection->session.endings.length > 0);
    send_endings(connection);
    buffered_socket_flush(&connection->socket);

    const bool has_line = line_reader_has_line(&connection->lines);

    if (is_over(connection) || (has_line && !is_backed_up(connection))) {
        return 0;
    }
    if (!session_has_room(&connection->session)) {
        return has_line ? STALL_MS / 2 : -1;
    }
    return find_waiting(connection) != NULL ? 0 : topics_delay_ms(connection);
}
