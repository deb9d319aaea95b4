#include "driver/core/orders.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"
#include "driver/core/bus.h"
#include "driver/core/command.h"
#include "driver/core/fade_step.h"
#include "driver/core/observer.h"
#include "driver/core/points.h"
#include "driver/core/raw.h"
#include "model/field.h"
#include "model/value.h"

static bool refuse(struct hosted_device *device, const struct message *message,
                   enum message_outcome outcome, const char *text)
{
    command_end_at_once(device, message->command, (struct message_done){outcome, text});
    return false;
}

static bool check_ready(struct hosted_device *device, const struct message *message)
{
    struct error reason;

    if (device->health.offline_reason != NULL) {
        error_write(&reason, ERROR_FAILED, "offline: %s", device->health.offline_reason);
        return refuse(device, message, MESSAGE_REFUSED, reason.message);
    }
    if (!health_is_online(device)) {
        return refuse(device, message, MESSAGE_REFUSED, "still connecting; try again in a moment");
    }

    /* A fade step is never refused for this: steps merge, so they cannot fill the queue. */
    if (device->commands.count >= ORDERS_MAX_WAITING && message->command != MESSAGE_NO_COMMAND) {
        return refuse(device, message, MESSAGE_REFUSED,
                      "too many commands are waiting for the device; send them more slowly");
    }
    return true;
}

static bool check_points(struct hosted_device *device, const struct message *message,
                         const struct message_points *points)
{
    if (!points_fit(device, points)) {
        return refuse(device, message, MESSAGE_REFUSED, TURNS_POINTS_CHANGED);
    }

    for (uint32_t i = 1; i < points->count; i++) {
        if (points->changes[i].index <= points->changes[i - 1].index) {
            return refuse(device, message, MESSAGE_WRONG, "its points are not in rising order");
        }
    }
    return true;
}

static bool check_values(struct hosted_device *device, const struct message *message)
{
    const struct message_points *points = &message->points;
    const struct group *group = points_group(device, points->group);

    if (!group_has(group, BOP_GROUP_WRITABLE)) {
        return refuse(device, message, MESSAGE_WRONG, "these points cannot be set");
    }

    for (uint32_t i = 0; i < points->count; i++) {
        if (!value_is_writable(&group->shape, points->changes[i].value)) {
            return refuse(device, message, MESSAGE_WRONG, "these points cannot take that value");
        }
    }
    return true;
}

/* Whether newer values may go ahead of this job without upsetting the order of commands. */
static bool may_be_passed(const struct job *job, const struct message *write)
{
    if (job->kind == JOB_URGENT_TASK) {
        return true;
    }

    return job->merges && job->turns == 0 &&
           (job->public.group == write->points.group || !job->has_command ||
            write->command == MESSAGE_NO_COMMAND);
}

/* Moves changes into the jobs that are waiting. What is left of a partly sent write takes newer
 * values, but no further points. Otherwise a fade on a slow link would never reach its last ones.
 */
static void merge(struct hosted_device *device, const struct message *write, struct batch *batch)
{
    const bool has_command = write->command != MESSAGE_NO_COMMAND;
    struct job *open = NULL;

    for (struct job *job = TAILQ_LAST(&device->commands.queue, job_queue);
         job != NULL && may_be_passed(job, write); job = TAILQ_PREV(job, job_queue, neighbours)) {
        if (job->merges && job->public.group == write->points.group &&
            job->layout == device->layouts[write->points.group]) {
            batch_overwrite(&job->batch, batch);
            job->has_command |= has_command;
            open = open == NULL && !job->is_rest ? job : open;
        }
    }

    if (open != NULL && batch->count > 0) {
        batch_join(&open->batch, batch);
        job_set_batch(open, open->batch);
    }
}

static void give_points(struct job *job, uint32_t group, struct batch batch)
{
    job->public.group = group;
    job->layout = job->device->layouts[group];
    job_set_batch(job, batch);
}

static void take_write(struct hosted_device *device, const struct message *message)
{
    const struct message_points *points = &message->points;

    if (!check_ready(device, message) || !check_points(device, message, points) ||
        !check_values(device, message)) {
        return;
    }

    const uint32_t kind = points_group(device, points->group)->shape.kind;
    const bool merges = kind == BOP_KIND_LEVEL || kind == BOP_KIND_INDICATOR ||
                        message->command == MESSAGE_NO_COMMAND;
    struct batch batch = batch_new(points, command_new(device, message->command, points->count));

    if (merges) {
        merge(device, message, &batch);
    }
    if (batch.count == 0) {
        batch_free(&batch);
        return;
    }

    struct job *job = job_start(device, JOB_WRITE);

    give_points(job, points->group, batch);
    job->merges = merges;
    job->has_command = message->command != MESSAGE_NO_COMMAND;
}

static void take_step_as_changes(struct hosted_device *device, const struct message_levels *step)
{
    bop_change *changes = memory_resize(NULL, message_level_count(step), sizeof *changes);
    uint32_t count = 0;

    for (uint32_t i = 0; i < step->run_count; i++) {
        for (uint32_t index = step->runs[i].first; index < level_run_end(step->runs[i]); index++) {
            changes[count] = (bop_change){index, step->levels[count]};
            count++;
        }
    }

    take_write(device, &(struct message){.type = MESSAGE_WRITE,
                                         .points = {.group = step->group,
                                                    .layout = step->layout,
                                                    .count = count,
                                                    .changes = changes}});
    free(changes);
}

