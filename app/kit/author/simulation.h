/* A plugin wired to its own simulator in virtual time, over a line that can be made bad. */
#ifndef AUTHOR_SIMULATION_H
#define AUTHOR_SIMULATION_H

#include "author/isolation.h"
#include "driver/core/bus.h"
#include "sim/core.h"

enum {
    SIMULATION_ONLINE_MS = 60000 /* how long a device may take to come online */
};

enum line_quality {
    LINE_CLEAN,
    LINE_BYTE_BY_BYTE,
    LINE_NOISY,    /* junk comes between replies, and some of them are damaged or cut short */
    LINE_DROPPING, /* the link drops now and then */
    LINE_LOSSY,    /* some replies never come */
};

/* Start it zeroed, but for its first two members. */
struct simulation {
    enum line_quality line;
    struct last_call *last_call;

    struct hosted_device *device;
    struct sim_core *simulator; /* NULL when the plugin has none */

    struct error fault;   /* the first thing that the plugin did wrong; ERROR_NONE for none */
    struct error warning; /* likewise, of what may have a good reason */
    uint32_t commands;    /* given so far, and numbered from 1 */
    uint32_t ended;
    uint32_t succeeded;
    uint32_t unanswered;          /* requests that had no reply in time */
    enum message_outcome outcome; /* of the command that ended last */
    struct error reason;          /* its cause */

    /* The rest is private. */
    struct host host;
    struct bus bus;
    uint64_t now_ms;
    uint64_t wake_ms;
    uint32_t random;
    bool *has_ended;
    struct buffer to_device; /* each frame is its length as a uint32_t, then its bytes */
    struct buffer to_host;
};

/* Creates the device and its simulator, and connects them. False leaves the reason in `fault`. */
bool simulation_open(struct simulation *simulation, const struct plugin *plugin,
                     const struct settings *given);

/* Accepts a simulation that failed to open. */
void simulation_close(struct simulation *simulation);

/* Gives the plugin a write or an action, and waits for its end. `what` names it in a fault. */
void simulation_command(struct simulation *simulation, struct message order, const char *what);

/* Waits on a good line, since a long greeting would never get through a bad one. With a simulator,
 * it is a fault if that is in vain. */
void simulation_await_online(struct simulation *simulation);

/* The simulator's value of a point such as "relay.3"; NAN when it has no such point. */
double simulation_inspect(struct simulation *simulation, const char *point);

/* Lets time pass until `is_over`, which may be NULL, says so. False when the limit came first. */
bool simulation_run(struct simulation *simulation, uint32_t limit_ms,
                    bool (*is_over)(const struct simulation *simulation));

/* Every byte gets through as it was sent, though perhaps one at a time. */
bool simulation_line_is_good(const struct simulation *simulation);

bool simulation_is_online(const struct simulation *simulation);

/* Feeds the plugin bytes that no device would send. */
void simulation_send_junk(struct simulation *simulation);

__attribute__((format(printf, 2, 3))) void simulation_fail(struct simulation *simulation,
                                                           const char *format, ...);

#endif
