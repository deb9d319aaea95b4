#include "engine/devices/health.h"

#include "base/clock.h"
#include "base/text.h"
#include "engine/clients/feed.h"
#include "engine/commands/watch.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/desk/desk.h"
#include "engine/devices/events.h"
#include "engine/devices/policy.h"
#include "engine/devices/records.h"
#include "engine/devices/values.h"
#include "engine/output/restore.h"
#include "model/json.h"

static void log_state(struct engine *engine, const struct device *device)
{
    audit_add(engine, AUDIT_LINK, device->state == DEVICE_OFFLINE ? BOP_LOG_WARNING : BOP_LOG_INFO,
              json_pack("{s:s, s:s, s:o*}", "device", device->name, "state",
                        device_state_name(device->state), "message", json_text(device->detail)));
}

static void announce_state(struct engine *engine, struct device *device)
{
    device->since_ms = clock_wall_ms();
    log_state(engine, device);
    watch_device(engine, device);

    if (device->state == DEVICE_ONLINE && !device->declared) {
        device->declared = true;
        policy_verify_device(engine, device);
    }
    if (device->state == DEVICE_ONLINE) {
        restore_device(engine, device);
    }
    desk_device(engine->desk, device);
}

/* What has become different about a device. */
struct shift {
    bool in_state;
    bool in_detail;
};

static struct shift shift_to(struct device *device, enum device_state state, const char *detail)
{
    const struct shift shift = {state != device->state, text_replace(&device->detail, detail)};

    device->state = state;
    return shift;
}

static void announce(struct engine *engine, struct device *device, struct shift shift)
{
    feed_touch_health(engine, device);
    if (shift.in_state) {
        announce_state(engine, device);
    }
    if (shift.in_state || shift.in_detail) {
        alarms_follow_device(engine, device);
    }
}

void health_take(struct engine *engine, struct device *device, const struct message_health *health)
{
    text_replace(&device->model, health->model);
    device->junk_bytes = health->junk_bytes;

    if (device_record_of(device)->in_site) {
        announce(engine, device,
                 shift_to(device, (enum device_state)health->state, health->detail));
    }
}

static bool has_live_point(const struct group *group)
{
    for (uint32_t i = 0; i < group->count; i++) {
        if (point_is_live(&group->points[i])) {
            return true;
        }
    }
    return false;
}

/* It is offline before any rule can run, and stale before one hears that it is offline. */
void health_lose(struct engine *engine, struct device *device, const char *reason)
{
    const struct shift shift = shift_to(device, DEVICE_OFFLINE, reason);

    events_end_holds(engine, device);
    for (size_t i = 0; i < device->group_count; i++) {
        const struct span all = {device->groups[i], 0, device->groups[i]->count};

        if (has_live_point(all.group)) {
            values_take(engine, all, &(struct message_values){.known = POINT_STALE});
            values_count_down(engine, all, 0);
        }
    }
    announce(engine, device, shift);
}
