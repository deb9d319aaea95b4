/* What the plugin knows of one cage, and the parts that work on it. */
#ifndef KISSBOX_CAGE_H
#define KISSBOX_CAGE_H

#include "protocol.h"

#include <boardop/calls.h>

enum kissbox_group {
    KISSBOX_GROUP_RELAY,
    KISSBOX_GROUP_INPUT,
    KISSBOX_GROUP_LEVEL,
    KISSBOX_GROUP_ANALOG,
};

struct kissbox_card {
    const char *name;
    enum kissbox_group group;
    uint32_t channels;
    bool digital;
    bool output;
};

struct kissbox_slot {
    const struct kissbox_card *card;  /* NULL when it is empty */
    uint32_t first;                   /* the index of its first point in the card's group */
    uint8_t values[KISSBOX_CHANNELS]; /* as last heard; 0 or 1 on a digital card */

    bool is_awaited;           /* its latest read has had no answer */
    uint64_t doubted_until_ms; /* a status may be the late answer to an earlier read */

    uint32_t missed_polls; /* in a row */
    bool lapsed;           /* its points are stale, and it is seldom asked */
    uint64_t retry_ms;     /* when a lapsed slot is next asked */
};

struct kissbox_cage {
    struct kissbox_slot slots[KISSBOX_SLOTS];
    uint8_t responsive;  /* the fitted slot that answered last */
    uint32_t pause_step; /* how long a pause follows each write; see write.c */
};

/* A job's memory. */
struct kissbox_work {
    uint8_t slot;
    uint8_t next_slot;

    /* A write. The masks have a bit for each channel. */
    uint8_t values[KISSBOX_CHANNELS];
    uint32_t named;
    uint32_t unsent;
    uint32_t mismatches; /* read-backs that differed */
    bool has_matched;
    bool is_pause_due;
    uint64_t read_ms; /* when the latest read-back left */
};

/* --- slots.c --- */

/* Fits the cards that the `slots` setting lists and declares their points, or rejects it. */
void kissbox_fit_cards(bop_device *device, const char *list);

/* The slot that holds a declared point. */
uint8_t kissbox_slot_of(const struct kissbox_cage *cage, uint32_t group, uint32_t index);

/* --- status.c --- */

/* Makes the job's request. A read is answered by the status of the same slot and channel. */
void kissbox_ask(bop_job *job, struct kissbox_message message, uint32_t flags, bop_reply *on_reply);

bop_frame kissbox_receive(bop_device *device, const bop_input *input);
void kissbox_greet(bop_job *job);
void kissbox_poll(bop_job *job);
void kissbox_probe(bop_job *job);

/* --- write.c --- */

/* Forgets how long a pause the cage has needed after a write. */
void kissbox_reset_pause(bop_device *device);

/* Names one channel of the work's slot, and the value that it should take. */
void kissbox_plan(struct kissbox_work *work, uint32_t channel, uint8_t value);

/* One turn of sending what was planned and reading it back. It finishes the job. */
void kissbox_carry_out(bop_job *job);

void kissbox_write(bop_job *job);

/* --- actions.c --- */

#define KISSBOX_ACTION_COUNT 3
extern const bop_action kissbox_actions[KISSBOX_ACTION_COUNT];

#endif
