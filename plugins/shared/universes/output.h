/* When a universe is sent: at once on a change, a few times more, and then as a keep-alive. */
#ifndef UNIVERSES_OUTPUT_H
#define UNIVERSES_OUTPUT_H

#include "universes/universes.h"

#include <boardop/levels.h>

/* A job's memory starts with this. */
struct output_round {
    uint32_t next; /* the position of the universe to look at */
};

/* The plugin's extension BOP_EXTENSION_LEVELS. */
extern const bop_levels OUTPUT_LEVELS;

/* The plugin's `write`. */
void output_write(bop_job *job);

/* The step of the action `release UNIVERSES`. */
void output_release(bop_job *job);

void output_wake(bop_device *device);

/* Stops sending the universe, and forgets its levels. */
void output_end(bop_device *device, struct universe *universe);

/* Whether this is a packet of our own, which multicast or broadcast has brought back. */
bool output_is_echo(const struct universe *universe, bop_bytes packet);

#endif
