#include "api/client.h"

#include "api/heartbeat.h"
#include "base/clock.h"
#include "base/line_reader.h"
#include "base/memory.h"
#include "base/text.h"
#include "model/json.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    READ_STEP = 16384
};

struct client {
    int descriptor;
    bool closed; /* nothing more will arrive */
    int64_t last_id;
    int timeout_ms; /* read once, since getenv is too slow for every key press */
    struct line_reader lines;
};

static bool refuse_connection(const char *socket_path, int cause, struct error *error)
{
    if (cause == EAGAIN) {
        return error_set(error, ERROR_FAILED,
                         "the engine at %s takes no connections; it is stopped or hung",
                         socket_path);
    }
    if (cause == EACCES || cause == EPERM) {
        return error_set(error, ERROR_FAILED,
                         "you may not use the engine at %s; ask its owner to name you under "
                         "[access] in the site file",
                         socket_path);
    }
    return error_set(error, ERROR_NO_ENGINE,
                     "no engine is running at %s; start one with \"boardop\" or \"boardop serve\"",
                     socket_path);
}

struct client *client_connect(const char *socket_path, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    if (strlen(socket_path) >= sizeof address.sun_path) {
        error_write(error, ERROR_WRONG, "%s: a socket's path can have at most %zu bytes",
                    socket_path, sizeof address.sun_path - 1);
        return NULL;
    }
    memcpy(address.sun_path, socket_path, strlen(socket_path));

    const int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

    if (descriptor < 0) {
        error_write(error, ERROR_FAILED, "cannot make a socket: %s", strerror(errno));
        return NULL;
    }

    /* Connecting blocks once a stopped engine's queue of connections is full. */
    const int timeout_ms = heartbeat_timeout_ms();
    const struct timeval timeout = {.tv_sec = (timeout_ms + 999) / 1000};

    setsockopt(descriptor, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    if (connect(descriptor, (const struct sockaddr *)&address, sizeof address) != 0) {
        refuse_connection(socket_path, errno, error);
        close(descriptor);
        return NULL;
    }

    struct client *client = memory_allocate(1, sizeof *client);

    client->descriptor = descriptor;
    client->timeout_ms = timeout_ms;
    return client;
}

void client_close(struct client *client)
{
    if (client != NULL) {
        close(client->descriptor);
        line_reader_free(&client->lines);
        free(client);
    }
}

int client_descriptor(const struct client *client)
{
    return client->descriptor;
}

/* Reads what has arrived, without blocking. False when there was nothing. */
static bool fill(struct client *client)
{
    if (client->closed) {
        return false;
    }

    struct buffer *input = line_reader_input(&client->lines);
    char *room = buffer_reserve(input, READ_STEP);
    const ssize_t length = recv(client->descriptor, room, READ_STEP, MSG_DONTWAIT);

    if (length > 0) {
        buffer_extend(input, (size_t)length);
    } else if (length == 0 || (errno != EAGAIN && errno != EINTR)) {
        client->closed = true;
    }
    return length > 0;
}

/* The engine may stop reading until its answers are taken, so go on reading while waiting. */
static void await_room(struct client *client)
{
    struct pollfd wish = {client->descriptor, POLLIN | POLLOUT, 0};
    const int ready = poll(&wish, 1, client->timeout_ms);

    if (ready == 0) {
        /* The engine is stopped or hung, and half a request cannot be taken back. */
        shutdown(client->descriptor, SHUT_RDWR);
    } else if (ready > 0 && (wish.revents & POLLOUT) == 0) {
        fill(client);
    }
}

static void send_all(struct client *client, const char *data, size_t length)
{
    while (length > 0 && !client->closed) {
        const ssize_t sent = send(client->descriptor, data, length, MSG_NOSIGNAL | MSG_DONTWAIT);

        if (sent >= 0) {
            data += sent;
            length -= (size_t)sent;
        } else if (errno == EAGAIN) {
            await_room(client);
        } else if (errno != EINTR) {
            return;
        }
    }
}

int64_t client_send(struct client *client, json_t *request)
{
    struct buffer line = {0};

    json_put(request, "id", json_integer(++client->last_id));
    protocol_write(&line, request);
    send_all(client, line.data, line.length);

    buffer_free(&line);
    return client->last_id;
}

int64_t client_hello(struct client *client, const char *source, bool read_only)
{
    return client_send(client, json_pack("{s:s, s:i, s:o, s:b}", "op", "hello", "protocol",
                                         PROTOCOL_VERSION, "source", json_text(source), "read_only",
                                         read_only));
}

static void append_string(struct buffer *out, const char *text)
{
    char *clean = text_required_copy(text);

    buffer_append_byte(out, '"');
    for (const char *at = clean; *at != '\0'; at++) {
        if (*at == '"' || *at == '\\') {
            buffer_append_byte(out, '\\');
        }
        buffer_append_byte(out, *at);
    }
    buffer_append_byte(out, '"');
    free(clean);
}

static void append_digits(struct buffer *out, int64_t number)
{
    if (number >= 10) {
        append_digits(out, number / 10);
    }
    buffer_append_byte(out, (char)('0' + number % 10));
}

/* Written by hand, because every key press comes this way with cold caches. jansson and printf
 * would add about 5% to the time from key to device. */
int64_t client_run(struct client *client, const char *line, bool yes)
{
    struct buffer request = {0};

    buffer_append_text(&request, "{\"op\":\"run\",\"id\":");
    append_digits(&request, ++client->last_id);
    buffer_append_text(&request, ",\"until\":");
    append_digits(&request, clock_wall_ms() + client->timeout_ms);
    buffer_append_text(&request, yes ? ",\"yes\":true,\"line\":" : ",\"line\":");
    append_string(&request, line);
    buffer_append_text(&request, "}\n");
    send_all(client, request.data, request.length);

    buffer_free(&request);
    return client->last_id;
}

/* The next complete buffered line that is valid JSON, or NULL. */
static json_t *take_message(struct client *client)
{
    for (struct text_line line; line_reader_next(&client->lines, &line);) {
        json_t *message = json_loadb(line.text, line.length, 0, NULL);

        if (message != NULL) {
            return message;
        }
    }

    if (line_reader_next_length(&client->lines) > PROTOCOL_MAX_MESSAGE) {
        client->closed = true;
    }
    return NULL;
}

json_t *client_next(struct client *client)
{
    json_t *message = take_message(client);

    while (message == NULL && fill(client)) {
        message = take_message(client);
    }
    return message;
}

json_t *client_wait(struct client *client, int timeout_ms)
{
    const int64_t deadline = (int64_t)clock_steady_ms() + timeout_ms;
    json_t *message = take_message(client);

    while (message == NULL && !client->closed) {
        const int64_t left = deadline - (int64_t)clock_steady_ms();
        struct pollfd wish = {client->descriptor, POLLIN, 0};

        if (poll(&wish, 1, timeout_ms < 0 ? -1 : left > 0 ? (int)left : 0) <= 0) {
            return NULL;
        }
        message = client_next(client);
    }
    return message;
}

bool client_ended(struct client *client)
{
    return client->closed && !line_reader_has_line(&client->lines);
}
