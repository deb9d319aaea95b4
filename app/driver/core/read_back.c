#include "driver/core/read_back.h"

#include "base/memory.h"
#include "driver/core/bus.h"
#include "driver/core/command.h"
#include "driver/core/points.h"

static const struct message_done UNREADABLE = {MESSAGE_SENT, "these points cannot be read"};
static const struct message_done UNANSWERED = {MESSAGE_TIMED_OUT,
                                               "the device did not answer when it was read back"};

void read_back_start(struct hosted_device *device, const struct message *message)
{
    const struct message_points *points = &message->points;
    struct read_backs *waiting = &device->read_backs;

    if (hosted_device_plugin(device)->poll == NULL ||
        group_has(points_group(device, points->group), BOP_GROUP_WRITE_ONLY)) {
        command_end_at_once(device, message->command, UNREADABLE);
        return;
    }

    *ARRAY_APPEND(waiting->items, waiting->count) = (struct read_back){
        .command = message->command,
        .group = points->group,
        .layout = device->layouts[points->group],
        .points = batch_new(points, NULL),
    };
    health_poll_now(device);
}

static bool may_change(const struct job *job, const struct read_back *read_back)
{
    if (job->kind == JOB_ACTION && job->action->changes != NULL) {
        return true;
    }
    return job_changes_points(job) && job->public.group == read_back->group &&
           batch_overlaps(&read_back->points, &job->batch);
}

void read_back_before_turn(struct job *job)
{
    struct read_backs *waiting = &job->device->read_backs;

    for (size_t i = 0; i < waiting->count; i++) {
        struct read_back *read_back = &waiting->items[i];

        if (job->kind == JOB_POLL && job->turns == 0) {
            read_back->was_read = memory_allocate(read_back->points.count, sizeof(bool));
            job->public.tag = BOP_POLL_IN_FULL;
        } else if (read_back->was_read != NULL && may_change(job, read_back)) {
            free(read_back->was_read);
            read_back->was_read = NULL;
            health_poll_now(job->device);
        }
    }
}

void read_back_note_reading(struct hosted_device *device, uint32_t group, uint32_t first,
                            uint32_t count)
{
    for (size_t i = 0; i < device->read_backs.count; i++) {
        struct read_back *read_back = &device->read_backs.items[i];

        if (read_back->was_read != NULL && read_back->group == group) {
            batch_mark(&read_back->points, read_back->was_read, first, count);
        }
    }
}

/* A point that a sound poll left out has no way to be read, unless it is stale. */
static struct message_done outcome_of(const struct hosted_device *device,
                                      const struct read_back *read_back, struct message_done poll)
{
    const struct batch *batch = &read_back->points;
    const struct message_points points = {read_back->group, read_back->layout, batch->count,
                                          batch->changes, 0};
    struct message_done done = {MESSAGE_CONFIRMED, NULL};

    if (!points_fit(device, &points)) {
        return (struct message_done){MESSAGE_REFUSED, TURNS_POINTS_CHANGED};
    }

    for (uint32_t i = 0; i < batch->count; i++) {
        const struct point *point = &device->groups[points.group]->points[batch->changes[i].index];

        if (point->known == POINT_STALE) {
            return UNANSWERED;
        }
        if (read_back->was_read != NULL && read_back->was_read[i]) {
            continue;
        }
        if (poll.outcome == MESSAGE_REFUSED) {
            return poll;
        }
        if (poll.outcome == MESSAGE_TIMED_OUT || device->health.is_poll_incomplete) {
            return UNANSWERED;
        }
        done = UNREADABLE;
    }
    return done;
}

static void end(struct hosted_device *device, struct read_back *read_back, struct message_done done)
{
    command_end_at_once(device, read_back->command, done);
    batch_free(&read_back->points);
    free(read_back->was_read);
}

void read_back_poll_ended(struct hosted_device *device, struct message_done poll)
{
    struct read_backs *waiting = &device->read_backs;
    const bool has_failed = poll.outcome == MESSAGE_REFUSED || poll.outcome == MESSAGE_TIMED_OUT;
    size_t kept = 0;

    for (size_t i = 0; i < waiting->count; i++) {
        struct read_back *read_back = &waiting->items[i];

        if (read_back->was_read != NULL || has_failed) {
            end(device, read_back, outcome_of(device, read_back, poll));
        } else {
            waiting->items[kept++] = *read_back;
        }
    }
    waiting->count = kept;
}

void read_back_abort(struct hosted_device *device, const char *reason)
{
    struct read_backs *waiting = &device->read_backs;
    struct error text;

    error_write(&text, ERROR_FAILED, "not read back, as the device went offline: %s", reason);
    for (size_t i = 0; i < waiting->count; i++) {
        end(device, &waiting->items[i], (struct message_done){MESSAGE_REFUSED, text.message});
    }

    free(waiting->items);
    *waiting = (struct read_backs){0};
}
