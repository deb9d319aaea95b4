#include "driver/core/job.h"

#include "base/memory.h"
#include "driver/core/bus.h"
#include "driver/core/command.h"
#include "driver/core/points.h"
#include "driver/core/results.h"
#include "model/field.h"

struct job *job_of(bop_job *public)
{
    return CONTAINER_OF(public, struct job, public);
}

bop_step *job_step_of(const struct hosted_device *device, enum job_kind kind)
{
    const bop_plugin *plugin = hosted_device_plugin(device);
    bop_step *const any_request = plugin->probe != NULL ? plugin->probe : plugin->poll;
    bop_step *const steps[] = {
        [JOB_WRITE] = plugin->write,
        [JOB_GREETING] = plugin->greet != NULL ? plugin->greet : any_request,
        [JOB_POLL] = plugin->poll,
        [JOB_PROBE] = plugin->probe,
        [JOB_SELECT] = plugin->select,
        [JOB_LOGIN] = plugin->login,
    };

    return steps[kind];
}

static struct job_list *list_of(const struct job *job)
{
    return job->kind <= JOB_URGENT_TASK ? &job->device->commands : &job->device->routine_jobs;
}

static struct job *make(struct hosted_device *device, enum job_kind kind)
{
    struct job *job = memory_allocate(1, sizeof *job);

    job->public.size = sizeof job->public;
    job->public.device = &device->public;
    job->device = device;
    job->kind = kind;
    job->purpose = kind;
    job->step = job_step_of(device, kind);
    job->order = device->host->jobs_made++;
    job->ready_ms = hosted_device_now_ms(device);
    return job;
}

struct job *job_start(struct hosted_device *device, enum job_kind kind)
{
    struct job *job = make(device, kind);
    struct job_list *list = list_of(job);

    TAILQ_INSERT_TAIL(&list->queue, job, neighbours);
    list->count++;
    return job;
}

struct message_points job_points(const struct job *job)
{
    return (struct message_points){.group = job->public.group,
                                   .layout = job->layout,
                                   .count = job->batch.count,
                                   .changes = job->batch.changes};
}

bool job_is_command(const struct job *job)
{
    return job->kind == JOB_WRITE || job->kind == JOB_ACTION;
}

bool job_changes_points(const struct job *job)
{
    const bop_action *action = job->action;

    return job->kind == JOB_WRITE ||
           (action != NULL &&
            (action->changes != NULL || (action->flags & BOP_ACTION_CHANGES_POINTS) != 0));
}

bool job_follows_command_on_its_points(const struct job *job)
{
    for (const struct job *earlier = TAILQ_PREV(job, job_queue, neighbours); earlier != NULL;
         earlier = TAILQ_PREV(earlier, job_queue, neighbours)) {
        if (job_changes_points(earlier) && earlier->public.group == job->public.group &&
            batch_overlaps(&earlier->batch, &job->batch)) {
            return true;
        }
    }
    return false;
}

void job_set_batch(struct job *job, struct batch batch)
{
    job->batch = batch;
    job->public.changes = batch.changes;
    job->public.change_count = batch.count;
}

void job_split(struct job *job, uint32_t count)
{
    struct batch batch = job->batch;

    job_set_batch(job, batch_take(&batch, count));
    if (job->original != NULL) {
        batch_free(&batch);
        return;
    }

    struct job *rest = make(job->device, JOB_WRITE);

    job_set_batch(rest, batch);
    rest->public.group = job->public.group;
    rest->layout = job->layout;
    rest->order = job->order;
    rest->merges = job->merges;
    rest->has_command = job->has_command;
    rest->is_rest = true;

    if (job->early.changes > count) {
        rest->early = job->early;
        rest->early.changes -= count;
        rest->has_sent = job->has_sent;
        rest->may_have_acted = job->may_have_acted;
    }

    TAILQ_INSERT_AFTER(&list_of(job)->queue, job, rest, neighbours);
    list_of(job)->count++;
}

static void publish_outcome(struct job *job, enum message_outcome outcome)
{
    const struct message_points points = job_points(job);
    const bool is_write = job->kind == JOB_WRITE;

    if (is_write && outcome == MESSAGE_CONFIRMED) {
        points_apply(job->device, &points, job->published, BOP_REPORTED);
        points_apply_step(job, BOP_REPORTED);
        acknowledged_mark(job);
    } else if (is_write && outcome == MESSAGE_SENT) {
        points_apply(job->device, &points, NULL, BOP_ASSUMED);
        points_apply_step(job, BOP_ASSUMED);
    } else if (outcome == MESSAGE_TIMED_OUT) {
        if (is_write || (job->action->flags & BOP_ACTION_CHANGES_POINTS) != 0) {
            points_apply(job->device, &points, NULL, BOP_LAPSED);
            points_apply_step(job, BOP_LAPSED);
        }
        health_poll_now(job->device);
    }
}

