#include "mqtt/session.h"

#include "mqtt/tls.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <mosquitto.h>
#include <mqtt_protocol.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#define GARBLED "what it sends is garbled; check that this port is an MQTT broker's"

enum {
    KEEP_ALIVE_SECONDS = 5, /* the least that the library takes */
    MAX_PACKETS_AT_ONCE = 256,
    MAX_BANNER = 80,  /* characters that are quoted from a server which is no broker */
    TLS_ALERT = 0x15, /* the first byte of a TLS server's refusal */
    MAX_BACKLOG = 16 * 1024 * 1024, /* bytes published since the socket last took everything */
};

struct session {
    struct mosquitto *client;
    const struct session_callbacks *callbacks;
    void *subject;
    struct login_error error;

    /* A duplicate: on an error the library closes its own, while a loop is still watching it. */
    int descriptor;

    bool uses_tls;
    bool is_connected;     /* TCP has connected */
    bool has_seen_connack; /* the first byte received was that of an MQTT CONNACK */
    bool is_accepted;
    int first_subscription;
    size_t pending_subscriptions;
    size_t backlog;
};

static const struct {
    int code;
    const char *text;
} reasons[] = {
    {MQTT_RC_NOT_AUTHORIZED, "it refused the login; check username and the password"},
    {MQTT_RC_BAD_USERNAME_OR_PASSWORD, "it refused the login; check username and the password"},
    {MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION, "it does not speak MQTT 5; upgrade it"},
    {MQTT_RC_SESSION_TAKEN_OVER, "another engine has connected as this site; give each its own"},
};

/* Turns the reason code in a packet from the broker into the session's error. */
static void fail_by_reason(struct session *session, int code)
{
    for (size_t i = 0; i < sizeof reasons / sizeof *reasons; i++) {
        if (reasons[i].code == code) {
            login_fail(&session->error, "%s", reasons[i].text);
        }
    }
    login_fail(&session->error, "it ended the connection: %s", mosquitto_reason_string(code));
}

static void fail_to_connect(struct session *session, int cause)
{
    login_fail(&session->error, "%s; check that it runs, and its address and port",
               cause == ECONNREFUSED ? "connection refused" : strerror(cause));
}

static const char *explain_timeout(const struct session *session)
{
    if (session->is_accepted) {
        return "it does not answer any more; check the network";
    }
    return session->is_connected ? "the connection is open, but it does not answer; check the port"
                                 : "connecting timed out; check its address, and the network";
}

/* Turns the result of a libmosquitto call into the session's error. */
static void check_result(struct session *session, int result)
{
    if (result == MOSQ_ERR_SUCCESS) {
        return;
    }

    if (result == MOSQ_ERR_KEEPALIVE) {
        login_fail(&session->error, "%s", explain_timeout(session));
    } else if (result == MOSQ_ERR_PROTOCOL || result == MOSQ_ERR_MALFORMED_PACKET) {
        login_fail(&session->error, GARBLED);
    } else if (session->is_accepted) {
        login_fail(&session->error, "the connection was lost");
    } else if (!session->is_connected && result == MOSQ_ERR_ERRNO) {
        fail_to_connect(session, errno);
    } else if (session->uses_tls) {
        login_fail(&session->error, "TLS failed; check that this port takes TLS, and whether it "
                                    "asks for a client certificate");
    } else {
        login_fail(&session->error, "it closed the connection; if this port takes TLS, use mqtts");
    }
}

static void on_connect(struct mosquitto *client, void *subject, int code)
{
    struct session *session = subject;

    (void)client;
    if (code != 0) {
        fail_by_reason(session, code);
        return;
    }

    session->is_accepted = true;
    session->callbacks->accepted(session->subject);
}

static void on_disconnect(struct mosquitto *client, void *subject, int code)
{
    (void)client;
    if (code >= MQTT_RC_UNSPECIFIED) {
        fail_by_reason(subject, code);
    } else {
        check_result(subject, code != MOSQ_ERR_SUCCESS ? code : MOSQ_ERR_CONN_LOST);
    }
}

static void on_subscribe(struct mosquitto *client, void *subject, int id, int count,
                         const int *granted)
{
    struct session *session = subject;

    (void)client;
    if (id == session->first_subscription && count > 0 && granted[0] >= MQTT_RC_UNSPECIFIED) {
        login_fail(&session->error, "it refused the subscription; check its access rules");
    } else if (session->pending_subscriptions > 0 && --session->pending_subscriptions == 0) {
        session->callbacks->subscribed(session->subject);
    }
}

static void on_message(struct mosquitto *client, void *subject, const struct mosquitto_message *got)
{
    struct session *session = subject;
    const struct session_message message = {got->topic, got->payload != NULL ? got->payload : "",
                                            (size_t)got->payloadlen, got->retain};

    (void)client;
    session->callbacks->message(session->subject, &message);

    /* The library takes a leftover EAGAIN for its own, and would leave decrypted bytes unread. */
    errno = 0;
}

