#include "engine/clients/connection.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/clients/accounts.h"
#include "engine/clients/operations.h"
#include "engine/core/audit.h"
#include "engine/desk/desk.h"
#include "engine/devices/driver_process.h"
#include "model/json.h"

#include <string.h>

enum {
    LINES_PER_TURN = 8,
    STALL_MS = 2000,
    KEPT_INPUT = 16 * 1024,
};

enum right connection_right(const struct connection *connection)
{
    return connection->read_only && connection->granted > RIGHT_VIEW ? RIGHT_VIEW
                                                                     : connection->granted;
}

void connection_send(struct connection *connection, json_t *message)
{
    if (connection->is_dismissed || message == NULL) {
        json_decref(message);
    } else {
        protocol_write(&connection->socket.out, message);
    }
}

void connection_end_request(struct connection *connection, struct request *request, json_t *done)
{
    list_remove(&connection->requests, &request->in_connection);

    if (topics_has(&connection->subscription, TOPIC_STATE)) {
        protocol_write(&connection->endings, done);
    } else {
        connection_send(connection, done);
    }
}

bool connection_has_room(const struct connection *connection)
{
    return connection->socket.out.length < CONNECTION_ROOM;
}

static void send_endings(struct connection *connection)
{
    if (connection->endings.length > 0) {
        buffer_append(&connection->socket.out, connection->endings.data,
                      connection->endings.length);
        buffer_free(&connection->endings);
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
    connection_send(connection, connection_farewell(status, message));
    connection->is_dismissed = true;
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

/* The length of the first line with its end, or 0 when that has not all arrived. */
static size_t measure_line(struct connection *connection)
{
    const struct buffer *input = &connection->input;
    const char *text = buffer_text(input);
    const char *end = memchr(text + connection->scanned, '\n', input->length - connection->scanned);

    if (end != NULL) {
        return (size_t)(end - text) + 1;
    }

    connection->scanned = input->length;
    return connection->socket.ended ? input->length : 0;
}

static bool is_backed_up(const struct connection *connection)
{
    return connection->socket.out.length >= CONNECTION_MAX_BACKLOG;
}

/* A few lines at a time, so that a flood takes turns with everyone else. */
static void take_lines(struct connection *connection)
{
    struct buffer *input = &connection->input;

    for (unsigned i = 0; i < LINES_PER_TURN && !connection->is_dismissed; i++) {
        const size_t length = measure_line(connection);

        if ((length > 0 ? length : input->length) > PROTOCOL_MAX_REQUEST) {
            dismiss_for(connection, ERROR_WRONG, "a request was longer than 1 MiB");
        } else if (length == 0 || is_backed_up(connection)) {
            break;
        } else {
            operations_take(connection, input->data, length);
            buffer_consume(input, length);
            connection->scanned = 0;
        }
    }

    if (input->length == 0 && input->capacity > KEPT_INPUT) {
        buffer_free(input);
    }
    buffered_socket_pause(&connection->socket,
                          connection->is_dismissed || measure_line(connection) > 0);
}

static void on_readable(void *subject)
{
    struct connection *connection = subject;

    buffered_socket_read(&connection->socket, &connection->input);
    take_lines(connection);
}

static void greet(struct connection *connection)
{
    const struct engine *engine = connection->engine;
    const bool may_know = connection->granted > RIGHT_NONE;
    json_t *hello = json_pack("{s:s, s:i, s:s}", "type", "hello", "protocol", PROTOCOL_VERSION,
                              "version", BOARDOP_VERSION);

    json_put(hello, "site", json_text(may_know ? text_or_empty(engine->site->name) : ""));
    json_put(hello, "file", json_text(may_know ? engine->site_path : ""));
    json_put(hello, "user", json_text(connection->user));
    json_put(hello, "right", json_text(choices_at(RIGHT_NAMES, connection->granted).text));
    connection_send(connection, hello);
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
    connection->granted = granted;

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
        if (is_console(connection) && connection->granted > RIGHT_NONE) {
            strings_add(operators, connection->user);
        }
    }
    feed_touch(engine, FEED_SITE);
}

void connection_close(struct connection *connection)
{
    struct engine *engine = connection->engine;

    buffered_socket_flush(&connection->socket);
    list_remove(&engine->connections, &connection->in_engine);

    while (connection->requests.count > 0) {
        struct request *request = list_first(&connection->requests);

        list_remove(&connection->requests, &request->in_connection);
        request->connection = NULL;
        request_cancel_task(request);
    }

    desk_operator_left(engine->desk, connection);
    if (is_console(connection)) {
        connection_list_operators(engine);
    }
    driver_processes_follow_tracing(engine);

    buffered_socket_close(&connection->socket);
    access_free_credentials(&connection->credentials);
    undo_free(&connection->history);
    label_list_free(&connection->import);
    buffer_free(&connection->input);
    buffer_free(&connection->endings);
    free(connection->user);
    free(connection->source);
    free(connection->selected);
    free(connection);
}

static struct request *find_waiting(const struct connection *connection)
{
    struct request *request = list_first(&connection->requests);

    while (request != NULL && !request->waiting) {
        request = list_next(&request->in_connection);
    }
    return request;
}

/* One task in each turn, and each in its turn. */
static void resume_task(struct connection *connection)
{
    struct request *request = connection_has_room(connection) ? find_waiting(connection) : NULL;

    if (request != NULL) {
        list_remove(&connection->requests, &request->in_connection);
        list_add(&connection->requests, &request->in_connection, request);
        request->waiting = false;
        request->task.resume(request->task.subject);
    }
}

/* A client that has only stopped sending still hears the answers, and what it subscribed to. */
static bool is_over(const struct connection *connection)
{
    const struct buffered_socket *socket = &connection->socket;
    const bool is_owed_nothing = connection->requests.count == 0 &&
                                 connection->subscription.topics == 0 &&
                                 connection->endings.length == 0 && socket->out.length == 0;

    return connection->is_dismissed ||
           (socket->ended && connection->input.length == 0 && (socket->gone || is_owed_nothing));
}

static void check_stall(struct connection *connection)
{
    const uint64_t now_ms = uv_now(connection->engine->loop);
    const size_t backlog = connection->socket.out.length;

    if (!is_backed_up(connection) || measure_line(connection) == 0) {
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
    if (connection->input.length > 0) {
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
    topics_deliver(connection, connection->endings.length > 0);
    send_endings(connection);
    buffered_socket_flush(&connection->socket);

    const bool has_line = measure_line(connection) > 0;

    if (is_over(connection) || (has_line && !is_backed_up(connection))) {
        return 0;
    }
    if (!connection_has_room(connection)) {
        return has_line ? STALL_MS / 2 : -1;
    }
    return find_waiting(connection) != NULL ? 0 : topics_delay_ms(connection);
}
