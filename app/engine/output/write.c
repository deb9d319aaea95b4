#include "engine/output/write.h"

#include "base/memory.h"
#include "engine/clients/feed.h"
#include "engine/desk/desk.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/orders.h"
#include "engine/output/batches.h"
#include "engine/output/guard.h"
#include "engine/output/old_values.h"
#include "engine/output/pulse.h"
#include "engine/output/undo.h"

void write_describe(struct request *request, const struct assignments *assignments)
{
    struct old_value *old_values = old_values_take(request->engine, assignments);

    old_values_describe(request, assignments, old_values);
    free(old_values);
}

/* The part of write_record that cannot wait until the values have been sent. */
static struct old_value *claim(struct request *request, const struct assignments *assignments)
{
    struct old_value *old_values = old_values_take(request->engine, assignments);
    const uint16_t author = request_author(request);

    for (size_t i = 0; i < assignments->count; i++) {
        const struct span span = assignments->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            span.group->points[index].author = author;
        }
        pulse_yield(request, span);
    }
    return old_values;
}

/* The rest of it. Frees the old_values. */
static void record(struct request *request, const struct assignments *assignments,
                   struct old_value *old_values)
{
    old_values_describe(request, assignments, old_values);
    if (request->undoable && request->connection != NULL) {
        undo_record(request, assignments, old_values);
    }
    for (size_t i = 0; i < assignments->count; i++) {
        feed_touch_values(request->engine, assignments->items[i].span);
    }
    free(old_values);
}

void write_record(struct request *request, const struct assignments *assignments)
{
    record(request, assignments, claim(request, assignments));
}

bool write_points(struct request *request, const struct assignments *assignments,
                  double fade_seconds)
{
    if (!guard_write(request, assignments)) {
        return false;
    }

    struct old_value *old_values = claim(request, assignments);

    desk_write(request->engine->desk, request, assignments, fade_seconds);
    record(request, assignments, old_values);
    return true;
}

void write_send(struct engine *engine, struct group *group, const bop_change *changes, size_t count,
                struct request *request)
{
    if (count == 0) {
        return;
    }
    if (request == NULL) {
        orders_step(engine, group, changes, count, 0);
        return;
    }

    orders_place(request, &(struct order_plan){.device = group->device,
                                               .group = group,
                                               .changes = changes,
                                               .count = count,
                                               .is_pending = true});
}

bool write_has_room(const struct device *device)
{
    return driver_process_backlog(device_record_of(device)) == 0;
}

void write_send_all(struct engine *engine, const struct assignments *assignments,
                    struct request *request)
{
    struct batches batches = batches_of_assignments(assignments);

    for (size_t i = 0; i < batches.count; i++) {
        const struct batch *batch = &batches.items[i];

        write_send(engine, batch->group, batch->changes, batch->count, request);
    }
    batches_free(&batches);
}
