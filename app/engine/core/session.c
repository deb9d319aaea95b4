#include "engine/core/session.h"

#include "api/protocol.h"

void session_send(struct session *session, json_t *message)
{
    if (session->is_dismissed || message == NULL) {
        json_decref(message);
    } else {
        protocol_write(session->out, message);
    }
}

void session_send_done(struct session *session, json_t *done)
{
    if (session->holds_endings && !session->is_dismissed) {
        protocol_write(&session->endings, done);
    } else {
        session_send(session, done);
    }
}

bool session_has_room(const struct session *session)
{
    return session->out->length < SESSION_ROOM;
}