/* A session: one client, as the commands that it runs see it. clients/connection.h has its socket.
 */
#ifndef ENGINE_CORE_SESSION_H
#define ENGINE_CORE_SESSION_H

#include "base/buffer.h"
#include "base/list.h"
#include "config/labels.h"
#include "language/verbs.h"

#include <jansson.h>

/* What happens as the bytes that a client has yet to read mount up. */
enum {
    SESSION_ROOM = 32 * 1024,           /* state and long replies wait */
    SESSION_NEWS_BACKLOG = 256 * 1024,  /* log and wire lines are counted as lost */
    SESSION_EVENT_BACKLOG = 512 * 1024, /* so are events */
    SESSION_MAX_BACKLOG = 1024 * 1024,  /* its requests wait, and before long it is closed */
};

struct session {
    enum right granted;
    struct list requests;

    struct buffer *out; /* what the client has yet to read */
    bool is_dismissed;  /* it has been said goodbye to, and is sent nothing more */

    /* A subscriber gets `done` after the state that the command changed, so those wait here. */
    bool holds_endings;
    struct buffer endings;

    char *selected;            /* by its last keypad line */
    struct undo_history *undo; /* NULL until it changes something */
    struct label_list import;  /* the parts of a `labels` or `bindings` request so far */
    const struct label_columns *import_columns; /* which of the two; NULL for none */
    size_t import_size;
    struct buffer show_parts; /* those of a `show` request */
};

/* These queue a message, and release it. */
void session_send(struct session *session, json_t *message);
void session_send_done(struct session *session, json_t *done);

bool session_has_room(const struct session *session);

#endif
