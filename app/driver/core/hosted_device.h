/* One device, as the driver that runs its plugin holds it. */
#ifndef DRIVER_CORE_HOSTED_DEVICE_H
#define DRIVER_CORE_HOSTED_DEVICE_H

#include "driver/core/acknowledged.h"
#include "driver/core/exchange.h"
#include "driver/core/health.h"
#include "driver/core/job.h"
#include "driver/core/log.h"
#include "driver/core/polled.h"
#include "driver/core/read_back.h"
#include "driver/core/secrets.h"
#include "driver/core/udp.h"
#include "driver/core/update_budget.h"
#include "driver/core/violation.h"

struct bus;

struct hosted_device {
    bop_device public;
    struct host *host;
    struct bus *bus; /* NULL until it is connected */
    uint32_t number; /* the engine's */

    struct settings settings; /* as the site file gives them, */
    const char *link;         /* and one of them */
    struct setup setup;
    struct secrets secrets;
    struct udp_options udp;

    bool is_being_created;
    char *rejected_key;
    char *rejection;

    struct device *reported;              /* its points, and its model and detail as described */
    struct group *groups[BOP_MAX_GROUPS]; /* the device's, by id */
    uint32_t layouts[BOP_MAX_GROUPS];
    uint32_t point_count;

    struct job_list commands;     /* writes, actions and urgent tasks, in the order given */
    struct job_list routine_jobs; /* the greeting, a poll, a probe and background tasks */
    struct read_backs read_backs;
    struct acknowledged acknowledged;
    struct polled polled;

    uint32_t running_timers; /* one bit for each */
    uint64_t timers_ms[BOP_MAX_TIMERS];

    struct health health;
    struct late_reply late_reply;
    struct violations violations;
    struct update_budget update_budget;
    struct log_history log;

    void *observer_data; /* free for the host's `observe` */
};

/* Carries out a MESSAGE_ADD and answers it. NULL when the settings were rejected. */
struct hosted_device *hosted_device_new(struct host *host, const struct message *add);

/* Whether it is kept offline for a wrong or missing secret, or another refusal that may be final.
 */
bool hosted_device_is_refused(const struct hosted_device *device);

/* Reads its secrets again, and has the plugin create it anew. Its points stay. For this and
 * hosted_device_free, the device must have left its bus. */
void hosted_device_renew(struct hosted_device *device);
void hosted_device_free(struct hosted_device *device);

struct hosted_device *hosted_device_of(bop_device *public);
const bop_plugin *hosted_device_plugin(const struct hosted_device *device);
uint64_t hosted_device_now_ms(const struct hosted_device *device);

/* Tells the engine a message about this device, with its secrets masked. */
void hosted_device_tell(struct hosted_device *device, struct message *message);

void hosted_device_set_timer(struct hosted_device *device, uint32_t id, uint32_t delay_ms);

/* Runs the timers that are due, and starts the routine jobs that are. */
void hosted_device_tend(struct hosted_device *device);

/* When hosted_device_tend next has something to do, or a sleeping job wakes. */
uint64_t hosted_device_due_ms(const struct hosted_device *device);

/* After each callback of the plugin: ends the jobs that it finished. */
void hosted_device_settle(struct hosted_device *device);

#endif
