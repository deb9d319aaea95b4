/* A node: one device as its plugin's host holds it. */
#ifndef DRIVER_CORE_NODE_H
#define DRIVER_CORE_NODE_H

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

struct node {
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

    struct device *device;                /* its points, and its model and detail as described */
    struct group *groups[BOP_MAX_GROUPS]; /* the device's, by id */
    uint32_t layouts[BOP_MAX_GROUPS];
    uint32_t point_count;

    struct job_list commands; /* writes, actions and urgent tasks, in the order given */
    struct job_list chores;   /* the greeting, a poll, a probe and background tasks */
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
struct node *node_new(struct host *host, const struct message *add);

/* Whether it is kept offline for a wrong or missing secret, or another refusal that may be final.
 */
bool node_is_shut_out(const struct node *node);

/* Reads its secrets again, and has the plugin create it anew. Its points stay. For this and
 * node_free, the node must have left its bus. */
void node_renew(struct node *node);
void node_free(struct node *node);

struct node *node_of(bop_device *device);
const bop_plugin *node_plugin(const struct node *node);
uint64_t node_now_ms(const struct node *node);

/* Tells the engine a message about this node, with its secrets masked. */
void node_tell(struct node *node, struct message *message);

void node_set_timer(struct node *node, uint32_t id, uint32_t delay_ms);

/* Runs the timers that are due, and starts the chores that are. */
void node_tend(struct node *node);

/* When node_tend next has something to do, or a sleeping job wakes. */
uint64_t node_due_ms(const struct node *node);

/* After each callback of the plugin: ends the jobs that it finished. */
void node_settle(struct node *node);

#endif