static void on_unsubscribe(struct mosquitto *client, void *subject, int id)
{
    const struct session *session = subject;

    (void)client;
    (void)id;
    if (session->callbacks->pong != NULL) {
        session->callbacks->pong(session->subject);
    }
}

static void on_publish(struct mosquitto *client, void *subject, int id, int code,
                       const mosquitto_property *properties)
{
    const struct session *session = subject;

    (void)client;
    (void)properties;
    if (code >= MQTT_RC_UNSPECIFIED) {
        session->callbacks->refused(session->subject, id);
    }
}

static bool set_password(struct session *session, const struct login *login)
{
    struct login_password password;
    const bool is_read = login_read_password(login, &password, &session->error);

    if (is_read &&
        mosquitto_username_pw_set(session->client, login->username,
                                  password.text[0] != '\0' ? password.text : NULL) != 0) {
        login_fail(&session->error, "the username is not valid text");
    }

    explicit_bzero(&password, sizeof password);
    return session_error(session) == NULL;
}

static bool set_tls(struct session *session, const struct login *login)
{
    SSL_CTX *context = tls_new(login, &session->error);

    if (context == NULL) {
        return false;
    }

    /* Going on without the context would send the password in the clear. */
    if (mosquitto_int_option(session->client, MOSQ_OPT_SSL_CTX_WITH_DEFAULTS, 0) != 0 ||
        mosquitto_void_option(session->client, MOSQ_OPT_SSL_CTX, context) != 0) {
        login_fail(&session->error, "this libmosquitto was built without TLS");
    }

    SSL_CTX_free(context);
    return session_error(session) == NULL;
}

static void start(struct session *session, const struct session_options *options)
{
    struct mosquitto *client = session->client;

    /* Only version 5 can tell a command that is being retained from any other. */
    mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_connect_callback_set(client, on_connect);
    mosquitto_disconnect_callback_set(client, on_disconnect);
    mosquitto_subscribe_callback_set(client, on_subscribe);
    mosquitto_unsubscribe_callback_set(client, on_unsubscribe);
    mosquitto_publish_v5_callback_set(client, on_publish);
    mosquitto_message_callback_set(client, on_message);

    if (options->will_topic != NULL) {
        mosquitto_will_set(client, options->will_topic, (int)strlen(options->will_payload),
                           options->will_payload, 0, true);
    }
    if (!set_password(session, options->login) ||
        (session->uses_tls && !set_tls(session, options->login))) {
        return;
    }

    check_result(session, mosquitto_connect_async(client, options->address, options->login->port,
                                                  KEEP_ALIVE_SECONDS));
    session->descriptor = fcntl(mosquitto_socket(client), F_DUPFD_CLOEXEC, 0);
    if (session->descriptor < 0) {
        fail_to_connect(session, errno);
    }
}

struct session *session_open(const struct session_options *options)
{
    struct session *session = calloc(1, sizeof *session);

    if (session == NULL) {
        return NULL;
    }

    mosquitto_lib_init();
    session->callbacks = options->callbacks;
    session->subject = options->subject;
    session->descriptor = -1;
    session->uses_tls = options->login->uses_tls;
    session->client = mosquitto_new(options->client_id, true, session);

    if (session->client != NULL) {
        start(session, options);
    } else {
        login_fail(&session->error, "no client can be made: %s", strerror(errno));
    }
    return session;
}

void session_disconnect(struct session *session)
{
    check_result(session, mosquitto_disconnect(session->client));
}

void session_close(struct session *session)
{
    if (session == NULL) {
        return;
    }

    mosquitto_destroy(session->client);
    mosquitto_lib_cleanup();
    if (session->descriptor >= 0) {
        close(session->descriptor);
    }
    free(session);
}

const char *session_error(const struct session *session)
{
    return session->error.text[0] != '\0' ? session->error.text : NULL;
}

int session_descriptor(const struct session *session)
{
    return session->descriptor;
}

bool session_wants_write(const struct session *session)
{
    const SSL *tls = mosquitto_ssl_get(session->client);

    if (!session->is_connected) {
        return true;
    }

    /* The library asks to write all through a handshake, which would spin the loop. */
    return tls != NULL && !SSL_is_init_finished(tls) ? SSL_want_write(tls)
                                                     : mosquitto_want_write(session->client);
}

