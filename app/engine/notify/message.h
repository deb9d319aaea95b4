/* The JSON object that a notifier's program reads. docs/alarms.md has its members. */
#ifndef ENGINE_NOTIFY_MESSAGE_H
#define ENGINE_NOTIFY_MESSAGE_H

#include "base/buffer.h"
#include "engine/core/engine.h"

#include <jansson.h>

/* Start it zeroed, but for `is_cleared` or `is_test`. */
struct notify_message {
    bool is_cleared;
    bool is_test;

    /* Private. */
    size_t count;
    json_t *alarms;
};

void notify_message_add(struct notify_message *message, const char *subject, const char *text,
                        int64_t wall_ms);

/* Appends the line for at least one alarm, and frees what the message holds. */
void notify_message_finish(struct notify_message *message, const struct engine *engine,
                           struct buffer *out);

#endif
