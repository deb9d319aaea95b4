/* What the devices of one plugin share: the clock, and the way to the engine.
 *
 * This folder is the scheduler. It has no descriptor and no clock of its own, so that the driver
 * process, the fake host and `plugin check` all run the same code:
 *
 *     host   one plugin, with a hosted_device for each of its devices
 *     bus    one link, and the turns that its devices take on it
 *     job    one piece of work    command   what an operator is waiting for
 */
#ifndef DRIVER_CORE_HOST_H
#define DRIVER_CORE_HOST_H

#include "driver/message.h"
#include "driver/plugin.h"

#define HOST_NEVER UINT64_MAX

enum {
    HOST_MAX_RUN = 1024, /* values in one message */
    HOST_MAX_LEVEL_RUNS = 512,
    HOST_MAX_LEVELS = 32768,
};

struct hosted_device;
struct observation;

struct host {
    /* The owner fills these and zeroes the rest. */
    const struct plugin *plugin;
    uint64_t (*read_clock)(struct host *host); /* in milliseconds */

    /* Carries a message to the engine. It must not call into the scheduler. */
    void (*tell)(struct host *host, const struct message *message);

    /* May be NULL. It must not call into the scheduler either; see driver/core/observer.h. */
    void (*observe)(struct hosted_device *device, const struct observation *observation);

    const bop_transport_host *transport; /* for devices on a plugin's own transport */
    uint32_t random;                     /* the seed of the jitter */
    bool is_strict;                      /* any breach of the ABI is MESSAGE_FAILED */
    bool omits_units;                    /* from the cells of results */
    bool is_tracing;
    bool engine_has_version_2;

    bool engine_reads_levels; /* it has sent a MESSAGE_STEP, so it knows MESSAGE_LEVELS */
    uint64_t now_ms;
    uint64_t jobs_made;

    struct message run; /* values that have changed, and are not yet told */
    double run_values[HOST_MAX_RUN];

    struct message report; /* levels likewise; only one of the two is ever waiting */
    struct level_run report_runs[HOST_MAX_LEVEL_RUNS];
    uint8_t report_levels[HOST_MAX_LEVELS];
    uint32_t report_level_count;
};

/* Brings `now_ms` up to date. */
void host_tick(struct host *host);

/* Tells the message, after any values that are waiting. */
void host_tell(struct host *host, const struct message *message);

/* Tells of one changed point, joining it to its neighbours. `value` counts only for a confirmed or
 * assumed point. */
void host_tell_value(struct host *host, uint32_t device, const struct message_values *point,
                     double value);

/* Tells of one run of levels, joining it to the report that is waiting. `report` gives the group,
 * layout, state and news. Only for an engine that reads levels. */
void host_tell_levels(struct host *host, uint32_t device, const struct message_levels *report,
                      struct level_run run, const uint8_t *levels);
void host_flush(struct host *host);

/* A delay that doubles with each failure up to `longest_ms`, less up to a quarter for jitter. */
uint32_t host_back_off(struct host *host, uint32_t first_ms, uint32_t longest_ms,
                       uint32_t failures);

static inline uint64_t host_earlier(uint64_t left_ms, uint64_t right_ms)
{
    return left_ms < right_ms ? left_ms : right_ms;
}

static inline uint64_t host_later(uint64_t left_ms, uint64_t right_ms)
{
    return left_ms > right_ms ? left_ms : right_ms;
}

#endif
