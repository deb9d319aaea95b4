/* A command's conversation with the engine: one request at a time, each to its end. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "api/client.h"
#include "cli/invocation.h"

struct session {
    struct client *client;
    bool is_over; /* an endless request was broken off, and nothing may follow it */
};

/* What becomes of the answers to one request. Any callback may be NULL. */
struct listener {
    void (*row)(void *context, const json_t *message);
    void (*other)(void *context, const json_t *message); /* what belongs to no request */
    void (*idle)(void *context);                         /* nothing more has arrived for now */
    void *context;

    bool endless; /* only Ctrl-C ends the request, and that is no failure */
};

/* How a request ended. With success, the message is a remark, or "". */
struct ending {
    struct error error;
    bool asks; /* the message is a question, and "yes" would go ahead */
};

/* Takes a connection over, and waits for the engine's greeting. Accepts NULL, and then fails
 * without touching the error. */
bool session_open(struct session *session, struct client *client, struct error *error);

void session_close(struct session *session);

typedef bool session_task(struct session *session, const struct invocation *invocation,
                          struct error *error);

/* Does the task in a session of its own, prints any error, and returns the exit status. */
int session_perform(const struct invocation *invocation, session_task *task);

/* Sends the request, releases it, and hears it out. Progress is shown on a terminal. Ctrl-C asks
 * the engine to cancel, and a second one stops waiting for that. An engine that falls silent is
 * reported at once, and given up later with ERROR_NO_ENGINE. */
struct ending session_request(struct session *session, json_t *request,
                              const struct listener *listener);

/* session_request for a line of the grammar, which expires as in client_run. */
struct ending session_run(struct session *session, const char *line, bool yes,
                          const struct listener *listener);

/* Runs `stop`, and returns when the engine has gone, so that another can be started at once. */
struct ending session_stop(struct session *session, const char *line, bool yes);

#endif
