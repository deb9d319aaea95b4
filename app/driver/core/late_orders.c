#include "driver/core/late_orders.h"

#include "base/text.h"
#include "driver/core/bus.h"
#include "driver/core/command.h"
#include "driver/core/points.h"

#define REASON "its driver was held up, and the command would have acted late"

enum {
    LATE_MS = 2000
};

static bool is_long_ago(const struct host *host, uint64_t time_ms)
{
    return host->now_ms > time_ms && host->now_ms - time_ms > LATE_MS;
}

static bool only_switches_off(struct hosted_device *device, const struct message_points *points)
{
    if (!points_fit(device, points)) {
        return false;
    }

    const uint32_t kind = points_group(device, points->group)->shape.kind;
    bool is_off = kind != BOP_KIND_NUMBER && kind != BOP_KIND_CHOICE;

    for (uint32_t i = 0; is_off && i < points->count; i++) {
        is_off = points->changes[i].value == 0;
    }
    return is_off;
}

static bool is_stop(const bop_action *action)
{
    return text_equal(action->name, "stop");
}

static bool must_be_prompt(struct hosted_device *device, const struct message *order)
{
    const bop_actions actions = hosted_device_plugin(device)->actions;

    if (order->type == MESSAGE_ACTION) {
        return order->action.position >= actions.count ||
               !is_stop(&actions.items[order->action.position]);
    }
    return order->type == MESSAGE_STEP ||
           (order->type == MESSAGE_WRITE && !only_switches_off(device, &order->points));
}

bool late_orders_refuse(struct hosted_device *device, const struct message *order, uint64_t sent_ms)
{
    host_tick(device->host);
    if (!is_long_ago(device->host, sent_ms) || !must_be_prompt(device, order)) {
        return false;
    }

    command_end_at_once(device, order->command, (struct message_done){MESSAGE_REFUSED, REASON});
    return true;
}

static bool is_late(const struct job *job)
{
    const struct message_points points = job_points(job);

    if (job->turns > 0 || !is_long_ago(job->device->host, job->ready_ms)) {
        return false;
    }
    return job->kind == JOB_ACTION ? !is_stop(job->action)
                                   : job->has_command && !only_switches_off(job->device, &points);
}

static struct job *first_late(const struct hosted_device *device)
{
    struct job *job = TAILQ_FIRST(&device->commands.queue);

    while (job != NULL && !is_late(job)) {
        job = TAILQ_NEXT(job, neighbours);
    }
    return job;
}

void late_orders_drop_waiting(struct bus *bus)
{
    for (size_t i = 0; is_long_ago(bus->host, bus->wake_ms) && i < bus->device_count; i++) {
        for (struct job *job; (job = first_late(bus->devices[i])) != NULL;) {
            job_give_up(job, REASON);
        }
    }
}
