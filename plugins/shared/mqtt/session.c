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
    MAX_WORDS = 80,                 /* that are shown of a server which is no broker */
    TLS_ALERT = 0x15,               /* the first byte of a TLS server's refusal */
    MAX_BACKLOG = 16 * 1024 * 1024, /* bytes published since the socket last took everything */
};

struct session {
    struct mosquitto *client;
    const struct session_events *events;
    void *subject;
    struct login_fault fault;

    /* A duplicate: the library closes its own on a fault, while a loop is still watching. */
    int descriptor;

    bool uses_tls;
    bool is_reached; /* TCP has connected */
    bool is_heard;   /* and its first byte was a broker's */
    bool is_accepted;
    int vital_subscription;
    size_t open_subscriptions;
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

/* For the reason code in a packet from the broker. */
static void fail_by_reason(struct session *session, int code)
{
    for (size_t i = 0; i < sizeof reasons / sizeof *reasons; i++) {
        if (reasons[i].code == code) {
            login_fail(&session->fault, "%s", reasons[i].text);
        }
    }
    login_fail(&session->fault, "it ended the connection: %s", mosquitto_reason_string(code));
}

static void fail_to_reach(struct session *session, int cause)
{
    login_fail(&session->fault, "%s; check that it runs, and its address and port",
               cause == ECONNREFUSED ? "connection refused" : strerror(cause));
}

static const char *explain_silence(const struct session *session)
{
    if (session->is_accepted) {
        return "it does not answer any more; check the network";
    }
    return session->is_reached ? "the connection is open, but it does not answer; check the port"
                               : "connecting timed out; check its address, and the network";
}

/* For what a call of the library has returned. */
static void check(struct session *session, int result)
{
    if (result == MOSQ_ERR_SUCCESS) {
        return;
    }

    if (result == MOSQ_ERR_KEEPALIVE) {
        login_fail(&session->fault, "%s", explain_silence(session));
    } else if (result == MOSQ_ERR_PROTOCOL || result == MOSQ_ERR_MALFORMED_PACKET) {
        login_fail(&session->fault, GARBLED);
    } else if (session->is_accepted) {
        login_fail(&session->fault, "the connection was lost");
    } else if (!session->is_reached && result == MOSQ_ERR_ERRNO) {
        fail_to_reach(session, errno);
    } else if (session->uses_tls) {
        login_fail(&session->fault, "TLS failed; check that this port takes TLS, and whether it "
                                    "asks for a client certificate");
    } else {
        login_fail(&session->fault, "it closed the connection; if this port takes TLS, use mqtts");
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
    session->events->accepted(session->subject);
}

static void on_disconnect(struct mosquitto *client, void *subject, int code)
{
    (void)client;
    if (code >= MQTT_RC_UNSPECIFIED) {
        fail_by_reason(subject, code);
    } else {
        check(subject, code != MOSQ_ERR_SUCCESS ? code : MOSQ_ERR_CONN_LOST);
    }
}

static void on_subscribe(struct mosquitto *client, void *subject, int id, int count,
                         const int *granted)
{
    struct session *session = subject;

    (void)client;
    if (id == session->vital_subscription && count > 0 && granted[0] >= MQTT_RC_UNSPECIFIED) {
        login_fail(&session->fault, "it refused the subscription; check its access rules");
    } else if (session->open_subscriptions > 0 && --session->open_subscriptions == 0) {
        session->events->subscribed(session->subject);
    }
}

static void on_message(struct mosquitto *client, void *subject, const struct mosquitto_message *got)
{
    struct session *session = subject;
    const struct session_message message = {got->topic, got->payload != NULL ? got->payload : "",
                                            (size_t)got->payloadlen, got->retain};

    (void)client;
    session->events->message(session->subject, &message);

    /* The library takes a leftover EAGAIN for its own, and would leave decrypted bytes unread. */
    errno = 0;
}

static bool set_password(struct session *session, const struct login *login)
{
    struct login_password password;
    const bool is_read = login_read_password(login, &password, &session->fault);

    if (is_read &&
        mosquitto_username_pw_set(session->client, login->username,
                                  password.text[0] != '\0' ? password.text : NULL) != 0) {
        login_fail(&session->fault, "the username is not valid text");
    }

    explicit_bzero(&password, sizeof password);
    return session_fault(session) == NULL;
}

static bool set_tls(struct session *session, const struct login *login)
{
    SSL_CTX *context = tls_new(login, &session->fault);

    if (context == NULL) {
        return false;
    }

    /* Going on without the context would send the password in the clear. */
    if (mosquitto_int_option(session->client, MOSQ_OPT_SSL_CTX_WITH_DEFAULTS, 0) != 0 ||
        mosquitto_void_option(session->client, MOSQ_OPT_SSL_CTX, context) != 0) {
        login_fail(&session->fault, "this libmosquitto was built without TLS");
    }

    SSL_CTX_free(context);
    return session_fault(session) == NULL;
}

static void start(struct session *session, const struct session_plan *plan)
{
    struct mosquitto *client = session->client;

    /* Only version 5 can tell a command that is being retained from any other. */
    mosquitto_int_option(client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    mosquitto_connect_callback_set(client, on_connect);
    mosquitto_disconnect_callback_set(client, on_disconnect);
    mosquitto_subscribe_callback_set(client, on_subscribe);
    mosquitto_message_callback_set(client, on_message);

    if (plan->will_topic != NULL) {
        mosquitto_will_set(client, plan->will_topic, (int)strlen(plan->will_payload),
                           plan->will_payload, 0, true);
    }
    if (!set_password(session, plan->login) ||
        (session->uses_tls && !set_tls(session, plan->login))) {
        return;
    }

    check(session,
          mosquitto_connect_async(client, plan->address, plan->login->port, KEEP_ALIVE_SECONDS));
    session->descriptor = fcntl(mosquitto_socket(client), F_DUPFD_CLOEXEC, 0);
    if (session->descriptor < 0) {
        fail_to_reach(session, errno);
    }
}

struct session *session_open(const struct session_plan *plan)
{
    struct session *session = calloc(1, sizeof *session);

    if (session == NULL) {
        return NULL;
    }

    mosquitto_lib_init();
    session->events = plan->events;
    session->subject = plan->subject;
    session->descriptor = -1;
    session->uses_tls = plan->login->uses_tls;
    session->client = mosquitto_new(plan->client_id, true, session);

    if (session->client != NULL) {
        start(session, plan);
    } else {
        login_fail(&session->fault, "no client can be made: %s", strerror(errno));
    }
    return session;
}

void session_part(struct session *session)
{
    check(session, mosquitto_disconnect(session->client));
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

const char *session_fault(const struct session *session)
{
    return session->fault.text[0] != '\0' ? session->fault.text : NULL;
}

int session_descriptor(const struct session *session)
{
    return session->descriptor;
}

bool session_wants_write(const struct session *session)
{
    const SSL *tls = mosquitto_ssl_get(session->client);

    if (!session->is_reached) {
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
        session->is_reached = true;
        return true;
    }

    getsockopt(session->descriptor, SOL_SOCKET, SO_ERROR, &cause, &cause_size);

    /* The other end has accepted, and closed again already. */
    session->is_reached |= cause == ECONNRESET || cause == EPIPE;
    if (!session->is_reached) {
        fail_to_reach(session, cause != 0 ? cause : ECONNREFUSED);
    }
    return false;
}

static void fail_by_words(struct session *session, const char *bytes)
{
    int length = 0;

    while (isprint((unsigned char)bytes[length])) {
        length++;
    }

    if (length > 1 && strchr("\r\n", bytes[length]) != NULL) {
        login_fail(&session->fault, "it said \"%.*s\", which is not MQTT; check the port", length,
                   bytes);
    } else if (bytes[0] == TLS_ALERT) {
        login_fail(&session->fault, "this port takes TLS; use mqtts");
    } else {
        login_fail(&session->fault, GARBLED);
    }
}

/* The library would take a banner for the start of a packet, and wait for the rest. */
static bool may_read(struct session *session)
{
    char bytes[MAX_WORDS + 1] = "";

    if (session->is_heard || session->uses_tls) {
        return true;
    }

    const ssize_t length = recv(session->descriptor, bytes, MAX_WORDS, MSG_PEEK | MSG_DONTWAIT);

    if (length <= 0) {
        return length == 0 || errno != EAGAIN;
    }

    session->is_heard = bytes[0] == CMD_CONNACK;
    if (!session->is_heard) {
        fail_by_words(session, bytes);
    }
    return session->is_heard;
}

static void read_packets(struct session *session)
{
    errno = 0;
    for (int i = 0; i < MAX_PACKETS_AT_ONCE && errno != EAGAIN && !session_fault(session); i++) {
        errno = 0;
        check(session, mosquitto_loop_read(session->client, 1));
    }

    /* A broker with Nagle's algorithm on holds its next message until this one is acknowledged,
     * and the kernel would wait 40 ms to do that. */
    setsockopt(session->descriptor, IPPROTO_TCP, TCP_QUICKACK, &(int){1}, sizeof(int));
}

void session_work(struct session *session)
{
    const bool is_sound = session->is_accepted || check_socket(session);

    /* Even from a failed socket, since the broker's last words give the best reason. */
    if (may_read(session)) {
        read_packets(session);
    }
    if (!is_sound) {
        check(session, MOSQ_ERR_CONN_LOST);
    }

    if (session_fault(session) == NULL && mosquitto_want_write(session->client)) {
        check(session, mosquitto_loop_write(session->client, 1));
    }
}

void session_tend(struct session *session)
{
    if (session_fault(session) == NULL) {
        check(session, mosquitto_loop_misc(session->client));
    }
}

void session_subscribe(struct session *session, const char *pattern)
{
    const int options = MQTT_SUB_OPT_NO_LOCAL | MQTT_SUB_OPT_RETAIN_AS_PUBLISHED;
    int id = 0;

    check(session, mosquitto_subscribe_v5(session->client, &id, pattern, 0, options, NULL));
    if (session->vital_subscription == 0) {
        session->vital_subscription = id;
    }
    session->open_subscriptions++;
}

void session_publish(struct session *session, const struct session_message *message)
{
    const size_t size = strlen(message->topic) + message->length;

    session->backlog = session_has_room(session) ? 0 : session->backlog + size;
    if (session->backlog > MAX_BACKLOG) {
        login_fail(&session->fault, "it does not keep up; publish less, or lower the rate");
    }
    if (session_fault(session) != NULL) {
        return;
    }

    const int result =
        mosquitto_publish(session->client, NULL, message->topic, (int)message->length,
                          message->payload, 0, message->is_retained);

    if (result == MOSQ_ERR_OVERSIZE_PACKET) {
        login_fail(&session->fault, "it takes no message of %zu bytes, as for %s; raise its limit",
                   size, message->topic);
    }
    check(session, result);
}

bool session_has_room(const struct session *session)
{
    return session_fault(session) == NULL && !mosquitto_want_write(session->client);
}
