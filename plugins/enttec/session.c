/* Learning whether the widget is there, and sorting what it sends. */
#include "widget.h"

void enttec_ask_parameters(bop_job *job, bop_reply *on_reply)
{
    uint8_t storage[ENTTEC_MAX_FRAME];
    bop_writer frame = bop_writer_of(storage, sizeof storage);

    enttec_encode_get_parameters(&frame);
    bop_ask(job,
            (bop_request){.flags = BOP_REQUEST_REPEATABLE,
                          .bytes = bop_written(&frame),
                          .on_reply = on_reply},
            "get parameters");
}

void enttec_ask_to_receive(bop_job *job)
{
    uint8_t storage[ENTTEC_MAX_FRAME];
    bop_writer frame = bop_writer_of(storage, sizeof storage);

    enttec_encode_receive_all(&frame);
    bop_ask(job, (bop_request){.flags = BOP_REQUEST_NO_REPLY, .bytes = bop_written(&frame)},
            "stop sending, and receive");
}

/* Any other request would end the look that the widget is sending, even one from before we came. */
void enttec_probe(bop_job *job)
{
    enttec_ask_parameters(job, bop_confirm_on_reply);
}

static void end_greeting(bop_job *job, bop_bytes frame)
{
    struct enttec_widget *widget = job->device->state;
    const struct enttec_parameters parameters = enttec_decode_parameters(frame);
    char model[BOP_MAX_MESSAGE];

    (void)snprintf(model, sizeof model, "firmware %u.%u", parameters.firmware_major,
                   parameters.firmware_minor);
    bop_describe(job->device, model, NULL);

    widget->was_greeted_in_vain = false;
    if (!widget->is_input) {
        bop_finish(job, BOP_CONFIRMED);
    }
}

/* A program that was cut off in mid-frame leaves the widget waiting for the rest. Zeros fill that
 * frame up, and it is thrown away for want of an end byte. */
static void flush_unfinished_frame(bop_device *device)
{
    static const uint8_t ZEROS[ENTTEC_MAX_FRAME] = {0};

    bop_send(device, bop_bytes_of(ZEROS, sizeof ZEROS), "zeros, to end any unfinished frame");
}

/* The host writes the last commanded levels again once the widget is online. */
void enttec_greet(bop_job *job)
{
    struct enttec_widget *widget = job->device->state;

    if (job->turn > 0) {
        enttec_ask_to_receive(job);
        bop_finish(job, BOP_CONFIRMED);
        return;
    }

    if (widget->was_greeted_in_vain) {
        flush_unfinished_frame(job->device);
    }

    *widget = (struct enttec_widget){.is_input = widget->is_input, .was_greeted_in_vain = true};
    if (widget->is_input) {
        enttec_lose_signal(job->device);
    }
    enttec_ask_parameters(job, end_greeting);
}

static enum bop_frame_kind take_frame(bop_device *device, const struct enttec_frame *frame)
{
    const struct enttec_widget *widget = device->state;

    if (frame->label == ENTTEC_GET_PARAMETERS) {
        bop_explain(device, "parameters");
        return BOP_FRAME_REPLY;
    }

    /* An output is an input until a level is set, and another program may have asked for changes.
     */
    if (!widget->is_input || frame->label != ENTTEC_RECEIVED_DMX) {
        return BOP_FRAME_FILLER;
    }

    enttec_take_packet(device, frame->data);
    return BOP_FRAME_REPORT;
}

bop_frame enttec_receive(bop_device *device, const bop_input *input)
{
    struct enttec_frame frame;
    const enum enttec_scan scan = enttec_decode(input->bytes, &frame);

    if (scan == ENTTEC_SCAN_FRAME) {
        return bop_frame_of(take_frame(device, &frame), frame.length);
    }
    if (scan == ENTTEC_SCAN_SHORT && input->ended == 0) {
        return bop_frame_of(BOP_FRAME_INCOMPLETE, 0);
    }
    return bop_frame_of(BOP_FRAME_JUNK, 1);
}
