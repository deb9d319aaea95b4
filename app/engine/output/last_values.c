#include "engine/output/last_values.h"

#include "engine/devices/orders.h"
#include "engine/devices/scaling.h"
#include "engine/output/last_value_rows.h"
#include "engine/output/owed.h"
#include "engine/output/ties.h"
#include "model/value.h"

#include <math.h>

bool last_values_are_kept(const struct group *group)
{
    /* A shutter's value is a movement, which must not start again by itself. */
    return group_has(group, BOP_GROUP_WRITABLE) && group->shape.kind != BOP_KIND_SHUTTER &&
           (group_has(group, BOP_GROUP_WRITE_ONLY) || device_record_of(group->device)->restores);
}

void last_values_remember(struct engine *engine, struct group *group, uint32_t index, double value)
{
    if (!last_values_are_kept(group)) {
        return;
    }

    double *place = last_value_rows_place(engine, group, index);

    value = scaling_revert(group, index, value);

    /* What a pulse or a timer commands in the end is "off". */
    if (owed_is_timed(engine, group, index)) {
        value = 0;
    }
    if (*place == value) {
        return;
    }

    const bool goes_off = group->shape.kind == BOP_KIND_SWITCH && *place == 1;

    *place = value;

    /* A crash must not find a load still noted as on. */
    if (goes_off) {
        last_value_rows_save_at_once(engine);
    } else {
        last_value_rows_save_soon(engine);
    }
}

void last_values_save_now(struct engine *engine, const struct group *group)
{
    if (last_values_are_kept(group) && group->shape.kind != BOP_KIND_SWITCH) {
        last_value_rows_save_at_once(engine);
    }
}

static void forget_points(struct engine *engine, struct span span)
{
    for (uint32_t index = span.first; index < span_end(span); index++) {
        *last_value_rows_place(engine, span.group, index) = NAN;
    }
    last_value_rows_save_soon(engine);
}

bool last_values_recall(struct engine *engine, struct group *group, uint32_t index, double *value)
{
    const double kept = *last_value_rows_place(engine, group, index);

    *value = scaling_convert(group, index, kept);
    return !isnan(kept) && value_is_writable(&group->shape, kept);
}

/* A command for this value may or may not have been carried out. A point that can be read is then
 * not restored to any other. */
static void doubt(struct engine *engine, struct group *group, uint32_t index, double value)
{
    double kept;

    if (last_values_are_kept(group) && !group_has(group, BOP_GROUP_WRITE_ONLY) &&
        last_values_recall(engine, group, index, &kept) && kept != value) {
        forget_points(engine, (struct span){group, index, 1});
        last_value_rows_save_at_once(engine);
    }
}

void last_values_renew(struct engine *engine, struct span span)
{
    if (!last_values_are_kept(span.group)) {
        return;
    }

    for (uint32_t index = span.first; index < span_end(span); index++) {
        const struct point *point = &span.group->points[index];
        double kept;

        if (point_is_live(point) && last_values_recall(engine, span.group, index, &kept)) {
            last_values_remember(engine, span.group, index, point->value);
        }
    }
}

void last_values_forget_tied(struct engine *engine, struct span span)
{
    struct selection tied = {0};

    ties_add_tied(span, &tied);
    for (struct walk at = {0}; selection_next(&tied, &at);) {
        double kept;

        if (at.group->shape.kind == BOP_KIND_SWITCH && last_values_are_kept(at.group) &&
            last_values_recall(engine, at.group, at.index, &kept)) {
            forget_points(engine, (struct span){at.group, at.index, 1});
        }
    }
    selection_free(&tied);
}

/* A write-only point is remembered when its driver says that the value has left. */
void last_values_remember_step(struct engine *engine, struct group *group,
                               const struct message_levels *step)
{
    const uint8_t *level = step->levels;

    for (uint32_t r = 0; device_record_of(group->device)->restores && r < step->run_count; r++) {
        for (uint32_t i = 0; i < step->runs[r].count; i++) {
            last_values_remember(engine, group, step->runs[r].first + i, *level++);
        }
    }
}

/* Row by row, since every frame of a streamed fade comes this way. */
static void remember_levels(struct engine *engine, struct span span)
{
    for (uint32_t index = span.first; index < span_end(span);) {
        const uint32_t row_end = group_row_end(span.group, index);
        double *place = last_value_rows_place(engine, span.group, index);

        for (; index < row_end && index < span_end(span); index++) {
            *place++ = span.group->points[index].value;
        }
    }
    last_value_rows_save_soon(engine);
}

static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    struct group *group = span.group;
    const bool is_write_only = group_has(group, BOP_GROUP_WRITE_ONLY);
    const bool has_values = report->known == POINT_CONFIRMED || report->known == POINT_ASSUMED;
    const bool is_commanded = (report->known == POINT_ASSUMED && is_write_only) ||
                              (has_values && group_record_of(group)->actions > 0);

    if (!last_values_are_kept(group)) {
        return;
    }

    /* Only its plugin can make a write-only point unknown again: it has stopped driving it. */
    if (report->known == POINT_UNKNOWN && is_write_only) {
        forget_points(engine, span);
    } else if (is_commanded && group->shape.kind == BOP_KIND_LEVEL) {
        remember_levels(engine, span);
    } else if (is_commanded) {
        for (uint32_t index = span.first; index < span_end(span); index++) {
            last_values_remember(engine, group, index, group->points[index].value);
        }
    }
}

static void on_countdown(struct engine *engine, struct span point)
{
    if (point.group->shape.kind == BOP_KIND_SWITCH) {
        last_values_remember(engine, point.group, point.first, 0);
    }
}

static void on_order_ending(struct engine *engine, const struct order *order)
{
    const struct order_plan *plan = &order->plan;

    for (size_t i = 0; plan->is_pending && orders_may_have_acted(order->outcome) && i < plan->count;
         i++) {
        const uint32_t index = plan->changes[i].index;
        const struct point *point = &plan->group->points[index];

        if (plan->group->shape.tie_count > 0) {
            last_values_forget_tied(engine, (struct span){plan->group, index, 1});
        }

        /* Remembers the value that the point took, which a newer order or the device may have made
         * differ from the one that was sent. */
        if (order->outcome == MESSAGE_TIMED_OUT) {
            doubt(engine, plan->group, index, plan->changes[i].value);
        } else if (plan->action == NULL && point_is_live(point)) {
            last_values_remember(engine, plan->group, index, point->value);
        }
    }
}

const struct listener last_values_listener = {
    .open = last_value_rows_on_open,
    .configured = last_value_rows_on_configured,
    .stopped = last_value_rows_on_stopped,
    .close = last_value_rows_on_close,
    .values = on_values,
    .countdown = on_countdown,
    .order_ending = on_order_ending,
};