/* In a TLS handshake, the library takes a failed socket for one that is still connecting. */
static bool check_socket(struct session *session)
{
    struct sockaddr_in6 peer;
    socklen_t peer_size = sizeof peer;
    int cause = 0;
    socklen_t cause_size = sizeof cause;

    if (getpeername(session->descriptor, (struct sockaddr *)&peer, &peer_size) == 0) {
        session->is_connected = true;
        return true;
    }

    getsockopt(session->descriptor, SOL_SOCKET, SO_ERROR, &cause, &cause_size);

    /* The other end has accepted, and closed again already. */
    session->is_connected |= cause == ECONNRESET || cause == EPIPE;
    if (!session->is_connected) {
        fail_to_connect(session, cause != 0 ? cause : ECONNREFUSED);
    }
    return false;
}

static void fail_by_banner(struct session *session, const char *bytes)
{
    int length = 0;

    while (isprint((unsigned char)bytes[length])) {
        length++;
    }

    if (length > 1 && strchr("\r\n", bytes[length]) != NULL) {
        login_fail(&session->error, "it said \"%.*s\", which is not MQTT; check the port", length,
                   bytes);
    } else if (bytes[0] == TLS_ALERT) {
        login_fail(&session->error, "this port takes TLS; use mqtts");
    } else {
        login_fail(&session->error, GARBLED);
    }
}

/* The library would take a banner for the start of a packet, and wait for the rest. */
static bool may_read(struct session *session)
{
    char bytes[MAX_BANNER + 1] = "";

    if (session->has_seen_connack || session->uses_tls) {
        return true;
    }

    const ssize_t length = recv(session->descriptor, bytes, MAX_BANNER, MSG_PEEK | MSG_DONTWAIT);

    if (length <= 0) {
        return length == 0 || errno != EAGAIN;
    }

    session->has_seen_connack = bytes[0] == CMD_CONNACK;
    if (!session->has_seen_connack) {
        fail_by_banner(session, bytes);
    }
    return session->has_seen_connack;
}

static void read_packets(struct session *session)
{
    errno = 0;
    for (int i = 0; i < MAX_PACKETS_AT_ONCE && errno != EAGAIN && !session_error(session); i++) {
        errno = 0;
        check_result(session, mosquitto_loop_read(session->client, 1));
    }

    /* A broker with Nagle's algorithm on holds its next message until this one is acknowledged,
     * and the kernel would wait 40 ms to do that. */
    setsockopt(session->descriptor, IPPROTO_TCP, TCP_QUICKACK, &(int){1}, sizeof(int));
}

void session_handle_io(struct session *session)
{
    const bool is_valid = session->is_accepted || check_socket(session);

    /* Read even from a failed socket: the broker's last packet gives the best reason. */
    if (may_read(session)) {
        read_packets(session);
    }
    if (!is_valid) {
        check_result(session, MOSQ_ERR_CONN_LOST);
    }

    if (session_error(session) == NULL && mosquitto_want_write(session->client)) {
        check_result(session, mosquitto_loop_write(session->client, 1));
    }
}

void session_keep_alive(struct session *session)
{
    if (session_error(session) == NULL) {
        check_result(session, mosquitto_loop_misc(session->client));
    }
}

void session_ping(struct session *session, const char *topic)
{
    check_result(session, mosquitto_unsubscribe(session->client, NULL, topic));
}

void session_subscribe(struct session *session, const char *pattern)
{
    const int options = MQTT_SUB_OPT_NO_LOCAL | MQTT_SUB_OPT_RETAIN_AS_PUBLISHED;
    int id = 0;

    check_result(session, mosquitto_subscribe_v5(session->client, &id, pattern, 0, options, NULL));
    if (session->first_subscription == 0) {
        session->first_subscription = id;
    }
    session->pending_subscriptions++;
}

void session_publish(struct session *session, const struct session_message *message)
{
    const size_t size = strlen(message->topic) + message->length;

    session->backlog = session_has_room(session) ? 0 : session->backlog + size;
    if (session->backlog > MAX_BACKLOG) {
        login_fail(&session->error, "it does not keep up; publish less, or lower the rate");
    }
    if (session_error(session) != NULL) {
        return;
    }

    const int result =
        mosquitto_publish(session->client, NULL, message->topic, (int)message->length,
                          message->payload, 0, message->is_retained);

    if (result == MOSQ_ERR_OVERSIZE_PACKET) {
        login_fail(&session->error, "it takes no message of %zu bytes, as for %s; raise its limit",
                   size, message->topic);
    }
    check_result(session, result);
}

int session_publish_checked(struct session *session, const struct session_message *message)
{
    int id = 0;

    if (session_error(session) == NULL &&
        mosquitto_publish(session->client, &id, message->topic, (int)message->length,
                          message->payload, 1, message->is_retained) == MOSQ_ERR_SUCCESS) {
        return id;
    }

    session_publish(session, message);
    return 0;
}

bool session_has_room(const struct session *session)
{
    return session_error(session) == NULL && !mosquitto_want_write(session->client);
}
