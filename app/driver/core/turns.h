/* Whose turn it is on a bus, and the turn itself.
 *
 * Commands go first, in the order given. Polls, long actions and background tasks share the time
 * that is left, and get one turn now and then however many commands there are. */
#ifndef DRIVER_CORE_TURNS_H
#define DRIVER_CORE_TURNS_H

#include "driver/core/job.h"

#define TURNS_POINTS_CHANGED "the device's points have changed; look at them and try again"

struct bus;

struct turns {
    struct job *current;            /* whose step is running */
    bool has_acted;                 /* that step has made a request or gone to sleep */
    struct job *holder;             /* the next turn is this job's */
    struct job *served;             /* the job for which a select is running */
    struct hosted_device *selected; /* whom the bus was last told that it means */
    struct hosted_device *latest;   /* who had the last turn */
    uint64_t busy_since_ms; /* since when commands have had every turn; 0 when they have not */
    uint64_t caught_up_ms;  /* until when devices that lag go last */
};

/* Gives one job a turn. False when the link is busy, or no job is ready. */
bool turns_take(struct bus *bus);

/* Whether the job may make a request or sleep now. If not, the plugin is at fault. */
bool turns_act(struct job *job, const char *call);

/* The job of this device that has the link: in its step, awaiting a reply, or holding it. Or NULL.
 */
const struct job *turns_job_on_link(const struct hosted_device *device);

void turns_select_ended(struct hosted_device *device, struct message_done done);
void turns_forget(const struct job *job);

#endif
