/* What the plugin knows of one module, and how its points are kept up to date. */
#ifndef HIGHCROSS_MODULE_H
#define HIGHCROSS_MODULE_H

#include "models.h"

#include <boardop/calls.h>

#define HIGHCROSS_IR_QUEUE_LENGTH 8

/* The masks have a bit for each point. */
struct highcross_points {
    uint32_t count;
    uint32_t heard;  /* since the latest command left */
    uint32_t faulty; /* their last message held no value */
    bool restates;   /* the module answers even a command that changes none of them */
    double values[HIGHCROSS_MAX_POINTS];
};

enum highcross_role {
    HIGHCROSS_ROLE_UNKNOWN,
    HIGHCROSS_ROLE_TRANSMITTER,
    HIGHCROSS_ROLE_RECEIVER,
};

struct highcross_port {
    enum highcross_role role;
    uint64_t queue_ends_ms[HIGHCROSS_IR_QUEUE_LENGTH]; /* by our reckoning; past ones are free */
};

struct highcross_module {
    const struct highcross_model *model;
    const struct highcross_model *configured; /* NULL unless the site file names one */
    const struct highcross_model *impostor;   /* what greeted instead of that, or NULL */
    struct highcross_points points[HIGHCROSS_GROUP_COUNT];

    bool times_pulses; /* by the site file */

    bool greeting_awaited; /* once on each link */
    bool settled;          /* the state that follows the greeting has all arrived */
    bool lacks_query_all;  /* an unlisted model has refused ?ALL */

    char error[HIGHCROSS_MAX_TEXT]; /* since the latest command left, or "" */
    uint32_t proper_temperatures;   /* a bit for each channel that has sent TI */

    /* Until then, a change of an input is taken for the echo of the output on its pin. */
    uint64_t echo_ends_ms[HIGHCROSS_MAX_POINTS];

    /* Motors. Commands draw rising tickets, so that one that has waited can see a later one. */
    uint32_t reverse_delay_ms;
    uint64_t rest_ends_ms;
    uint32_t last_ticket;
    uint32_t shutter_tickets[HIGHCROSS_MAX_POINTS];

    struct highcross_port ports[HIGHCROSS_MAX_POINTS];
};

/* These go by the points, not the model, so that they hold for an unlisted one too. */
static inline bool highcross_drives_motors(const struct highcross_module *module)
{
    return module->points[HIGHCROSS_GROUP_SHUTTER].count > 0;
}

static inline bool highcross_is_thermostat(const struct highcross_module *module)
{
    return module->points[HIGHCROSS_GROUP_SETPOINT].count > 0;
}

/* --- points.c --- */

/* Declares a model's points in place of the last one's. What was learnt of the same model stays. */
void highcross_adopt(bop_device *device, const struct highcross_model *model);

/* An IR4 has four ports or five. The fifth is declared until a greeting has left it out, so that a
 * site file can name it. */
void highcross_assume_last_port(bop_device *device);
void highcross_settle_last_port(bop_device *device);

/* Whether the module has this point, counted from 1. Declares it where the model leaves room. */
bool highcross_admit(bop_device *device, enum highcross_group group, uint32_t number);

/* --- reports.c --- */

/* Publishes and explains a message about a point. False when it fits no point of this module. */
bool highcross_hear_report(bop_device *device, const struct highcross_message *message);

/* An output is about to change, or has: its input will follow, if they share a pin. */
void highcross_expect_echo(bop_device *device, uint32_t index);

#endif
