/* The faults that can be switched on in any simulated device. See docs/simulators.md. */
#ifndef SIM_FAULTS_H
#define SIM_FAULTS_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/suggest.h"

#include <boardop/host.h>

enum sim_fault_name {
    SIM_FAULT_MUTE,
    SIM_FAULT_REFUSE,
    SIM_FAULT_BUSY,
    SIM_FAULT_IDLE,
    SIM_FAULT_ONE_REQUEST,
    SIM_FAULT_BANNER,
    SIM_FAULT_TELNET,
    SIM_FAULT_OLD_BYTES,
    SIM_FAULT_BACKLOG,
    SIM_FAULT_JUNK,
    SIM_FAULT_GARBLE,
    SIM_FAULT_SPLIT,
    SIM_FAULT_MERGE,
    SIM_FAULT_ECHO,
    SIM_FAULT_DELAY,
    SIM_FAULT_DROP_REPLIES,
    SIM_FAULT_DROP_REQUESTS,
    SIM_FAULT_HOLD_REPLIES,
    SIM_FAULT_HOLD_REQUESTS,
    SIM_FAULT_OVERRUN,
    SIM_FAULT_ONLY_FROM_PORT,
    SIM_FAULT_COUNT,
};

/* All zero while it is off. */
struct sim_fault {
    bool on;
    uint64_t amount;     /* microseconds, bytes, or the number of frames still to be affected */
    double percent;      /* of frames, where no number of them is given */
    struct buffer bytes; /* what it sends */
};

/* Zeroed, none is on. */
struct sim_faults {
    struct sim_fault of[SIM_FAULT_COUNT];
};

/* Switches them all off. */
void sim_faults_clear(struct sim_faults *faults);

bool sim_faults_exists(const char *name);
void sim_faults_suggest(struct suggestion *suggestion);

/* `value` is "" for the fault's usual one, and "off" to end it. It fails for a fault that a link
 * of this kind cannot have. */
bool sim_faults_set(struct sim_faults *faults, const char *name, const char *value,
                    enum bop_link_kind link, struct error *error);

/* Appends the names of those that are on, with spaces between them. */
void sim_faults_print(struct buffer *out, const struct sim_faults *faults);

/* For a fault that takes a number or a share of frames: whether it affects the present one. */
bool sim_fault_strikes(struct sim_fault *fault, uint64_t *random_state);

#endif
