/* A queue for one direction of a line: bytes in transit, in pieces that each have an arrival time.
 */
#ifndef SIM_LANE_H
#define SIM_LANE_H

#include "sim/duration.h"

#include <boardop/types.h>

struct sim_piece {
    struct sim_piece *next;
    uint64_t due_us;
    uint32_t length;
    uint8_t data[];
};

/* A zeroed lane is empty. */
struct sim_lane {
    struct sim_piece *first;
    struct sim_piece *last;
    size_t length;    /* in bytes */
    uint64_t free_us; /* when the last byte will have passed */
};

/* Zeroed, bytes pass whole and at once. */
struct sim_pace {
    uint32_t baud;
    uint32_t piece_length; /* at most; 0 for any */
    uint64_t gap_us;       /* between pieces */
};

/* Adds bytes whose transmission may start at `start_us`. False, with nothing added, when full. */
bool sim_lane_add(struct sim_lane *lane, bop_bytes bytes, uint64_t start_us, struct sim_pace pace);

/* When the first piece arrives, or SIM_NEVER. */
uint64_t sim_lane_due_us(const struct sim_lane *lane);

/* The first piece if it has arrived, which the caller frees, or NULL. */
struct sim_piece *sim_lane_take(struct sim_lane *lane, uint64_t now_us);

void sim_lane_clear(struct sim_lane *lane);

#endif
