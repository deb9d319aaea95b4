/* A simulated device at the far end of an imperfect line: the core, with line speed, faults and
 * counters around it. Like the core it has no link and no clock of its own. */
#ifndef SIM_UNIT_H
#define SIM_UNIT_H

#include "sim/core.h"
#include "sim/faults.h"
#include "sim/lane.h"

/* How long a device that can be overrun works on each command before it answers. */
#define SIM_WORK_US (20 * SIM_MILLISECOND)

struct sim_unit_options {
    const struct plugin *plugin;
    const struct settings *settings; /* must outlive the unit, which may be rebooted */
    enum bop_link_kind link;
    uint64_t seed;
    uint32_t baud; /* 0 for a line that takes no time */
    bool lively;

    /* Carries one write or datagram to the controller. It must not call back. */
    void (*write)(void *owner, bop_bytes bytes);
    void *owner;
};

struct sim_counts {
    uint64_t connections;
    uint64_t bytes_in; /* on the link, whatever became of them */
    uint64_t bytes_out;
    uint64_t frames_in; /* that the device took or made */
    uint64_t frames_out;
    uint64_t dropped; /* requests and replies */
    uint64_t overrun; /* bytes */
};

struct sim_press {
    char *point;
    uint64_t ends_us;
};

struct sim_unit {
    struct sim_unit_options options;
    struct sim_core *core;
    struct sim_faults faults;
    struct sim_counts counts;
    uint64_t now_us;
    uint64_t random_state;

    bool connected;
    uint64_t last_request_us;

    struct sim_lane requests;
    struct sim_lane unread; /* in the device's input buffer, while it works */
    uint64_t lateness_us;   /* how long after its last byte's time a request is being taken */
    uint64_t busy_until_us; /* with the overrun fault */
    struct buffer received; /* the latest commands, as text */

    struct sim_lane replies;
    uint64_t merge_until_us;
    struct buffer backlog;

    uint64_t stir_us;
    struct sim_press *presses;
    size_t press_count;
};

struct sim_unit *sim_unit_new(const struct sim_unit_options *options, uint64_t now_us,
                              struct error *error);

/* Accepts NULL. */
void sim_unit_free(struct sim_unit *unit);

/* As with the core, everything takes place at the time last given to sim_unit_advance. Whatever a
 * call starts, even for that same moment, is carried out by the next advance. */
uint64_t sim_unit_due_us(const struct sim_unit *unit);
void sim_unit_advance(struct sim_unit *unit, uint64_t now_us);

/* False when the `busy` fault rejects the controller: close the connection. */
bool sim_unit_connect(struct sim_unit *unit);
void sim_unit_disconnect(struct sim_unit *unit);

/* When the device closes the connection unless more arrives, or SIM_NEVER. */
uint64_t sim_unit_idle_us(const struct sim_unit *unit);

/* Sets a point to 1, and to 0 again after the time. */
bool sim_unit_press(struct sim_unit *unit, const char *point, uint64_t duration_us,
                    struct error *error);

/* Replaces the device with one that is just powered on. Faults and counts stay. */
bool sim_unit_reboot(struct sim_unit *unit, struct error *error);

/* As sim_faults_set. */
bool sim_unit_set_fault(struct sim_unit *unit, const char *name, const char *value,
                        struct error *error);
bool sim_unit_has(const struct sim_unit *unit, enum sim_fault_name fault);

/* How bytes pass on the unit's line. */
struct sim_pace sim_unit_pace(const struct sim_unit *unit);

#endif