/* Nobody waits for a step, so one that cannot be sent is dropped in silence. */
static void take_step(struct hosted_device *device, const struct message *message)
{
    const struct message_levels *step = &message->levels;
    const struct group *group = points_group(device, step->group);
    const uint32_t end = level_run_end(step->runs[step->run_count - 1]);

    device->host->engine_reads_levels = true;
    if (!check_ready(device, message) ||
        !points_exist(device, step->group, step->layout, end - 1) ||
        group->shape.kind != BOP_KIND_LEVEL || !group_has(group, BOP_GROUP_WRITABLE)) {
        return;
    }

    if (fade_step_is_taken(device, group)) {
        fade_step_queue(device, step);
    } else {
        take_step_as_changes(device, step);
    }
}

/* NULL for the built-in `pulse`, which the engine times itself. */
static const bop_action *action_at(const struct hosted_device *device, uint32_t position)
{
    const struct plugin *plugin = device->host->plugin;
    const bop_actions own = plugin->table.actions;

    if (position == own.count + HOST_ACTION_RAW) {
        return catalog_host_action(plugin->info, HOST_ACTION_RAW);
    }
    return position < own.count ? &own.items[position] : NULL;
}

static bool check_target(struct hosted_device *device, const struct message *message,
                         const bop_action *action)
{
    const struct message_points *points = &message->action.points;

    if (action->target == NULL) {
        return points->count == 0 ||
               refuse(device, message, MESSAGE_WRONG, "that action is done on the whole device");
    }
    if (!check_points(device, message, points)) {
        return false;
    }
    if (choices_find(action->target, points_group(device, points->group)->shape.name) < 0) {
        return refuse(device, message, MESSAGE_WRONG, "that action is not done on these points");
    }
    if ((action->flags & BOP_ACTION_ONE_POINT) != 0 && points->count > 1) {
        return refuse(device, message, MESSAGE_WRONG, "that action takes one point at a time");
    }
    return true;
}

static void start_action(struct hosted_device *device, const struct message *message,
                         const bop_action *action, const bop_value *arguments)
{
    const struct message_points *points = &message->action.points;
    struct job *job = job_start(device, JOB_ACTION);

    job->action = action;
    job->step = action->step != NULL ? action->step : raw_step;
    job->command = command_new(device, message->command, 1);
    job->public.tag = action->tag;
    job->public.arguments = arguments;

    if (points->count > 0) {
        give_points(job, points->group, batch_new(points, NULL));
    }
    for (uint32_t i = 0; i < points->count; i++) {
        job->batch.changes[i].value = 0;
    }
}

static void take_action(struct hosted_device *device, const struct message *message)
{
    const bop_action *action = action_at(device, message->action.position);
    const struct strings *words = &message->action.words;
    struct error error;

    if (!check_ready(device, message)) {
        return;
    }
    if (action == NULL) {
        refuse(device, message, MESSAGE_DECLINED, NULL);
        return;
    }
    if (!check_target(device, message, action)) {
        return;
    }

    const bop_value *arguments =
        field_parse_words(action->arguments, words->items, words->count, &error);

    if (arguments != NULL) {
        start_action(device, message, action, arguments);
    } else if (text_equal(action->name, "pulse") && action->target != NULL &&
               points_group(device, message->action.points.group)->shape.kind == BOP_KIND_SWITCH) {
        refuse(device, message, MESSAGE_DECLINED, error.message);
    } else {
        refuse(device, message, MESSAGE_WRONG, error.message);
    }
}

static void cancel(struct job *job)
{
    const char *text = job->has_sent ? "cancelled; part of it had been sent" : "cancelled";

    if (job->turns > 0 && (job->action->flags & BOP_ACTION_CLEANS_UP) != 0) {
        job->public.cancelled = 1;
        job->ready_ms = host_earlier(job->ready_ms, hosted_device_now_ms(job->device));
    } else if (exchange_is_of(job)) {
        /* The job stays until its reply has come, or the next request would get that reply. */
        command_end_part(job->command, (struct message_done){MESSAGE_REFUSED, text});
        job->command = NULL;
        exchange_abandon(job);
    } else {
        job_end(job, MESSAGE_REFUSED, text);
    }
}

static void take_cancel(struct hosted_device *device, uint32_t number)
{
    struct job *job = NULL;

    TAILQ_FOREACH (job, &device->commands.queue, neighbours) {
        if (job->command != NULL && job->command->number == number) {
            cancel(job);
            return;
        }
    }
}

static void take_read_back(struct hosted_device *device, const struct message *message)
{
    if (check_ready(device, message) && check_points(device, message, &message->points)) {
        read_back_start(device, message);
    }
}

bool orders_include(enum message_type type)
{
    return type == MESSAGE_WRITE || type == MESSAGE_STEP || type == MESSAGE_ACTION ||
           type == MESSAGE_CANCEL || type == MESSAGE_READ_BACK;
}

void orders_take(struct hosted_device *device, const struct message *message)
{
    host_tick(device->host);
    update_budget_earn(device);
    observer_tell(device, &(struct observation){OBSERVED_ORDER, .message = message});

    if (message->type == MESSAGE_WRITE) {
        take_write(device, message);
    } else if (message->type == MESSAGE_STEP) {
        take_step(device, message);
    } else if (message->type == MESSAGE_ACTION) {
        take_action(device, message);
    } else if (message->type == MESSAGE_READ_BACK) {
        take_read_back(device, message);
    } else {
        take_cancel(device, message->command);
    }

    if (device->bus != NULL) {
        bus_run(device->bus);
    }
}
