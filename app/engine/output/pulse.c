#include "engine/output/pulse.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/devices/orders.h"
#include "engine/devices/values.h"
#include "engine/output/batches.h"
#include "engine/output/dead_time.h"
#include "engine/output/last_values.h"
#include "engine/output/owed_offs.h"
#include "engine/output/write.h"
#include "loop/timer.h"
#include "model/address.h"

/* The on of some points of one group, while it is on its way. */
struct pulse {
    struct owed *off;
    int64_t duration_ms;
    char *already_on; /* the address of those points that were on before */
};

static bool switch_on(struct pulse *pulse, struct request *request);

static void end_pulse(struct pulse *pulse)
{
    struct owed *entry = pulse->off;
    const uint64_t next_order = entry->engine->order_count + 1;

    entry->is_busy = false;
    entry->off.first_order =
        next_order < entry->off.first_order ? next_order : entry->off.first_order;
    if (entry->off.points[0] == '\0') {
        owed_end(entry);
    } else {
        owed_touch(entry);
        owed_offs_schedule(entry);
    }
    free(pulse->already_on);
    free(pulse);
}

/* A refusal may have acted in part, so what was not on before is switched off again at once. */
static void take_refusal(const struct pulse *pulse, enum message_outcome outcome)
{
    struct owed *entry = pulse->off;
    struct selection already_on = {0};

    address_resolve_present(entry->engine->site, pulse->already_on, &already_on);
    owed_remove_points(entry, &already_on);
    selection_free(&already_on);

    entry->due_ms = owed_now_ms();
    entry->off.by_device = false;
    entry->off.was_refused = true;
    entry->off.must_send = outcome == MESSAGE_REFUSED;
}

/* Its time counts from the answer. With no answer it counts from the command, and may be up. */
static bool on_answered(void *subject, struct request *request, enum message_outcome outcome)
{
    struct pulse *pulse = subject;
    struct owed *entry = pulse->off;

    if (outcome == MESSAGE_DECLINED && entry->off.by_device) {
        return switch_on(pulse, request);
    }

    if (outcome == MESSAGE_REFUSED || outcome == MESSAGE_WRONG) {
        take_refusal(pulse, outcome);
    } else if (entry->engine->stopping && !entry->off.by_device) {
        entry->due_ms = owed_now_ms();
    } else if (orders_succeeded(outcome) || entry->off.by_device) {
        entry->due_ms = owed_now_ms() + pulse->duration_ms;
        entry->off.is_acknowledged = entry->off.by_device && outcome == MESSAGE_CONFIRMED;
    }

    for (size_t i = 0;
         orders_succeeded(outcome) && !entry->off.by_device && i < owed_points(entry)->span_count;
         i++) {
        values_count_down(entry->engine, owed_points(entry)->spans[i],
                          (uint64_t)(entry->due_ms - owed_now_ms()));
    }
    end_pulse(pulse);
    return false;
}

/* The off is on the disk before the on leaves, and only a later order replaces it. */
static void place(struct pulse *pulse, struct request *request, const struct batch *batch,
                  const bop_action *action)
{
    struct owed *entry = pulse->off;
    struct order_plan plan = {
        .device = batch->group->device,
        .group = batch->group,
        .changes = batch->changes,
        .count = batch->count,
        .action = action,
        .is_pending = true,
        .is_command = true,
        .ended = on_answered,
        .subject = pulse,
    };

    entry->off.by_device = action != NULL;
    entry->off.must_send = action == NULL;
    entry->off.first_order = request->engine->order_count + 2;
    owed_touch(entry);
    owed_commit(request->engine);

    strings_add(&plan.words, number_format((double)pulse->duration_ms / 1000).text);
    dead_time_place(request, &plan);
    strings_free(&plan.words);
}

/* For a pulse that its device has declined. False when later commands have taken all its points. */
static bool switch_on(struct pulse *pulse, struct request *request)
{
    struct batches batches = batches_of_selection(owed_points(pulse->off), 1);
    const bool has_points = batches.count > 0;

    if (has_points) {
        place(pulse, request, &batches.items[0], NULL);
    } else {
        end_pulse(pulse);
    }
    batches_free(&batches);
    return has_points;
}

/* An off that is on its way may fail, and the pulse has by then taken the point from its sender. */
static bool is_staying_on(const struct point *point)
{
    return point_is_live(point) && point->value != 0 &&
           !(point_has(point, POINT_COMMANDED) && point->target == 0);
}

static void start_batch(struct request *request, const struct batch *batch,
                        const bop_action *action, double seconds)
{
    struct pulse *pulse = memory_allocate(1, sizeof *pulse);
    struct selection points = {0};
    struct selection already_on = {0};

    for (size_t i = 0; i < batch->count; i++) {
        const struct span point = {batch->group, batch->changes[i].index, 1};

        selection_append(&points, point);
        if (is_staying_on(&point.group->points[point.first])) {
            selection_append(&already_on, point);
        }
        last_values_remember(request->engine, point.group, point.first, 0);
    }

    pulse->duration_ms = (int64_t)timer_ms_of_seconds(seconds);
    pulse->already_on = address_of_selection(&already_on);
    pulse->off = owed_add_off(request, "pulse", &points);
    pulse->off->due_ms += pulse->duration_ms;
    pulse->off->off.is_pulse = true;
    pulse->off->is_busy = true;
    selection_free(&already_on);
    selection_free(&points);

    place(pulse, request, batch, action);
}

static void send_pulses(struct request *request, const struct write *write)
{
    struct batches batches = batches_of_assignments(write->values);

    for (const struct batch *batch = batches.items;
         batch != NULL && batch < batches.items + batches.count; batch++) {
        const bop_action *action = catalog_device_pulse(batch->group->device->plugin, batch->group);
        const struct order_plan on = {
            .group = batch->group, .changes = batch->changes, .count = batch->count};
        const bool goes_singly = (action != NULL && (action->flags & BOP_ACTION_ONE_POINT) != 0) ||
                                 dead_time_delays(request->engine, &on);
        const size_t each = goes_singly ? 1 : batch->count;

        for (size_t i = 0; i < batch->count; i += each) {
            start_batch(request, &(struct batch){batch->group, &batch->changes[i], each}, action,
                        write->pulse_seconds);
        }
    }
    batches_free(&batches);
}

void pulse_start(struct request *request, const struct selection *points, double seconds)
{
    struct assignments on = {0};

    assignments_add_all(&on, points, 1);
    output_write(request,
                 &(struct write){.values = &on, .send = send_pulses, .pulse_seconds = seconds});
    assignments_free(&on);
}