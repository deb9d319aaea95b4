/* Lines on their way to the engine. They leave in order and at a pace that leaves the engine time
 * for its other clients. A zeroed queue is empty. */
#ifndef BRIDGE_OSC_QUEUE_H
#define BRIDGE_OSC_QUEUE_H

#include "base/list.h"
#include "base/map.h"
#include "osc/io.h"

enum {
    OSC_QUEUE_TURN_MS = 10,
    OSC_QUEUE_MAX_LINES = 1024,
    OSC_QUEUE_MAX_RUNNING = 128,
};

struct osc_queue {
    /* Private. */
    size_t running;  /* lines that have not ended */
    int64_t ping_id; /* of the request behind a full turn, until the engine has answered it */
    struct list lines;
    struct map by_fader;
    uint64_t turn_ends_ms;
    unsigned spent; /* in this turn */
};

/* Takes over a `run` request. It replaces a waiting one of the same `fader`. False, with the
 * request released, when the queue is full. */
bool osc_queue_add(struct osc_queue *queue, json_t *request, uint64_t deadline_ms);

/* Sends what may go now. Returns how many lines it has dropped as too late. */
size_t osc_queue_send(struct osc_queue *queue, const struct osc_io *io, uint64_t now_ms);

/* Call it for each `done`. */
void osc_queue_take_done(struct osc_queue *queue, int64_t id);

bool osc_queue_is_empty(const struct osc_queue *queue);
void osc_queue_free(struct osc_queue *queue);

#endif
