#include "driver/core/observer.h"

#include "driver/core/bus.h"

void observer_tell(struct node *node, const struct observation *observation)
{
    if (node->host->observe == NULL) {
        return;
    }

    struct observation shown = *observation;
    struct masked masked = {0};
    struct buffer text = {0};

    if (shown.what == OBSERVED_CLOSED) {
        shown.text = secrets_mask_text(node, shown.text, &text);
    } else if (shown.wire != NULL) {
        const struct message frame = {.type = MESSAGE_WIRE, .wire = *shown.wire};

        shown.wire = &secrets_mask_message(node, &frame, &masked)->wire;
    } else if (shown.message != NULL) {
        shown.message = secrets_mask_message(node, shown.message, &masked);
    }

    node->host->observe(node, &shown);
    secrets_free_masked(&masked);
    buffer_free(&text);
}

void observer_tell_bus(struct bus *bus, enum observed what)
{
    for (size_t i = 0; i < bus->node_count; i++) {
        observer_tell(bus->nodes[i], &(struct observation){.what = what});
    }
}

void observer_tell_call(struct node *node, const char *callback, const struct job *job)
{
    observer_tell(node, &(struct observation){OBSERVED_CALL, .job = job, .text = callback});
}
