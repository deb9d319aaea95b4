/* One client: its lines in, its messages out, and the limits that keep it from delaying others. */
#ifndef ENGINE_CLIENTS_CONNECTION_H
#define ENGINE_CLIENTS_CONNECTION_H

#include "config/labels.h"
#include "engine/clients/access.h"
#include "engine/clients/topics.h"
#include "engine/output/undo.h"
#include "loop/buffered_socket.h"

/* What happens as the bytes that a client has yet to read mount up. */
enum {
    CONNECTION_ROOM = 32 * 1024,           /* state and long replies wait */
    CONNECTION_NEWS_BACKLOG = 256 * 1024,  /* log and wire lines are counted as lost */
    CONNECTION_EVENT_BACKLOG = 512 * 1024, /* so are events */
    CONNECTION_MAX_BACKLOG = 1024 * 1024,  /* its requests wait, and before long it is closed */
};

struct connection {
    struct engine *engine;
    struct list_link in_engine;
    struct buffered_socket socket;

    struct credentials credentials;
    char *user;
    char *source;
    enum right granted;
    bool read_only;

    struct list requests;
    struct subscription subscription;
    struct undo_history history;
    char *selected;           /* by its last keypad line */
    struct label_list import; /* the parts of a `labels` request so far */
    size_t import_size;

    /* Private. */
    struct buffer input;
    size_t scanned;        /* bytes of the input that hold no line end */
    struct buffer endings; /* `done` messages that wait for the state to go first */
    uint64_t stalled_ms;   /* since when its requests have waited for it to read; or 0 */
    size_t stalled_backlog;
    bool is_dismissed;
};

/* Takes the socket and the credentials over, and greets the client. */
void connection_open(struct engine *engine, int descriptor, struct credentials credentials,
                     enum right granted);

/* Cancels its tasks. Its other requests run on, unheard. */
void connection_close(struct connection *connection);

enum right connection_right(const struct connection *connection);

/* Queues the message, and releases it. */
void connection_send(struct connection *connection, json_t *message);
void connection_end_request(struct connection *connection, struct request *request, json_t *done);

bool connection_has_room(const struct connection *connection);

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
