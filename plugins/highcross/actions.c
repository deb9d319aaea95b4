/* The declaration of every action. */
#include "steps.h"

/* The manual gives no longest time, so a module's own error is the real limit. */
#define TIME_RANGE .type = BOP_TYPE_SECONDS, .minimum = 0.1, .maximum = 86400

#define CHANNEL_RANGE .type = BOP_TYPE_INTEGER, .minimum = 1, .maximum = UINT8_MAX
#define CHANNEL_HELP "The number of the code in the module."

enum {
    IR_FLAGS = BOP_ACTION_CHANGES_POINTS | BOP_ACTION_ONE_POINT
};

static const bop_field pulse_arguments[] = {
    {.name = "seconds", .help = "How long it stays on.", TIME_RANGE, .preset = "0.5"},
};

static const bop_field move_arguments[] = {
    {.name = "seconds",
     .help = "How long it runs; left out, the module's own travel time.",
     TIME_RANGE,
     .flags = BOP_FIELD_OPTIONAL},
};

static const bop_field send_arguments[] = {
    [HIGHCROSS_IR_CHANNEL] = {.name = "channel", .help = CHANNEL_HELP, CHANNEL_RANGE},
    [HIGHCROSS_IR_SECONDS] = {.name = "seconds",
                              .help = "How long it is sent; left out, half a second.",
                              TIME_RANGE,
                              .flags = BOP_FIELD_OPTIONAL},
};

static const bop_field hold_arguments[] = {
    [HIGHCROSS_IR_CHANNEL] = {.name = "channel", .help = CHANNEL_HELP, CHANNEL_RANGE},
};

static const bop_field stop_arguments[] = {
    [HIGHCROSS_IR_CHANNEL] = {.name = "channel",
                              .help = "The code to stop; any other stops too.",
                              CHANNEL_RANGE,
                              .flags = BOP_FIELD_OPTIONAL},
};

static const bop_field queue_arguments[] = {
    [HIGHCROSS_IR_CHANNEL] = {.name = "channel", .help = CHANNEL_HELP, CHANNEL_RANGE},
    [HIGHCROSS_IR_SECONDS] = {.name = "seconds",
                              .help = "How long it is sent.",
                              TIME_RANGE,
                              .preset = "0.5"},
    [HIGHCROSS_IR_GAP] = {.name = "gap",
                          .help = "The pause before the next code.",
                          TIME_RANGE,
                          .preset = "0.5"},
};

static const bop_field query_arguments[] = {
    {.name = "scope",
     .help = "What to ask for; brief is the module's own short list.",
     .type = BOP_TYPE_CHOICE,
     .choices = HIGHCROSS_SCOPE_CHOICES,
     .preset = "all"},
};

static const bop_field query_results[] = {
    {.name = "point", .help = "A point that the module reported.", .type = BOP_TYPE_TEXT},
    {.name = "value", .help = "Its value.", .type = BOP_TYPE_TEXT},
};

const bop_action highcross_actions[] = {
    {.name = "ping", .help = "Check that the module answers.", .step = highcross_ping},
    {.name = "query",
     .help = "Ask the module for its state now.",
     .arguments = BOP_LIST(query_arguments),
     .results = BOP_LIST(query_results),
     .step = highcross_query_module},

    {.name = "pulse",
     .help = "Switch on for a time, then off.",
     .target = "relay",
     .flags = BOP_ACTION_CHANGES_POINTS,
     .arguments = BOP_LIST(pulse_arguments),
     .step = highcross_pulse},
    {.name = "invert",
     .help = "Have the module switch to the other state.",
     .target = "relay",
     .flags = BOP_ACTION_CHANGES_POINTS,
     .step = highcross_invert},

    {.name = "on",
     .help = "Switch on, at a level of the module's choice.",
     .target = "dimmer",
     .flags = BOP_ACTION_CHANGES_POINTS,
     .tag = HIGHCROSS_ON,
     .step = highcross_switch_dimmer},
    {.name = "off",
     .help = "Switch off.",
     .target = "dimmer",
     .flags = BOP_ACTION_CHANGES_POINTS,
     .tag = HIGHCROSS_OFF,
     .step = highcross_switch_dimmer},

    {.name = "open",
     .help = "Run the shutter open, stopping it first if it is closing.",
     .target = "shutter",
     .changes = "relay",
     .flags = BOP_ACTION_CHANGES_POINTS,
     .tag = BOP_SHUTTER_OPENING,
     .arguments = BOP_LIST(move_arguments),
     .step = highcross_move_shutters},
    {.name = "close",
     .help = "Run the shutter closed, stopping it first if it is opening.",
     .target = "shutter",
     .changes = "relay",
     .flags = BOP_ACTION_CHANGES_POINTS,
     .tag = BOP_SHUTTER_CLOSING,
     .arguments = BOP_LIST(move_arguments),
     .step = highcross_move_shutters},
    {.name = "stop",
     .help = "Stop the shutter where it is.",
     .target = "shutter",
     .flags = BOP_ACTION_CHANGES_POINTS,
     .tag = BOP_SHUTTER_STOPPED,
     .step = highcross_move_shutters},

    {.name = "send",
     .help = "Send an IR code for a time.",
     .target = "ir",
     .flags = IR_FLAGS,
     .arguments = BOP_LIST(send_arguments),
     .step = highcross_send_ir},
    {.name = "hold",
     .help = "Send an IR code until it is stopped.",
     .target = "ir",
     .flags = IR_FLAGS,
     .arguments = BOP_LIST(hold_arguments),
     .step = highcross_hold_ir},
    {.name = "stop",
     .help = "Stop sending.",
     .target = "ir",
     .flags = IR_FLAGS,
     .arguments = BOP_LIST(stop_arguments),
     .step = highcross_stop_ir},
    {.name = "queue",
     .help = "Add an IR code to the port's queue, which holds eight.",
     .target = "ir",
     .flags = IR_FLAGS,
     .arguments = BOP_LIST(queue_arguments),
     .step = highcross_queue_ir},
    {.name = "clear-queue",
     .help = "Stop the port's queue and empty it.",
     .target = "ir",
     .flags = IR_FLAGS,
     .step = highcross_clear_ir},

    {.name = "query",
     .help = "Ask the module for these points now.",
     .target = "shutter|dimmer|ir|temp|setpoint|mode|blocking|relay|input|voltage|current|"
               "resistance",
     .results = BOP_LIST(query_results),
     .step = highcross_query_points},
};
