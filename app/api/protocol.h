/* The messages between clients and the engine: one JSON object to a line.
 * docs/protocol.md is the reference. */
#ifndef API_PROTOCOL_H
#define API_PROTOCOL_H

#include "base/buffer.h"
#include "base/error.h"

#include <jansson.h>
#include <stdint.h>

enum {
    PROTOCOL_VERSION = 1,
    PROTOCOL_MAX_REQUEST = 1024 * 1024,      /* bytes in a line from a client */
    PROTOCOL_MAX_MESSAGE = 16 * 1024 * 1024, /* bytes in a line from the engine */
};

/* How a command ends. */
enum outcome {
    OUTCOME_CONFIRMED,
    OUTCOME_SENT,
    OUTCOME_REFUSED,
    OUTCOME_TIMED_OUT,
};

#define OUTCOME_NAMES "confirmed|sent|refused|timed-out"

/* The `done` message. */
struct verdict {
    enum outcome outcome;
    enum error_code status; /* the exit status that goes with it */
    const char *message;    /* may be NULL; with success it is a remark */
    bool asks;              /* refused because it needs confirmation; the message is the question */
    bool superseded;        /* refused only because a newer value took its place */
};

/* Appends the message and its line end, and releases it. */
void protocol_write(struct buffer *out, json_t *message);

json_t *protocol_done(int64_t id, const struct verdict *verdict);

/* The verdict borrows its message from the object. */
struct verdict protocol_read_done(const json_t *message);

bool protocol_is(const json_t *message, const char *type);

#endif
