/* The simulator extension: the device's side of the wire, for demos and tests.
 *
 * A plugin offers it from its `extension` callback. Write it from the manual and share no protocol
 * code with the plugin, so that one misreading cannot pass its own test. Ports, pseudo-terminals,
 * line speed and link faults are the host's.
 */
#ifndef BOARDOP_SIMULATOR_H
#define BOARDOP_SIMULATOR_H

#include <boardop/field.h>
#include <boardop/host.h>

#define BOP_EXTENSION_SIMULATOR "boardop.simulator"

typedef struct bop_sim bop_sim;

/* A point as operators write it: "led", 12, 3 is led.12/3. `row` is 0 for plain numbers. */
typedef struct bop_sim_point {
    const char *group;
    uint32_t row;
    uint32_t number;
} bop_sim_point;

/* Owned by the host, and valid from `create` until `destroy` returns. */
struct bop_sim {
    uint32_t size;
    uint32_t link;             /* one of enum bop_link_kind, as the plugin would name it */
    void *state;               /* `state_size` bytes, zero at first */
    const bop_value *settings; /* one for each declared setting, in that order */
    uint64_t now_ms;           /* current in every callback; virtual under test */

    /* Sends one frame to the controller. It is lost when none is connected. */
    void (*send)(bop_sim *sim, bop_bytes bytes);

    /* Calls `wake` once, after the delay, in place of any earlier wish. 0 cancels. */
    void (*wake_after)(bop_sim *sim, uint32_t delay_ms);

    /* A seeded random number below `limit`. */
    uint32_t (*random)(bop_sim *sim, uint32_t limit);

    /* In `create`, on UDP: send to this port of the controller, not to the one it sent from. */
    void (*reply_to_port)(bop_sim *sim, uint16_t port);

    /* 1.1. On TCP: closes the connection once all that was sent has left. */
    void (*hang_up)(bop_sim *sim);
};

typedef struct bop_simulator {
    uint32_t size;
    uint32_t state_size;

    /* Named like the plugin's settings where they mean the same. Each needs a preset or is
     * optional, so that a simulator starts with none given. */
    bop_fields settings;

    /* Required. Powers the device on. Returns NULL, or static text on what setting is wrong. */
    const char *(*create)(bop_sim *sim);

    /* Frees what `create` allocated. Called once for each `create`. */
    void (*destroy)(bop_sim *sim);

    /* A controller has connected, or has gone. The device's state outlives both. */
    void (*connect)(bop_sim *sim);
    void (*disconnect)(bop_sim *sim);

    /* Required. Obeys the first command in `bytes` and returns its length, or 0 to wait for more.
     * `ended` is 1 after a datagram or a pause on the line; what is left over then is dropped. */
    uint32_t (*receive)(bop_sim *sim, bop_bytes bytes, uint32_t ended);

    /* The delay given to `wake_after` is over. */
    void (*wake)(bop_sim *sim);

    /* Required. Stores the true value of a point. Returns 0 when there is no such point. */
    uint32_t (*inspect)(bop_sim *sim, const bop_sim_point *point, double *value);

    /* Required. Changes a point at the device itself, as a finger or the weather would, and
     * reports it if the device would. Returns 0 when there is no such point. */
    uint32_t (*disturb)(bop_sim *sim, const bop_sim_point *point, double value);

    /* Called about once a second in a demo: lets inputs change as they would in a building. */
    void (*stir)(bop_sim *sim);
} bop_simulator;

#endif