static void end_commands(struct job *job, struct message_done done)
{
    publish_outcome(job, done.outcome);

    if (job->kind == JOB_ACTION) {
        results_flush(job);
        command_end_part(job->command, done);
        return;
    }

    for (uint32_t i = 0; job->has_command && i < job->batch.count; i++) {
        command_end_part(job->batch.owners[i], done);
    }
    if (!job->has_command && done.outcome == MESSAGE_REFUSED && health_is_online(job->device)) {
        log_print(job->device, BOP_LOG_WARNING, "a step of a fade was refused: %s", done.text);
    }
}

static void detach(struct job *job)
{
    TAILQ_REMOVE(&list_of(job)->queue, job, neighbours);
    list_of(job)->count--;
    bus_forget_job(job);
}

static void release(struct job *job)
{
    if (job->public.arguments != NULL) {
        field_free_all((bop_value *)job->public.arguments, job->action->arguments.count);
    }

    batch_free(&job->batch);
    free(job->published);
    free(job->text);
    free(job->public.memory);
    free(job);
}

void job_end(struct job *job, enum message_outcome outcome, const char *text)
{
    struct message_done done = {outcome, text};
    struct error doubt;

    if (outcome == MESSAGE_REFUSED && job->may_have_acted && job_changes_points(job)) {
        error_write(&doubt, ERROR_FAILED, "it may or may not have been carried out: %s", text);
        done = (struct message_done){MESSAGE_TIMED_OUT, doubt.message};
    }

    detach(job);
    if (job->kind == JOB_POLL) {
        read_back_poll_ended(job->device, done);
    }
    if (job_is_command(job)) {
        end_commands(job, done);
    } else if (job->kind == JOB_SELECT) {
        turns_select_ended(job->device, done);
    } else if (job->kind == JOB_LOGIN) {
        connection_login_ended(job->device, done);
    } else {
        health_job_ended(job->device, job->kind, done);
    }
    release(job);
}

void job_give_up(struct job *job, const char *reason)
{
    job->may_have_acted |= job->has_sent;
    job_end(job, MESSAGE_REFUSED, reason);
}

void job_discard(struct job *job)
{
    detach(job);
    release(job);
}

/* Commands begin in their order, so none behind one that is waiting has begun. */
static const struct job *unless_waiting(const struct job *job)
{
    return job != NULL && job_is_command(job) && job->turns == 0 ? NULL : job;
}

static struct job *first_begun(const struct job_list *list)
{
    return (struct job *)unless_waiting(TAILQ_FIRST(&list->queue));
}

static struct job *next_begun(const struct job *job)
{
    return (struct job *)unless_waiting(TAILQ_NEXT(job, neighbours));
}

void job_list_settle(struct job_list *list)
{
    struct job *job = first_begun(list);

    while (job != NULL) {
        if (job->is_finished && !exchange_is_leaving(job)) {
            /* Ending one job can end any other. */
            job_end(job, job->outcome, job->text);
            job = first_begun(list);
        } else {
            job = next_begun(job);
        }
    }
}

static void abort_command(struct job *job, const char *reason)
{
    struct error text;

    if (job->has_sent) {
        error_write(&text, ERROR_FAILED, "it may or may not have been carried out: %s", reason);
    } else {
        error_write(&text, ERROR_FAILED, "not sent, as the device went offline: %s", reason);
    }

    end_commands(job, (struct message_done){job->has_sent ? MESSAGE_TIMED_OUT : MESSAGE_REFUSED,
                                            text.message});
}

void job_list_abort(struct job_list *list, const char *reason)
{
    struct job *next = TAILQ_FIRST(&list->queue);

    while (next != NULL) {
        struct job *job = next;

        next = TAILQ_NEXT(job, neighbours);
        detach(job);
        if (job_is_command(job)) {
            abort_command(job, reason);
        }
        release(job);
    }
}

uint64_t job_list_wake_ms(const struct job_list *list)
{
    uint64_t wake_ms = HOST_NEVER;

    for (const struct job *job = first_begun(list); job != NULL; job = next_begun(job)) {
        if (job->is_asleep && job->ready_ms > hosted_device_now_ms(job->device)) {
            wake_ms = host_earlier(wake_ms, job->ready_ms);
        }
    }
    return wake_ms;
}

static void mark_published(struct job *job, uint32_t first, uint32_t count)
{
    if (job->published == NULL) {
        job->published = memory_allocate(job->batch.count, sizeof *job->published);
    }
    batch_mark(&job->batch, job->published, first, count);
}

void job_list_mark_published(struct job_list *list, uint32_t group, uint32_t first, uint32_t count)
{
    for (struct job *job = first_begun(list); job != NULL; job = next_begun(job)) {
        if (job->kind == JOB_WRITE && job->public.group == group) {
            mark_published(job, first, count);
        }
    }
}
