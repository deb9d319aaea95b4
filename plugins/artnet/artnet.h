/* An Art-Net device: its state, and what its parts offer one another. */
#ifndef ARTNET_ARTNET_H
#define ARTNET_ARTNET_H

#include "protocol.h"

#include "universes/output.h"

enum {
    ARTNET_MAX_NODES = 1024,
    ARTNET_NODE_RESULTS = 9,
};

struct artnet_poll_result {
    struct artnet_node node;
    uint64_t heard_ms;
};

struct artnet {
    struct universes universes;
    uint32_t polls_answered;

    /* The replies to our own polls, in order of address and part. */
    struct artnet_poll_result *poll_results;
    uint32_t poll_result_count;
    uint64_t polls_end_ms;
};

union artnet_job {
    struct output_round round;
    uint64_t polled_ms;
};

/* stream.c: levels, and every packet that arrives. */
extern const struct universes_protocol artnet_protocol;
bop_frame artnet_receive(bop_device *device, const bop_input *input);

/* answer.c: says which universes a listening device takes. */
void artnet_answer_poll(bop_device *device, const struct artnet_poll *poll);

/* poll.c: the action `poll [SECONDS]`. Noting a reply is false when no poll awaits one. */
extern const bop_field artnet_node_results[ARTNET_NODE_RESULTS];
void artnet_poll_nodes(bop_job *job);
bool artnet_note_reply(bop_device *device, const struct artnet_node *node);

#endif
