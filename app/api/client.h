/* A client's connection to the engine. It has no loop of its own: wait with client_wait, or watch
 * its descriptor and call client_next until that has nothing. */
#ifndef API_CLIENT_H
#define API_CLIENT_H

#include "api/protocol.h"

struct client;

/* Fails with ERROR_NO_ENGINE when nothing listens, and ERROR_FAILED when it is not allowed. */
struct client *client_connect(const char *socket_path, struct error *error);
void client_close(struct client *client);

int client_descriptor(const struct client *client);

/* Gives the request the next id, sends it whole, and releases it. Returns the id. When the engine
 * has gone, or takes none of it for heartbeat_timeout_ms, the connection ends at the next read. */
int64_t client_send(struct client *client, json_t *request);

/* Says who is asking: "console", "shell", "mqtt". */
int64_t client_hello(struct client *client, const char *source, bool read_only);

/* Sends one line of the grammar, which expires unless the engine starts it within
 * heartbeat_timeout_ms. `yes` answers a question in advance. */
int64_t client_run(struct client *client, const char *line, bool yes);

/* The next message, which the caller releases, or NULL when none is waiting. Never blocks. */
json_t *client_next(struct client *client);

/* The same, waiting up to the time given, or for ever when that is negative. A signal ends the
 * wait early. */
json_t *client_wait(struct client *client, int timeout_ms);

/* Whether the engine has gone, and all that it sent has been read. */
bool client_ended(struct client *client);

#endif
