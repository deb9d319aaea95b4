#include "osc/queue.h"

#include "base/memory.h"
#include "model/json.h"

/* A button may start a whole cue, so it costs more of a turn than a fader does. */
enum {
    TURN_BUDGET = 16,
    FADER_COST = 1,
    BUTTON_COST = 4,
};

struct waiting_line {
    struct list_link in_queue;
    json_t *request;
    const char *fader; /* in the request; may be NULL */
    uint64_t deadline_ms;
};

/* Returns its request. */
static json_t *take_out(struct osc_queue *queue, struct waiting_line *line)
{
    json_t *request = line->request;

    if (line->fader != NULL) {
        map_remove(&queue->by_fader, line->fader);
    }
    list_remove(&queue->lines, &line->in_queue);
    free(line);
    return request;
}

bool osc_queue_add(struct osc_queue *queue, json_t *request, uint64_t deadline_ms)
{
    const char *fader = json_get_text(request, "fader");
    struct waiting_line *line = fader != NULL ? map_get(&queue->by_fader, fader) : NULL;

    if (line != NULL) {
        json_decref(take_out(queue, line));
    }
    if (queue->lines.count == OSC_QUEUE_MAX_LINES) {
        json_decref(request);
        return false;
    }

    line = memory_allocate(1, sizeof *line);
    *line = (struct waiting_line){.request = request, .fader = fader, .deadline_ms = deadline_ms};
    list_add(&queue->lines, &line->in_queue, line);
    if (fader != NULL) {
        map_put(&queue->by_fader, fader, line);
    }
    return true;
}

size_t osc_queue_send(struct osc_queue *queue, const struct osc_io *io, uint64_t now_ms)
{
    size_t dropped = 0;

    /* The rest after a full turn starts when the engine has got through it, however slow it is. */
    if (queue->ping_id != 0) {
        queue->turn_ends_ms = now_ms + OSC_QUEUE_TURN_MS;
    } else if (now_ms >= queue->turn_ends_ms) {
        queue->turn_ends_ms = now_ms + OSC_QUEUE_TURN_MS;
        queue->spent = 0;
    }

    for (struct waiting_line *line; (line = list_first(&queue->lines)) != NULL;) {
        if (line->deadline_ms <= now_ms) {
            json_decref(take_out(queue, line));
            dropped++;
        } else if (queue->spent < TURN_BUDGET && queue->running < OSC_QUEUE_MAX_RUNNING) {
            queue->spent += line->fader != NULL ? FADER_COST : BUTTON_COST;
            queue->running++;
            io->request(io->subject, take_out(queue, line));
            if (queue->spent >= TURN_BUDGET) {
                queue->ping_id = io->request(io->subject, json_pack("{s:s}", "op", "hello"));
            }
        } else {
            break;
        }
    }
    return dropped;
}

void osc_queue_take_done(struct osc_queue *queue, int64_t id)
{
    if (id == queue->ping_id) {
        queue->ping_id = 0;
    } else if (queue->running > 0) {
        queue->running--;
    }
}

bool osc_queue_is_empty(const struct osc_queue *queue)
{
    return queue->lines.count == 0;
}

void osc_queue_free(struct osc_queue *queue)
{
    while (!osc_queue_is_empty(queue)) {
        json_decref(take_out(queue, list_first(&queue->lines)));
    }
    map_free(&queue->by_fader);
}
