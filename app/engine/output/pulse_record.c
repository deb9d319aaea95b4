/* The part of pulse.h that keeps the list of pulses, and answers questions about it. */
#include "engine/output/pulse_record.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/devices/values.h"
#include "loop/timer.h"
#include "model/address.h"

static void free_pulse(struct pulse *pulse)
{
    list_remove(&pulse->engine->pulses, &pulse->in_engine);
    timer_free(pulse->timer);
    free(pulse->device);
    free(pulse->points);
    free(pulse->user);
    free(pulse->alarm_subject);
    free(pulse);
}

void pulse_end(struct pulse *pulse)
{
    if (pulse->alarm_subject != NULL) {
        alarms_clear(pulse->engine, pulse->alarm_subject);
    }
    free_pulse(pulse);
}

bool pulse_is_on_device(const struct pulse *pulse, const struct group *group)
{
    return text_equal_ignoring_case(pulse->device, group->device->name);
}

bool pulse_find_points(const struct pulse *pulse, struct selection *points)
{
    return pulse->points[0] == '\0' ||
           address_resolve_present(pulse->engine->site, pulse->points, points);
}

void pulse_keep_points(struct pulse *pulse, const struct selection *points)
{
    struct buffer address = {0};

    address_print(&address, points);
    free(pulse->points);
    pulse->points = buffer_release(&address);
}

void pulse_count_down(const struct pulse *pulse, uint64_t remaining_ms)
{
    struct selection points = {0};

    pulse_find_points(pulse, &points);
    for (size_t i = 0; i < points.span_count; i++) {
        values_count_down(pulse->engine, points.spans[i], remaining_ms);
    }
    selection_free(&points);
}

struct pulse *pulse_new(struct engine *engine, const char *device, const char *user,
                        const struct selection *points)
{
    struct pulse *pulse = memory_allocate(1, sizeof *pulse);

    pulse->engine = engine;
    pulse->device = text_copy(device);
    pulse->user = text_copy(user);
    pulse_keep_points(pulse, points);
    list_add(&engine->pulses, &pulse->in_engine, pulse);
    return pulse;
}

bool pulse_holds(const struct engine *engine, const struct group *group, uint32_t index)
{
    bool holds = false;

    for (const struct pulse *pulse = list_first(&engine->pulses); pulse != NULL && !holds;
         pulse = list_next(&pulse->in_engine)) {
        struct selection points = {0};

        if (pulse->stage != STAGE_YIELDED && pulse_is_on_device(pulse, group)) {
            pulse_find_points(pulse, &points);
        }
        holds = selection_has(&points, group, index);
        selection_free(&points);
    }
    return holds;
}

const char *pulse_needing(const struct engine *engine, const struct device *device)
{
    for (const struct pulse *pulse = list_first(&engine->pulses); pulse != NULL;
         pulse = list_next(&pulse->in_engine)) {
        if (pulse->stage != STAGE_DEVICE_TIMED && pulse->stage != STAGE_STUCK &&
            pulse->points[0] != '\0' && text_equal_ignoring_case(pulse->device, device->name)) {
            return pulse->points;
        }
    }
    return NULL;
}

bool pulse_is_timed(const struct engine *engine, const struct group *group, uint32_t index)
{
    return group->shape.kind == BOP_KIND_SWITCH &&
           (point_read_details(&group->points[index])->timer_steady_ms > clock_steady_ms() ||
            pulse_holds(engine, group, index));
}

void pulse_free_all(struct engine *engine)
{
    while (engine->pulses.count > 0) {
        free_pulse(list_first(&engine->pulses));
    }
}
