/* One pulse under way. Private to the files of pulse.h. */
#ifndef ENGINE_OUTPUT_PULSE_RECORD_H
#define ENGINE_OUTPUT_PULSE_RECORD_H

#include "engine/output/pulse.h"

enum stage {
    STAGE_ASKING,       /* the device has been asked to time it */
    STAGE_DEVICE_TIMED, /* it is kept only so that interlocks know of it */
    STAGE_SWITCHING_ON,
    STAGE_RUNNING,
    STAGE_SWITCHING_OFF,
    STAGE_STUCK,   /* it could not be switched off, and has an alarm */
    STAGE_YIELDED, /* to a later command, which may yet fail */
};

/* Points of one group. They are kept as an address, so that a pulse still ends after a reload. */
struct pulse {
    struct engine *engine;
    struct list_link in_engine;
    enum stage stage;
    char *device;
    char *points; /* "" once later commands have taken them all */
    char *user;
    char *alarm_subject;
    double seconds;
    uint64_t ends_ms;           /* on the steady clock */
    bool is_acknowledged;       /* by the device that times it */
    struct timer *timer;        /* NULL until it is first needed */
    const struct request *heir; /* with STAGE_YIELDED; only ever compared */
};

/* Adds one to the engine's list. */
struct pulse *pulse_new(struct engine *engine, const char *device, const char *user,
                        const struct selection *points);

/* Clears its alarm, and frees it. */
void pulse_end(struct pulse *pulse);

bool pulse_is_on_device(const struct pulse *pulse, const struct group *group);

/* Adds its points. False when some of them no longer exist. */
bool pulse_find_points(const struct pulse *pulse, struct selection *points);

/* Makes these its points. */
void pulse_keep_points(struct pulse *pulse, const struct selection *points);

/* Shows the time that is left on its points; 0 removes it. */
void pulse_count_down(const struct pulse *pulse, uint64_t remaining_ms);

#endif
