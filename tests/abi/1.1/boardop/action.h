/* Actions: whatever a device can do besides taking a value. */
#ifndef BOARDOP_ACTION_H
#define BOARDOP_ACTION_H

#include <boardop/job.h>

enum bop_action_flag {
    /* It writes flash, changes addressing or can cut the link, so operators are asked first. */
    BOP_ACTION_RISKY = 1 << 0,
    /* It may change the points that it is given. */
    BOP_ACTION_CHANGES_POINTS = 1 << 1,
    /* It takes one point only. Other actions get all the named points of a group in one job. */
    BOP_ACTION_ONE_POINT = 1 << 2,
    /* Cancelling sets the job's `cancelled` and wakes it, where otherwise it would end the job. */
    BOP_ACTION_CLEANS_UP = 1 << 3,
};

/* The host adds two actions of its own: `raw` on every device, and `pulse SECONDS` on every
 * switch. A plugin whose device has timers declares `pulse` itself, with the seconds as its first
 * argument; the host times whatever falls outside that range or ends in BOP_DECLINED. */
typedef struct bop_action {
    const char *name; /* lower case with hyphens; unique for its target */
    const char *help; /* one short sentence */

    /* The groups on whose points it is done, between bars: "relay|input". NULL: on the device. */
    const char *target;

    /* The groups in which it may change any point, between bars; may be NULL. The host refuses
     * the action when that takes in a locked or interlocked point. */
    const char *changes;

    /* When not 0, a first argument of n narrows `changes` to the n-th block of this many points,
     * counted from 1. A first argument of 0, or none, leaves it whole. */
    uint32_t block;

    uint32_t flags; /* enum bop_action_flag */
    uint32_t tag;   /* handed to the job, so that one step function can serve many actions */

    bop_fields arguments;
    bop_fields results;
    bop_step *step;
} bop_action;

typedef struct bop_actions {
    const bop_action *items;
    uint32_t count;
} bop_actions;

#endif
