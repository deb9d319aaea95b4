#include "driver/core/early_off.h"

#include "driver/core/bus.h"
#include "driver/core/points.h"

enum {
    /* Each early request lengthens the rest, so the rest of a very large write waits. */
    MAX_EARLY_REQUESTS = 16
};

static bool is_waiting_off(const struct job *job)
{
    const struct message_points points = job_points(job);

    if (job->kind != JOB_WRITE || job->turns > 0 || job->merges ||
        job->early.requests == MAX_EARLY_REQUESTS || !points_fit(job->device, &points)) {
        return false;
    }

    const uint32_t kind = points_group(job->device, points.group)->shape.kind;
    bool is_off = kind == BOP_KIND_SWITCH || kind == BOP_KIND_SHUTTER;

    for (uint32_t i = 0; is_off && i < points.count; i++) {
        is_off = points.changes[i].value == 0;
    }
    return is_off;
}

/* The position of the first change that has not left, and whose point may be on. */
static uint32_t first_needed(const struct job *write)
{
    const struct group *group = points_group(write->device, write->public.group);
    uint32_t position = write->early.changes;

    for (; position < write->batch.count; position++) {
        const struct point *point = &group->points[write->batch.changes[position].index];

        if (point->known != POINT_CONFIRMED || point->value != 0) {
            break;
        }
    }
    return position;
}

static struct job *first_off(const struct hosted_device *device)
{
    struct job *job = NULL;

    TAILQ_FOREACH (job, &device->commands.queue, neighbours) {
        if (is_waiting_off(job) && first_needed(job) < job->batch.count &&
            !job_follows_command_on_its_points(job)) {
            break;
        }
    }
    return job;
}

bool early_off_waits_beside(const struct hosted_device *device)
{
    const struct bus *bus = device->bus;

    for (size_t i = 0; i < bus->device_count; i++) {
        if (bus->devices[i] != device && first_off(bus->devices[i]) != NULL) {
            return true;
        }
    }
    return false;
}

/* Selecting a device takes a reply, and a wrong one would send the command to another device. */
static bool is_reachable(const struct hosted_device *device)
{
    return hosted_device_plugin(device)->select == NULL || device->bus->turns.selected == device;
}

static struct job *copy_of(struct job *write)
{
    struct job *copy = job_start(write->device, JOB_WRITE);
    struct message_points points = job_points(write);

    write->early.changes = first_needed(write);
    points.changes += write->early.changes;
    points.count -= write->early.changes;

    copy->original = write;
    copy->public.group = points.group;
    copy->layout = points.layout;
    job_set_batch(copy, batch_new(&points, NULL));
    return copy;
}

struct job *early_off_begin(struct bus *bus)
{
    for (size_t i = 0; i < bus->device_count; i++) {
        struct job *write = is_reachable(bus->devices[i]) ? first_off(bus->devices[i]) : NULL;

        if (write != NULL) {
            return copy_of(write);
        }
    }
    return NULL;
}

void early_off_end(struct job *copy)
{
    struct job *write = copy->original;

    write->early.changes += copy->batch.count;
    write->early.requests++;
    write->has_sent |= copy->has_sent;
    write->may_have_acted |= copy->has_sent;
    job_discard(copy);
}
