#include "engine/devices/device_stamps.h"

#include "base/memory.h"
#include "engine/devices/records.h"

static uint64_t stamp_device(struct engine *engine, const struct device *device)
{
    device_record_of(device)->stamp = stamps_take(engine);
    return engine->stamps->now;
}

static void stamp_points(struct engine *engine, struct span span, uint64_t **stamps)
{
    const uint64_t now = stamp_device(engine, span.group->device);

    if (*stamps == NULL) {
        *stamps = memory_allocate(span.group->count / STAMP_BLOCK + 1, sizeof **stamps);
    }

    group_record_of(span.group)->stamp = now;
    for (uint32_t block = span.first / STAMP_BLOCK; block * STAMP_BLOCK < span_end(span); block++) {
        (*stamps)[block] = now;
    }
}

void stamp_values(struct engine *engine, struct span span)
{
    stamp_points(engine, span, &group_record_of(span.group)->value_stamps);
}

void stamp_details(struct engine *engine, struct span span)
{
    stamp_points(engine, span, &group_record_of(span.group)->detail_stamps);
}

void stamp_health(struct engine *engine, const struct device *device)
{
    device_record_of(device)->health_stamp = stamp_device(engine, device);
}

void stamp_layout(struct engine *engine, const struct device *device)
{
    device_record_of(device)->layout_stamp = stamp_device(engine, device);
}

void stamp_arrival(struct engine *engine, const struct device *device)
{
    device_record_of(device)->arrival_stamp = stamp_device(engine, device);
    stamp_part(engine, STAMP_DEVICES);
    stamp_health(engine, device);
    stamp_layout(engine, device);
}
