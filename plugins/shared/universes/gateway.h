/* What the sACN and Art-Net simulators share: a gateway in which each universe has a DMX output
 * and a DMX input.
 *
 * Its points are `dmx` (what the output carries), `dmxin` (what is fed to the input, which starts
 * to send once one is set) and `packets`, by universe (how many the output has taken).
 */
#ifndef UNIVERSES_GATEWAY_H
#define UNIVERSES_GATEWAY_H

#include <boardop/bytes.h>
#include <boardop/simulator.h>

enum {
    GATEWAY_CHANNELS = 512
};

struct gateway_port {
    uint32_t universe;
    uint8_t output[GATEWAY_CHANNELS];
    uint32_t packets;

    bool is_fed;
    uint8_t input[GATEWAY_CHANNELS];
    uint32_t packets_sent;
};

typedef void gateway_sender(bop_sim *sim, const struct gateway_port *port);

/* The simulator's state. */
struct gateway {
    gateway_sender *send_input;
    struct gateway_port *ports;
    uint32_t port_count;
};

/* The simulator's first setting is the list of its universes. */
const char *gateway_create(bop_sim *sim, gateway_sender *send_input);

/* Puts levels on the universe's output, if it has one. `count` is GATEWAY_CHANNELS at most. */
void gateway_output(bop_sim *sim, uint32_t universe, const uint8_t *levels, uint32_t count);

/* The callbacks of the same names. */
void gateway_destroy(bop_sim *sim);
void gateway_wake(bop_sim *sim);
uint32_t gateway_inspect(bop_sim *sim, const bop_sim_point *point, double *value);
uint32_t gateway_disturb(bop_sim *sim, const bop_sim_point *point, double value);
void gateway_stir(bop_sim *sim);

/* All of a simulator's table but `settings`, `create` and `receive`. */
#define GATEWAY_SIMULATOR                                                                          \
    .size = sizeof(bop_simulator), .state_size = sizeof(struct gateway),                           \
    .destroy = gateway_destroy, .wake = gateway_wake, .inspect = gateway_inspect,                  \
    .disturb = gateway_disturb, .stir = gateway_stir

#endif
