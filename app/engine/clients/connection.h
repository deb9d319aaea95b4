/* One client: its lines in, its messages out, and the limits that keep it from delaying others. */
#ifndef ENGINE_CLIENTS_CONNECTION_H
#define ENGINE_CLIENTS_CONNECTION_H

#include "base/line_reader.h"
#include "engine/clients/access.h"
#include "engine/clients/topics.h"
#include "engine/core/session.h"
#include "loop/buffered_socket.h"

struct connection {
    struct engine *engine;
    struct list_link in_engine;
    struct session session;
    struct buffered_socket socket;

    struct credentials credentials;
    char *user;
    char *source;
    bool read_only;
    bool operate_only;

    struct subscription subscription;

    /* Private. */
    struct line_reader lines;
    uint64_t stalled_ms; /* since when its requests have waited for it to read; or 0 */
    size_t stalled_backlog;
};

/* Takes the socket and the credentials over, and greets the client. */
void connection_open(struct engine *engine, int descriptor, struct credentials credentials,
                     enum right granted);

/* Cancels its tasks. Its other requests run on, unheard. */
void connection_close(struct connection *connection);

enum right connection_right(const struct connection *connection);

/* The connection that a request of a client has come from. */
struct connection *connection_of(const struct request *request);

/* Says `bye`, and has the connection closed at the end of this turn of the loop. */
void connection_dismiss(struct connection *connection, enum error_code status, const char *message);
json_t *connection_farewell(enum error_code status, const char *message);

/* The end of each turn of the loop calls these for every connection, in two rounds. The first goes
 * on with waiting lines and tasks, and may close the connection. The second writes, and returns
 * how soon another turn is needed, or -1. */
void connection_work(struct connection *connection);
int64_t connection_deliver(struct connection *connection);

/* Lists the users of the open consoles in the site. */
void connection_list_operators(struct engine *engine);

#endif
