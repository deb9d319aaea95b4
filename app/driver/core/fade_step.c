#include "driver/core/fade_step.h"

#include "driver/core/observer.h"

bool fade_step_is_taken(const struct hosted_device *device, const struct group *group)
{
    return device->host->plugin->levels.store != NULL && group_has(group, BOP_GROUP_WRITE_ONLY);
}

static void store_levels(const struct job *job)
{
    const struct level_set *set = &job->batch.levels;
    const bop_levels *extension = &job->device->host->plugin->levels;
    const uint8_t *levels = set->levels;

    observer_tell_call(job->device, "store", job);
    for (uint32_t i = 0; i < set->run_count; i++) {
        const struct level_run run = set->runs[i];

        extension->store(job->public.device, job->public.group, run.first, levels, run.count);
        levels += run.count;
    }
}

static void take_turn(bop_job *public)
{
    const struct job *job = job_of(public);

    if (public->turn == 0) {
        store_levels(job);
    }
    hosted_device_plugin(job->device)->write(public);
}

/* A newer step may pass the plugin's own tasks and the waiting steps of other groups, but no
 * command. NULL when there is none that it can reach. */
static struct job *find_waiting_step(const struct hosted_device *device, uint32_t group)
{
    struct job *job = NULL;

    TAILQ_FOREACH_REVERSE (job, &device->commands.queue, job_queue, neighbours) {
        if (job->kind == JOB_URGENT_TASK) {
            continue;
        }
        if (job->step != take_turn || job->turns > 0) {
            return NULL;
        }
        if (job->public.group == group && job->layout == device->layouts[group]) {
            return job;
        }
    }
    return NULL;
}

void fade_step_queue(struct hosted_device *device, const struct message_levels *step)
{
    struct job *job = find_waiting_step(device, step->group);

    if (job == NULL) {
        job = job_start(device, JOB_WRITE);
        job->step = take_turn;
        job->public.group = step->group;
        job->layout = device->layouts[step->group];
    }
    level_set_merge(&job->batch.levels, step);
}
