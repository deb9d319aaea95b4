/* Sending levels. The widget repeats the last frame on its DMX line by itself. */
#include "widget.h"

enum {
    /* Nothing is acknowledged, so this makes up for a frame that was lost, and for a request sent
     * with `raw` that has stopped the output. */
    REFRESH_MS = 1000
};

static void store(bop_device *device, uint32_t group, uint32_t first, const uint8_t *levels,
                  uint32_t count)
{
    struct enttec_widget *widget = device->state;

    (void)group;
    memcpy(widget->levels + first, levels, count);
}

const bop_levels ENTTEC_LEVELS = {.size = sizeof ENTTEC_LEVELS, .store = store};

static void send_levels(bop_job *job, const char *meaning)
{
    const struct enttec_widget *widget = job->device->state;
    uint8_t storage[ENTTEC_MAX_FRAME];
    bop_writer frame = bop_writer_of(storage, sizeof storage);

    enttec_encode_levels(&frame, widget->levels);
    bop_ask(job, (bop_request){.flags = BOP_REQUEST_NO_REPLY, .bytes = bop_written(&frame)}, "%s",
            meaning);
    bop_set_timer(job->device, ENTTEC_TIMER, REFRESH_MS);
}

/* The channels that nobody has set go out too, so their zeros are as well known as the rest. */
static void publish_all(bop_device *device)
{
    const struct enttec_widget *widget = device->state;
    double values[ENTTEC_CHANNELS];

    for (uint32_t channel = 0; channel < ENTTEC_CHANNELS; channel++) {
        values[channel] = widget->levels[channel];
    }
    bop_publish(device, ENTTEC_GROUP, 0, values, ENTTEC_CHANNELS, BOP_ASSUMED);
}

void enttec_write(bop_job *job)
{
    struct enttec_widget *widget = job->device->state;

    for (uint32_t i = 0; i < job->change_count; i++) {
        widget->levels[job->changes[i].index] = (uint8_t)job->changes[i].value;
    }

    if (!widget->is_live) {
        widget->is_live = true;
        publish_all(job->device);
    }

    send_levels(job, "new levels");
    bop_finish(job, BOP_SENT);
}

static void send_again(bop_job *job)
{
    const struct enttec_widget *widget = job->device->state;

    if (widget->is_live) {
        send_levels(job, "the same levels");
    }
    bop_finish(job, BOP_SENT);
}

void enttec_refresh(bop_device *device)
{
    bop_start_task(device, send_again, 0, BOP_TASK_URGENT);
}
