#include "driver/core/silence.h"

#include "driver/core/bus.h"
#include "driver/core/points.h"

enum {
    /* After both of these every point is stale, and one more miss takes a device offline. */
    QUIET_TIMEOUTS = 3,
    QUIET_MS = 8000,

    /* So many devices in a row are the line itself. */
    DEAD_LINE_LOSSES = 4,
};

static uint64_t quiet_from_ms(const struct bus *bus)
{
    const bool expects_answers = bus->host->plugin->table.probe != NULL;

    return expects_answers && bus->silence.timeouts >= QUIET_TIMEOUTS
               ? bus->input.frame_ms + QUIET_MS
               : HOST_NEVER;
}

static void give_up_line(struct bus *bus)
{
    for (size_t i = 0; i < bus->device_count; i++) {
        if (health_is_online(bus->devices[i])) {
            bus->devices[i]->health.timeouts++;
            health_fall_silent(bus->devices[i]);
        }
    }
}

bool silence_count_timeout(struct bus *bus, const struct job *job)
{
    struct hosted_device *device = job->device;
    const bool was_online = health_is_online(device);

    bus->silence.timeouts += was_online;

    const bool is_line_quiet = was_online && quiet_from_ms(bus) <= bus->host->now_ms;

    if (!health_count_timeout(job) && !is_line_quiet) {
        return false;
    }

    health_fall_silent(device);
    bus->silence.losses += was_online;
    if (is_line_quiet && bus->silence.losses >= DEAD_LINE_LOSSES) {
        give_up_line(bus);
    }
    return true;
}

uint64_t silence_due_ms(const struct bus *bus)
{
    return bus->silence.has_lapsed ? HOST_NEVER : quiet_from_ms(bus);
}

void silence_tend(struct bus *bus)
{
    if (silence_due_ms(bus) > bus->host->now_ms) {
        return;
    }

    bus->silence.has_lapsed = true;
    for (size_t i = 0; i < bus->device_count; i++) {
        points_mark_stale(bus->devices[i]);
        health_poll_now(bus->devices[i]);
    }
}
