/* One connection to a broker, from its start to its first fault. It never blocks, and has no loop.
 *
 * After any call, look at session_fault, and then watch the descriptor as session_wants_write says.
 * Sessions are clean and all traffic is at QoS 0, so that no broker keeps a command for later. */
#ifndef MQTT_SESSION_H
#define MQTT_SESSION_H

#include "mqtt/login.h"

#include <stddef.h>

enum {
    SESSION_TEND_MS = 1000 /* between two calls of session_tend */
};

struct session_message {
    const char *topic;
    const char *payload; /* not NULL */
    size_t length;
    bool is_retained; /* it was published so, whether just now or long ago */
};

/* These come from inside session_work, and may not close the session. */
struct session_events {
    /* The broker has let us in. Subscribe now, the vital topics first. */
    void (*accepted)(void *subject);

    /* Every subscription is in force, and what was retained under all but the last has come. */
    void (*subscribed)(void *subject);

    /* Never one of our own. */
    void (*message)(void *subject, const struct session_message *message);
};

struct session_plan {
    const struct login *login;
    const char *address; /* of the login's host, in numeric form */
    const char *client_id;
    const char *will_topic; /* may be NULL */
    const char *will_payload;
    const struct session_events *events;
    void *subject;
};

struct session;

/* Starts to connect. NULL only without memory. The plan is not needed afterwards. */
struct session *session_open(const struct session_plan *plan);

/* Says goodbye behind all that was published, so that the broker drops the will. The session
 * then ends with a fault, as soon as that has left. */
void session_part(struct session *session);

/* Stop watching first. Accepts NULL. */
void session_close(struct session *session);

/* Why it has ended, or NULL while it has not. */
const char *session_fault(const struct session *session);

/* The same for as long as the session is open. */
int session_descriptor(const struct session *session);
bool session_wants_write(const struct session *session);

/* The descriptor is ready, in whichever way. */
void session_work(struct session *session);

/* Keeps the connection alive, and notices when the broker has fallen silent. */
void session_tend(struct session *session);

void session_subscribe(struct session *session, const char *pattern);
void session_publish(struct session *session, const struct session_message *message);

/* Whether all that was published has left. */
bool session_has_room(const struct session *session);

#endif
