#include "engine/devices/health.h"

#include "base/clock.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/notices.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/events.h"
#include "engine/devices/policy.h"
#include "engine/devices/records.h"
#include "engine/devices/values.h"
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

    if (device->state == DEVICE_ONLINE && !device->declared) {
        device->declared = true;
        policy_verify_device(engine, device);
    }
    NOTIFY(device_state, engine, device);
}

/* What has become different about a device. */
struct health_change {
    bool in_state;
    bool in_detail;
};

static struct health_change change_to(struct device *device, enum device_state state,
                                      const char *detail)
{
    const struct health_change change = {state != device->state,
                                         text_replace(&device->detail, detail)};

    device->state = state;
    return change;
}

static void announce(struct engine *engine, struct device *device, struct health_change change)
{
    stamp_health(engine, device);
    if (change.in_state) {
        announce_state(engine, device);
    }
    if (change.in_state || change.in_detail) {
        alarms_follow_device(engine, device);
    }
}

void health_take(struct engine *engine, struct device *device, const struct message_health *health)
{
    text_replace(&device->model, health->model);
    device->junk_bytes = health->junk_bytes;

    if (device_record_of(device)->in_site) {
        announce(engine, device,
                 change_to(device, (enum device_state)health->state, health->detail));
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
    const struct health_change change = change_to(device, DEVICE_OFFLINE, reason);

    events_end_holds(engine, device);
    for (size_t i = 0; i < device->group_count; i++) {
        const struct span all = {device->groups[i], 0, device->groups[i]->count};

        if (has_live_point(all.group)) {
            values_take(engine, all, &(struct message_values){.known = POINT_STALE});
            values_count_down(engine, all, 0);
        }
    }
    announce(engine, device, change);
}

bool health_check_online(const struct device *device, struct error *error)
{
    if (device->state == DEVICE_ONLINE) {
        return true;
    }
    return error_set(error, ERROR_FAILED, "%s is %s%s%s; nothing was sent", device->name,
                     device->state == DEVICE_OFFLINE ? "offline" : "offline, and still connecting",
                     device->detail != NULL ? ": " : "", text_or_empty(device->detail));
}
