#include "gateway/outbox.h"

#include "model/json.h"

void outbox_retain(struct outbox *outbox, const char *topic, const char *payload)
{
    /* The topic moves to the back of the queue, so that "online" never overtakes the values. */
    json_object_del(outbox->waiting, topic);
    json_put(outbox->waiting, topic, json_string_nocheck(payload));
}

void outbox_send(struct outbox *outbox, const char *topic, json_t *message)
{
    struct buffer payload = {0};

    if (outbox->is_open) {
        json_print(&payload, message);
        outbox->io->publish(outbox->io->subject, topic, buffer_text(&payload), false);
    }

    buffer_free(&payload);
    json_decref(message);
}

bool outbox_drain(struct outbox *outbox)
{
    const struct gateway_io *io = outbox->io;
    void *first = json_object_iter(outbox->waiting);

    while (first != NULL && outbox->is_open && io->has_room(io->subject)) {
        const char *topic = json_object_iter_key(first);

        io->publish(io->subject, topic, json_string_value(json_object_iter_value(first)), true);
        json_object_del(outbox->waiting, topic);
        first = json_object_iter(outbox->waiting);
    }
    return first == NULL;
}
