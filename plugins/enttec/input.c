/* The levels that arrive at the widget's port. */
#include "widget.h"

enum {
    LOSS_MS = 1500 /* DMX512 allows a second between two packets */
};

void enttec_lose_signal(bop_device *device)
{
    struct enttec_widget *widget = device->state;

    if (widget->is_live) {
        bop_log(device, BOP_LOG_WARNING, "the DMX signal is lost");
    }

    widget->is_live = false;
    bop_publish(device, ENTTEC_GROUP, 0, NULL, ENTTEC_CHANNELS, BOP_LAPSED);
    bop_describe(device, NULL, "no DMX signal");
}

/* What the line holds when it is first heard is state, and no event. */
static void publish(bop_device *device, bop_bytes levels)
{
    struct enttec_widget *widget = device->state;
    double values[ENTTEC_CHANNELS];

    for (uint32_t channel = 0; channel < levels.length; channel++) {
        values[channel] = levels.data[channel];
    }
    bop_publish(device, ENTTEC_GROUP, 0, values, levels.length,
                widget->is_live ? BOP_REPORTED : BOP_RESTATED);
    bop_publish(device, ENTTEC_GROUP, levels.length, NULL, ENTTEC_CHANNELS - levels.length,
                BOP_UNKNOWN);

    widget->is_live = true;
    bop_describe(device, NULL, "");
    bop_set_timer(device, ENTTEC_TIMER, LOSS_MS);
}

void enttec_take_packet(bop_device *device, bop_bytes data)
{
    bop_reader reader = bop_reader_of(data);
    const uint8_t errors = bop_read_u8(&reader);
    const uint8_t start_code = bop_read_u8(&reader);

    if (errors != 0 || reader.rest.length == 0 || reader.rest.length > ENTTEC_CHANNELS) {
        bop_explain(device, "a damaged packet, ignored");
    } else if (start_code != ENTTEC_START_CODE_LEVELS) {
        bop_explain(device, "start code %02X, ignored", start_code);
    } else {
        bop_explain(device, "%u levels", reader.rest.length);
        publish(device, reader.rest);
    }
}
