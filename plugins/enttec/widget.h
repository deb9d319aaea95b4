/* A widget's state, and what the plugin's parts offer one another. */
#ifndef ENTTEC_WIDGET_H
#define ENTTEC_WIDGET_H

#include "protocol.h"

#include <boardop/calls.h>
#include <boardop/levels.h>

enum {
    ENTTEC_GROUP = 0, /* dmx or dmxin */
    ENTTEC_TIMER = 0, /* for the next refresh of an output, or the loss of an input */
    ENTTEC_ACTION_COUNT = 3,
};

struct enttec_widget {
    bool is_input;
    bool is_live; /* a level has been set, or the input has a signal */
    bool was_greeted_in_vain;
    uint8_t levels[ENTTEC_CHANNELS]; /* of an output */
};

/* session.c: the greeting, the probe, and all that arrives. */
void enttec_greet(bop_job *job);
void enttec_probe(bop_job *job);
bop_frame enttec_receive(bop_device *device, const bop_input *input);
void enttec_ask_parameters(bop_job *job, bop_reply *on_reply);

/* Turns the port to input, which is also the only way to stop its output. */
void enttec_ask_to_receive(bop_job *job);

/* output.c. Refreshing sends the levels again, if any were set. */
extern const bop_levels ENTTEC_LEVELS;
void enttec_write(bop_job *job);
void enttec_refresh(bop_device *device);

/* input.c. `data` is that of a frame ENTTEC_RECEIVED_DMX. */
void enttec_take_packet(bop_device *device, bop_bytes data);
void enttec_lose_signal(bop_device *device);

extern const bop_action ENTTEC_ACTIONS[ENTTEC_ACTION_COUNT];

#endif
