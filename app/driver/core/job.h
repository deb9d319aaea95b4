/* A job as the host holds it. <boardop/job.h> says how it looks to the plugin. */
#ifndef DRIVER_CORE_JOB_H
#define DRIVER_CORE_JOB_H

#include "driver/core/batch.h"
#include "driver/core/host.h"

#include <sys/queue.h>

enum job_kind {
    JOB_WRITE,
    JOB_ACTION,
    JOB_URGENT_TASK,
    JOB_BACKGROUND_TASK,
    JOB_GREETING,
    JOB_POLL,
    JOB_PROBE,
    JOB_SELECT,
    JOB_LOGIN,
};

struct job {
    bop_job public;
    struct hosted_device *device;
    TAILQ_ENTRY(job) neighbours;

    enum job_kind kind;
    enum job_kind purpose; /* its kind, or for a select or login that of the job which it serves */
    bop_step *step;

    uint64_t order;    /* among all the host's jobs */
    uint64_t ready_ms; /* since when it has wanted a turn, or when it wakes */
    uint64_t began_ms; /* of its first turn since it last slept */
    uint32_t turns;
    bool is_asleep;
    bool has_sent;
    bool may_have_acted; /* by a request whose reply is unknown, so a refusal proves nothing */
    bool has_progress;

    /* What the plugin gave `finish`, until the job can be ended. */
    bool is_finished;
    enum message_outcome outcome;
    char *text;

    /* A write, or an action on points. */
    struct batch batch;
    uint32_t layout;
    bool merges;      /* newer values may replace those that are waiting */
    bool is_rest;     /* it is what another job did not take, and gains no more points */
    bool has_command; /* somebody waits for at least one of its changes */
    bool *published;  /* by the plugin since the last request, for each change; NULL for none */

    /* See early_off.h. */
    struct job *original; /* of a copy; NULL for any other job */
    struct {
        uint32_t changes; /* from the first, that need no early request any more */
        uint32_t requests;
    } early;

    /* An action. */
    const bop_action *action;
    struct command *command; /* NULL once it is cancelled */
    json_t *row;             /* the results given since the last row was told */
    json_t *row_cells;
};

struct job_list {
    TAILQ_HEAD(job_queue, job) queue;
    uint32_t count;
};

/* The plugin's step for a job of this kind, or NULL where it has none. */
bop_step *job_step_of(const struct hosted_device *device, enum job_kind kind);

/* Adds a job at the end of the device's commands or routine jobs. */
struct job *job_start(struct hosted_device *device, enum job_kind kind);

struct job *job_of(bop_job *public);
struct message_points job_points(const struct job *job);

/* Whether it is a write or an action. */
bool job_is_command(const struct job *job);

/* Whether it is a write, or an action that says that it changes points. */
bool job_changes_points(const struct job *job);

/* Whether a command ahead of this one may change any of its points. */
bool job_follows_command_on_its_points(const struct job *job);

/* Gives the job its points, or shows the plugin that they have changed. */
void job_set_batch(struct job *job, struct batch batch);

/* Leaves a write with its first changes, and puts the rest in a job behind it. */
void job_split(struct job *job, uint32_t count);

/* Publishes what the outcome shows, ends the job's commands, and frees it. */
void job_end(struct job *job, enum message_outcome outcome, const char *text);

/* Ends a job that the host cannot go on with: as refused, unless it has sent something. */
void job_give_up(struct job *job, const char *reason);

/* Frees a job that has no command, and publishes nothing. */
void job_discard(struct job *job);

/* Ends the jobs that the plugin has finished, once their last request has left. */
void job_list_settle(struct job_list *list);

/* Ends every job, because the device has gone for the reason given. */
void job_list_abort(struct job_list *list, const char *reason);

/* When the first sleeping job wakes. */
uint64_t job_list_wake_ms(const struct job_list *list);

void job_list_mark_published(struct job_list *list, uint32_t group, uint32_t first, uint32_t count);

#endif
