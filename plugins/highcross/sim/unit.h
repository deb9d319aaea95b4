/* The inside of the simulator: one unit, run by the family of modules to which it belongs.
 *
 * Channels count from 1 throughout, as on the wire, so place 0 of each array is unused.
 */
#ifndef HIGHCROSS_SIM_UNIT_H
#define HIGHCROSS_SIM_UNIT_H

#include <boardop/simulator.h>

#include <string.h>

#define UNIT_PLACES 17
#define UNIT_QUEUE_LENGTH 8
#define UNIT_PULSE_MS 500

enum unit_setting {
    UNIT_SETTING_MODEL,
    UNIT_SETTING_REMEMBER,
    UNIT_SETTING_TRAVEL,
    UNIT_SETTING_PORTS,
    UNIT_SETTING_RECEIVERS,
    UNIT_SETTING_SENSORS,
    UNIT_SETTING_ON_ENDS_PULSE,
    UNIT_SETTING_RESTATES,
};

/* The numbers in a command line, in order, and the value after its equals sign. */
struct unit_call {
    uint32_t numbers[4];
    const char *value;
};

/* In a form, # stands for a number, and * for the rest of the line. */
struct unit_command {
    const char *form;

    /* Returns NULL, or the error to answer with. */
    const char *(*obey)(bop_sim *sim, const struct unit_call *call);
};

struct unit_family {
    const struct unit_command *commands; /* up to one with no form */

    /* Where one of these is NULL, there is nothing to do. */
    void (*power_on)(bop_sim *sim);
    void (*drop_outputs)(bop_sim *sim);
    void (*expire)(bop_sim *sim, uint32_t channel); /* the channel's timer has run out */
    void (*stir)(bop_sim *sim);

    void (*list_state)(bop_sim *sim);

    /* Where the value of a point is kept, or NULL when there is no such point. */
    double *(*locate)(bop_sim *sim, const char *group, uint32_t number);

    /* Changes a point that `locate` has found. */
    void (*disturb)(bop_sim *sim, const char *group, uint32_t number, double value);
};

struct unit_model {
    const char *name;
    const struct unit_family *family;
    uint32_t outputs;
    uint32_t inputs;
};

struct unit_code {
    uint32_t channel;
    uint32_t on_ms;
    uint32_t off_ms;
};

struct unit_port {
    bool receives;
    uint32_t queued;
    struct unit_code queue[UNIT_QUEUE_LENGTH];
};

struct unit_room {
    double temperature;
    double setpoint;
    double mode;
    double blocking;
    double analog[3];
};

struct unit {
    const struct unit_model *model;
    double outputs[UNIT_PLACES];   /* relays, levels, or the channel of each IR port */
    double inputs[UNIT_PLACES];    /* as the module sees them */
    uint64_t ends_ms[UNIT_PLACES]; /* each channel's timer; 0 when it is not running */

    bool contacts[UNIT_PLACES];     /* closed from outside */
    double lit_levels[UNIT_PLACES]; /* to which a dimmer returns */
    double motions[UNIT_PLACES];
    struct unit_port ports[UNIT_PLACES];
    struct unit_room rooms[UNIT_PLACES];
};

extern const struct unit_family highcross_sim_relays;
extern const struct unit_family highcross_sim_dimmers;
extern const struct unit_family highcross_sim_shutters;
extern const struct unit_family highcross_sim_infrared;
extern const struct unit_family highcross_sim_thermostats;
extern const struct unit_family highcross_sim_thermometers;

/* Sends one line. */
BOP_PRINTF(2, 3) void highcross_sim_say(bop_sim *sim, const char *format, ...);

/* Sends ON[n] or OFF[n]. */
void highcross_sim_say_output(bop_sim *sim, uint32_t number);

/* Sets a channel's timer, or with 0 stops it. */
void highcross_sim_time(bop_sim *sim, uint32_t channel, uint32_t delay_ms);

/* Opens or closes a contact. An IO16's pin is active also while its output is on. */
void highcross_sim_set_contact(bop_sim *sim, uint32_t number, bool closed);

/* Now and then, opens or closes one of the contacts. */
void highcross_sim_stir_contacts(bop_sim *sim);

/* Whether a number is one of the first `count`. */
static inline bool unit_within(uint32_t number, uint32_t count)
{
    return number >= 1 && number <= count;
}

static inline bool unit_has_output(const bop_sim *sim, uint32_t number)
{
    const struct unit *unit = sim->state;

    return unit_within(number, unit->model->outputs);
}

/* A `locate` for a module with contacts, whose outputs are the group `output_group`. */
double *highcross_sim_locate_io(bop_sim *sim, const char *output_group, const char *group,
                                uint32_t number);

#endif
