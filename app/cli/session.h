/* A shell command's connection to the engine. It runs one request at a time. */
#ifndef CLI_SESSION_H
#define CLI_SESSION_H

#include "api/client.h"
#include "cli/invocation.h"
#include "model/site.h"

struct session {
    struct client *client;
    json_t *greeting; /* the engine's `hello` */
    bool is_over;     /* an endless request was broken off, and nothing may follow it */
};

/* Callbacks for the answers to one request. Any may be NULL. */
struct session_callbacks {
    void (*row)(void *context, const json_t *message);
    void (*other)(void *context, const json_t *message); /* what belongs to no request */
    void (*idle)(void *context);                         /* nothing more has arrived for now */
    void *context;

    bool endless; /* only Ctrl-C ends the request, and that is no failure */
};

/* How a request ended. With success, the message is a remark, or "". */
struct session_result {
    struct error error;
    bool asks; /* the message is a question, and "yes" would go ahead */
};

/* Takes ownership of the client, and waits for the engine's greeting. With a NULL client it fails
 * and leaves the error as it is. */
bool session_open(struct session *session, struct client *client, struct error *error);

void session_close(struct session *session);

typedef bool session_task(struct session *session, const struct invocation *invocation,
                          struct error *error);

/* Does the task in a session of its own, prints any error, and returns the exit status. */
int session_perform(const struct invocation *invocation, session_task *task);

/* Sends the request, releases it, and waits for its `done`. Progress is shown on a terminal. Ctrl-C
 * asks the engine to cancel, and a second one stops waiting for that. An engine that falls silent
 * is reported at once, and given up later with ERROR_NO_ENGINE. */
struct session_result session_request(struct session *session, json_t *request,
                                      const struct session_callbacks *callbacks);

/* session_request for a line of the grammar, which expires as in client_run. */
struct session_result session_run(struct session *session, const char *line, bool yes,
                                  const struct session_callbacks *callbacks);

/* Fills an empty site with the engine's, as it is now. */
bool session_copy_site(struct session *session, struct site *site, struct error *error);

/* Runs `stop`, and returns when the engine has gone, so that another can be started at once. */
struct session_result session_stop(struct session *session, const char *line, bool yes);

/* Puts the question that is the error's message to the person at the terminal. Without a terminal
 * or a yes it fails, and the error then says that nothing was done. */
bool session_ask(struct error *question);

#endif
