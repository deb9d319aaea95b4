/* One simulated board: its memory, its contacts, and all that happens in it by itself.
 *
 * It is written from the manual, and shares nothing with the plugin. Like the firmware it has 255
 * banks, however many relays are fitted. Relays, timers and flashers count from 0.
 */
#ifndef PROXR_SIM_MODEL_H
#define PROXR_SIM_MODEL_H

#include <boardop/bytes.h>
#include <boardop/simulator.h>

enum {
    PROXR_MODEL_BANKS = 255,
    PROXR_MODEL_RELAYS = 8 * PROXR_MODEL_BANKS,
    PROXR_MODEL_INPUT_BANKS = 256,
    PROXR_MODEL_CHANNELS = 8,
    PROXR_MODEL_FULL_SCALE = 1023,
    PROXR_MODEL_TIMERS = 16, /* and as many flashers */
    PROXR_MODEL_MODES = 3,
    PROXR_MODEL_LOCKDOWN = 2,
};

#define PROXR_MODEL_NEVER UINT64_MAX

/* In the order of the setting's choices. */
enum proxr_model_firmware {
    PROXR_MODEL_ENHANCED,
    PROXR_MODEL_LITE,
    PROXR_MODEL_STANDARD,
    PROXR_MODEL_FUSION,
};

typedef struct proxr_model_timer {
    uint32_t seconds;
    uint32_t relay;
    bool pulses;
    bool running;
    bool begun;
    uint64_t tick_ms;
    bool pulsing; /* it has ended, and holds `pulsed_relay` on until `release_ms` */
    uint32_t pulsed_relay;
    uint64_t release_ms;
} proxr_model_timer;

/* What a loss of power clears. */
typedef struct proxr_model_ram {
    uint8_t memory[PROXR_MODEL_BANKS];
    uint8_t contacts[PROXR_MODEL_BANKS];
    uint8_t bank;   /* the selected one, from 1; 0 for all */
    bool listening; /* by E3C */
    bool framed;    /* as the latest command was */
    bool auto_refresh;

    uint32_t flashers;
    uint8_t flash_rate;
    bool flash_phase;
    uint64_t flash_ms;

    proxr_model_timer timers[PROXR_MODEL_TIMERS];
    uint32_t calibration;
    bool markers;

    bool breaking; /* all is off, and `making_relay` comes on at `make_ms` */
    uint32_t making_relay;
    uint64_t make_ms;
} proxr_model_ram;

typedef struct proxr_model {
    bop_sim *sim;
    uint32_t e3c;
    enum proxr_model_firmware firmware;
    bool reports; /* it acknowledges commands */
    bool answers_timer_query;
    bool answers_select;
    bool powered;
    uint32_t mode; /* 0 run, 1 configuration, 2 lockdown */

    uint8_t power_up[PROXR_MODEL_BANKS];
    uint8_t inputs[PROXR_MODEL_INPUT_BANKS];
    uint16_t analog[PROXR_MODEL_CHANNELS];
    proxr_model_ram ram;
} proxr_model;

bool proxr_model_bit(const uint8_t *banks, uint32_t index);
void proxr_model_put_bit(uint8_t *banks, uint32_t index, bool on);

void proxr_model_power(proxr_model *model, bool on);

/* Sends a payload, bare or in a frame. */
void proxr_model_send(proxr_model *model, bop_bytes payload, bool framed);

/* Answers with the mode, as the latest command was framed. */
void proxr_model_tell_mode(proxr_model *model);

/* The same, unless reporting is off. */
void proxr_model_acknowledge(proxr_model *model);

/* Copies memory to the contacts, if refreshing is automatic. */
void proxr_model_settle(proxr_model *model);

/* Changes one relay in memory, and settles. A relay past the last is ignored. */
void proxr_model_switch(proxr_model *model, uint32_t relay, bool on);

void proxr_model_set_flasher(proxr_model *model, uint32_t flasher, bool on);
void proxr_model_run_timer(proxr_model *model, uint32_t number, bool running);

/* Switches all off. The relay comes on and the command is acknowledged after a pause. */
void proxr_model_break(proxr_model *model, uint32_t relay);

/* Does all that has fallen due. Returns when more will, or PROXR_MODEL_NEVER. */
uint64_t proxr_model_catch_up(proxr_model *model);

/* --- commands.c. A command is given without its leading 254. --- */

/* How long a command that starts with these bytes can be; `least` is 0 for an unknown one. */
typedef struct proxr_model_extent {
    uint32_t least;
    uint32_t most;
} proxr_model_extent;

proxr_model_extent proxr_model_measure(bop_bytes command);

/* Carries out a command whose length is within its extent. */
void proxr_model_obey(proxr_model *model, bop_bytes command, bool framed);

#endif
