/* The timing of the DMX line, and ending the output. */
#include "widget.h"

enum {
    TIMING_BREAK,
    TIMING_MARK,
    TIMING_RATE,
};

static const bop_field TIMING[] = {
    [TIMING_BREAK] = {.name = "break",
                      .help = "The break before each packet, in microseconds.",
                      .type = BOP_TYPE_INTEGER,
                      .minimum = 96,
                      .maximum = 1355,
                      .unit = "us"},
    [TIMING_MARK] = {.name = "mark",
                     .help = "The mark after the break, in microseconds.",
                     .type = BOP_TYPE_INTEGER,
                     .minimum = 11,
                     .maximum = 1355,
                     .unit = "us"},
    [TIMING_RATE] = {.name = "rate",
                     .help = "Packets a second; 0 for as many as fit.",
                     .type = BOP_TYPE_INTEGER,
                     .maximum = 40},
};

static uint32_t rounded(double positive)
{
    return (uint32_t)(positive * 2 + 1) / 2;
}

static void give_timing(bop_job *job, bop_bytes frame)
{
    const struct enttec_timing timing = enttec_decode_parameters(frame).timing;

    bop_result_number(job, "break", rounded(timing.break_steps * ENTTEC_STEP_US));
    bop_result_number(job, "mark", rounded(timing.mark_steps * ENTTEC_STEP_US));
    bop_result_number(job, "rate", timing.rate);
    bop_finish(job, BOP_CONFIRMED);
}

static void read_timing(bop_job *job)
{
    enttec_ask_parameters(job, give_timing);
}

static struct enttec_timing wanted_timing(const bop_job *job)
{
    return (struct enttec_timing){
        .break_steps = (uint8_t)rounded(job->arguments[TIMING_BREAK].number / ENTTEC_STEP_US),
        .mark_steps = (uint8_t)rounded(job->arguments[TIMING_MARK].number / ENTTEC_STEP_US),
        .rate = (uint8_t)job->arguments[TIMING_RATE].number,
    };
}

static void check_timing(bop_job *job, bop_bytes frame)
{
    const struct enttec_timing found = enttec_decode_parameters(frame).timing;
    const struct enttec_timing wanted = wanted_timing(job);

    if (memcmp(&found, &wanted, sizeof found) == 0) {
        bop_finish(job, BOP_CONFIRMED);
    } else {
        bop_refuse(job, "the widget reports another timing, which `timing` shows; some clones "
                        "cannot change it");
    }
}

/* Setting it stops the output, so the levels follow. */
static void set_timing(bop_job *job)
{
    const struct enttec_widget *widget = job->device->state;
    uint8_t storage[ENTTEC_MAX_FRAME];
    bop_writer frame = bop_writer_of(storage, sizeof storage);

    if (job->turn > 0) {
        enttec_ask_parameters(job, check_timing);
        return;
    }

    enttec_encode_set_parameters(&frame, wanted_timing(job));
    bop_ask(job, (bop_request){.flags = BOP_REQUEST_NO_REPLY, .bytes = bop_written(&frame)},
            "set parameters");
    if (!widget->is_input) {
        enttec_refresh(job->device);
    }
}

static void release(bop_job *job)
{
    struct enttec_widget *widget = job->device->state;

    if (widget->is_input) {
        bop_refuse(job, "this widget is an input, and sends nothing");
        return;
    }

    widget->is_live = false;
    memset(widget->levels, 0, sizeof widget->levels);
    bop_publish(job->device, ENTTEC_GROUP, 0, NULL, ENTTEC_CHANNELS, BOP_UNKNOWN);

    enttec_ask_to_receive(job);
    bop_finish(job, BOP_SENT);
}

const bop_action ENTTEC_ACTIONS[ENTTEC_ACTION_COUNT] = {
    {.name = "timing",
     .help = "Show the timing of the DMX that it sends.",
     .results = BOP_LIST(TIMING),
     .step = read_timing},
    {.name = "set-timing",
     .help = "Store another timing in the widget, for fixtures that flicker.",
     .flags = BOP_ACTION_RISKY,
     .arguments = BOP_LIST(TIMING),
     .step = set_timing},
    {.name = "release",
     .help = "Stop sending DMX, until a level is set again.",
     .changes = "dmx",
     .step = release},
};
