/* One connection to a broker, from connecting to its first error. It never blocks, and has no loop.
 *
 * After any call, check session_error, and then watch the descriptor as session_wants_write says.
 * Sessions are clean and subscriptions are at QoS 0, so that no broker keeps a command for later.
 */
#ifndef MQTT_SESSION_H
#define MQTT_SESSION_H

#include "mqtt/login.h"

#include <stddef.h>

enum {
    SESSION_KEEP_ALIVE_MS = 1000 /* at most, between two calls of session_keep_alive */
};

struct session_message {
    const char *topic;
    const char *payload; /* not NULL */
    size_t length;
    bool is_retained; /* it was published so, whether just now or long ago */
};

/* Called from inside session_handle_io. They must not close the session. */
struct session_callbacks {
    /* The broker has accepted the login. Subscribe now; only a refusal of the first is an error. */
    void (*accepted)(void *subject);

    /* Every subscription is in force, and what was retained under all but the last has come. */
    void (*subscribed)(void *subject);

    /* Our own publications do not come back. */
    void (*message)(void *subject, const struct session_message *message);

    /* The answer to session_ping. Optional otherwise. */
    void (*pong)(void *subject);

    /* The broker has refused the message with this id from session_publish_checked. */
    void (*refused)(void *subject, int id);
};

struct session_options {
    const struct login *login;
    const char *address; /* of the login's host, in numeric form */
    const char *client_id;
    const char *will_topic; /* may be NULL */
    const char *will_payload;
    const struct session_callbacks *callbacks;
    void *subject;
};

struct session;

/* Starts to connect. NULL only without memory. The options are not needed afterwards. */
struct session *session_open(const struct session_options *options);

/* Queues DISCONNECT behind all that was published, so that the broker drops the will. The session
 * ends with an error once that has been sent. */
void session_disconnect(struct session *session);

/* Stop watching first. Accepts NULL. */
void session_close(struct session *session);

/* Why it has ended, or NULL while it has not. */
const char *session_error(const struct session *session);

/* The same for as long as the session is open. */
int session_descriptor(const struct session *session);
bool session_wants_write(const struct session *session);

/* Call it when the descriptor is readable or writable. */
void session_handle_io(struct session *session);

/* Keeps the connection alive, and notices when the broker has fallen silent. */
void session_keep_alive(struct session *session);

/* Asks for an answer that comes in order with the messages, so that every message behind it is
 * known to have left the broker after this call. libmosquitto does not expose PINGREQ, so this
 * unsubscribes from the topic, which must not be the pattern of a subscription. */
void session_ping(struct session *session, const char *topic);

void session_subscribe(struct session *session, const char *pattern);
void session_publish(struct session *session, const struct session_message *message);

/* The same at QoS 1, since at QoS 0 a broker's access rules drop a message without a word. Returns
 * its id, or 0 when the broker gives no acknowledgements. */
int session_publish_checked(struct session *session, const struct session_message *message);

/* Whether all that was published has left. */
bool session_has_room(const struct session *session);

#endif
