/* One simulated device, with no link and no clock of its own.
 *
 * The owner gives it the time and the controller's bytes, and carries what it sends. */
#ifndef SIM_CORE_H
#define SIM_CORE_H

#include "driver/plugin.h"
#include "model/setup.h"
#include "sim/duration.h"

#include <boardop/simulator.h>

enum {
    /* After so long a silence on a stream, the device drops an unfinished command. */
    SIM_PAUSE_MS = 250
};

struct sim_core;

/* The callbacks must not call back into the core. */
struct sim_core_options {
    const struct plugin *plugin;
    const struct settings *settings; /* the simulator's own; may be NULL */
    enum bop_link_kind link;
    uint64_t seed;
    uint64_t now_ms;

    void *owner;

    /* A frame from the device, while a controller is connected. */
    void (*send)(void *owner, bop_bytes frame);

    /* Optional. Called with each command after the device has consumed it. */
    void (*on_command)(void *owner, bop_bytes command);
};

/* Powers the device on. NULL, with ERROR_WRONG, when the plugin has no simulator or a setting is
 * wrong. The plugin must outlive the core. */
struct sim_core *sim_core_new(const struct sim_core_options *options, struct error *error);

/* Accepts NULL. */
void sim_core_free(struct sim_core *core);

/* When the device next wants sim_core_advance, or SIM_NEVER. Any call below may change it. */
uint64_t sim_core_due_ms(const struct sim_core *core);

/* Moves the clock on, and does all that falls due on the way. The calls below take place at the
 * time last given here. */
void sim_core_advance(struct sim_core *core, uint64_t now_ms);

/* Each does nothing when the device is in that state already. */
void sim_core_connect(struct sim_core *core);
void sim_core_disconnect(struct sim_core *core);

/* Has the device take no more commands on this connection, as its own `hang_up` does. The owner
 * closes the connection once all that the device has sent has left. */
void sim_core_hang_up(struct sim_core *core);
bool sim_core_is_hanging_up(const struct sim_core *core);

/* Bytes from the controller: one read, or on UDP and multicast one datagram. */
void sim_core_receive(struct sim_core *core, bop_bytes bytes);

/* Reads a point, or changes it as someone at the device would. Points are written without a
 * device: "relay.3", "led.12/3". */
bool sim_core_inspect(struct sim_core *core, const char *point, double *value, struct error *error);
bool sim_core_disturb(struct sim_core *core, const char *point, double value, struct error *error);

/* Lets the device make a random change of its own, as for `lively=yes`. */
void sim_core_stir(struct sim_core *core);

/* The controller's UDP port to which the device sends, or 0 for the one that it sent from. */
uint16_t sim_core_reply_port(const struct sim_core *core);

#endif
