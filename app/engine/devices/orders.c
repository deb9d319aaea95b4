#include "engine/devices/orders.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/clients/feed.h"
#include "engine/commands/watch.h"
#include "engine/desk/desk.h"
#include "engine/devices/driver_process.h"
#include "engine/output/guard.h"
#include "engine/output/last_values.h"
#include "engine/output/pulse.h"

enum {
    MAX_ORDERS = 4096, /* on one device */
    MAX_BACKLOG = 16 * 1024 * 1024,
};

struct order {
    struct list_link in_device;
    uint32_t number;
    struct request *request;
    bool is_action;

    struct group *group; /* of the pending points; NULL when there are none */
    bop_change *changes;
    size_t count;
    struct point_number *numbers; /* of the changes, only while their group is being reshaped */
    uint32_t changed_groups;

    order_ended *ended;
    void *subject;
};

bool orders_succeeded(enum message_outcome outcome)
{
    return outcome == MESSAGE_CONFIRMED || outcome == MESSAGE_SENT;
}

bool orders_may_have_acted(enum message_outcome outcome)
{
    return orders_succeeded(outcome) || outcome == MESSAGE_TIMED_OUT;
}

/* Tells of each run of neighbouring points. */
static void announce(struct engine *engine, const struct order *order)
{
    size_t start = 0;

    for (size_t i = 1; i <= order->count; i++) {
        if (i == order->count || order->changes[i].index != order->changes[i - 1].index + 1) {
            const struct span span = {order->group, order->changes[start].index,
                                      (uint32_t)(i - start)};

            feed_touch_values(engine, span);
            watch_points(engine, span);
            start = i;
        }
    }
}

static void set_targets(const struct order *order)
{
    for (size_t i = 0; i < order->count; i++) {
        order->group->points[order->changes[i].index].target = order->changes[i].value;
    }
}

static void mark_pending(const struct order *order)
{
    struct group_record *kept = group_record_of(order->group);

    if (kept->order_counts == NULL) {
        kept->order_counts = memory_allocate(order->group->count, sizeof *kept->order_counts);
    }

    for (size_t i = 0; i < order->count; i++) {
        kept->order_counts[order->changes[i].index]++;
        point_set_flag(&order->group->points[order->changes[i].index], POINT_COMMANDED, true);
    }
    set_targets(order);
}

static void clear_pending(const struct order *order)
{
    uint32_t *counts = group_record_of(order->group)->order_counts;

    for (size_t i = 0; i < order->count; i++) {
        const uint32_t index = order->changes[i].index;

        if (--counts[index] == 0) {
            point_set_flag(&order->group->points[index], POINT_COMMANDED, false);
        }
    }
}

static void count_action(const struct device *device, const struct order *order, bool starts)
{
    for (size_t i = 0; order->changed_groups != 0 && i < device->group_count; i++) {
        struct group_record *kept = group_record_of(device->groups[i]);

        if ((order->changed_groups >> device->groups[i]->shape.id & 1) == 0) {
            continue;
        }
        if (starts) {
            kept->actions++;
            kept->action_author = request_author(order->request);
        } else {
            kept->actions--;
        }
    }
}

static struct message_points points_of(const struct group *group, const bop_change *changes,
                                       size_t count)
{
    if (group == NULL) {
        return (struct message_points){0};
    }

    return (struct message_points){
        .group = group->shape.id,
        .layout = group_record_of(group)->layout,
        .count = (uint32_t)count,
        .changes = changes,
    };
}

static void send_order(const struct device_record *record, uint32_t number,
                       const struct order_plan *plan)
{
    const struct message_points points = points_of(plan->group, plan->changes, plan->count);
    struct message message = {.type = MESSAGE_WRITE, .command = number, .points = points};

    if (plan->action != NULL) {
        message.type = MESSAGE_ACTION;
        message.action = (struct message_action){
            .position = (uint32_t)(plan->action - plan->device->plugin->declared.actions.items),
            .points = points,
            .words = plan->words,
        };
    }
    driver_process_send(record, &message);
}

static bool has_room(struct request *request, const struct device_record *record)
{
    if (record->orders.count < MAX_ORDERS && driver_process_backlog(record) < MAX_BACKLOG) {
        return true;
    }

    request_refuse(request, ERROR_FAILED, "%s has too many commands waiting; send them more slowly",
                   record->device->name);
    return false;
}

void orders_place(struct request *request, const struct order_plan *plan)
{
    struct device_record *record = device_record_of(plan->device);

    if (!guard_online(request, plan->device) || !has_room(request, record)) {
        if (plan->ended != NULL) {
            plan->ended(plan->subject, request, MESSAGE_REFUSED);
        }
        pulse_settle_yielded(request, plan->device, false);
        return;
    }

    if (++record->last_order == MESSAGE_NO_COMMAND) {
        record->last_order++;
    }
    send_order(record, record->last_order, plan);

    struct order *order = memory_allocate(1, sizeof *order);

    order->number = record->last_order;
    order->request = request;
    order->is_action = plan->action != NULL;
    order->changed_groups = plan->changed_groups;
    order->ended = plan->ended;
    order->subject = plan->subject;

    request_hold(request);
    list_add(&record->orders, &order->in_device, order);
    count_action(plan->device, order, true);
    if (plan->is_pending) {
        order->group = plan->group;
        order->changes = memory_copy(plan->changes, plan->count * sizeof *plan->changes);
        order->count = plan->count;
        mark_pending(order);
        announce(request->engine, order);
    }
}

void orders_step(struct engine *engine, struct group *group, const bop_change *changes,
                 size_t count, uint64_t due_us)
{
    const struct device_record *record = device_record_of(group->device);

    if (group->device->state != DEVICE_ONLINE || driver_process_backlog(record) >= MAX_BACKLOG) {
        return;
    }

    struct message step = {.type = MESSAGE_WRITE, .points = points_of(group, changes, count)};

    step.points.due_us = due_us;
    driver_process_send(record, &step);
    group_record_of(group)->last_step_ms = uv_now(engine->loop);

    /* A write-only point is remembered when its driver says that the value has left. */
    for (size_t i = 0; record->restores && i < count; i++) {
        last_values_remember(engine, group, changes[i].index, changes[i].value);
    }
}

static void judge(struct request *request, const struct device *device, struct message_done done)
{
    static const struct {
        enum outcome outcome;
        enum error_code status;
        const char *usual_text;
    } verdicts[MESSAGE_OUTCOME_COUNT] = {
        [MESSAGE_CONFIRMED] = {OUTCOME_CONFIRMED, ERROR_NONE, NULL},
        [MESSAGE_SENT] = {OUTCOME_SENT, ERROR_NONE, NULL},
        [MESSAGE_REFUSED] = {OUTCOME_REFUSED, ERROR_FAILED, "it refused the command"},
        [MESSAGE_TIMED_OUT] = {OUTCOME_TIMED_OUT, ERROR_FAILED, "it did not answer"},
        [MESSAGE_SUPERSEDED] = {OUTCOME_REFUSED, ERROR_FAILED, "a newer value took its place"},
        [MESSAGE_WRONG] = {OUTCOME_REFUSED, ERROR_WRONG, "it cannot take that"},
        [MESSAGE_DECLINED] = {OUTCOME_REFUSED, ERROR_FAILED, "it declined the command"},
    };
    const char *text =
        *text_or_empty(done.text) != '\0' ? done.text : verdicts[done.outcome].usual_text;
    char *message = text != NULL ? text_format("%s: %s", device->name, text) : NULL;

    request_judge(request, &(struct verdict){
                               .outcome = verdicts[done.outcome].outcome,
                               .status = verdicts[done.outcome].status,
                               .message = message,
                               .superseded = done.outcome == MESSAGE_SUPERSEDED,
                           });
    free(message);
}

/* The value that the point took, since a newer order or the device may have altered this one's. */
static void remember(struct engine *engine, const struct order *order)
{
    for (size_t i = 0; i < order->count; i++) {
        const uint32_t index = order->changes[i].index;
        const struct point *point = &order->group->points[index];

        if (point_is_live(point)) {
            last_values_remember(engine, order->group, index, point->value);
        }
    }
}

static void forget_tied(struct engine *engine, const struct order *order)
{
    for (size_t i = 0; order->group->shape.tie_count > 0 && i < order->count; i++) {
        last_values_forget_tied(engine, (struct span){order->group, order->changes[i].index, 1});
    }
}

/* A refused order may have been the latest for points that earlier ones are still bound for. */
static void reset_targets(const struct device_record *record, const struct group *group)
{
    for (const struct order *order = list_first(&record->orders); order != NULL;
         order = list_next(&order->in_device)) {
        if (order->group == group) {
            set_targets(order);
        }
    }
}

static void release_points(struct engine *engine, const struct device_record *record,
                           const struct order *order, enum message_outcome outcome)
{
    if (orders_may_have_acted(outcome)) {
        forget_tied(engine, order);
    }
    if (!order->is_action && orders_succeeded(outcome)) {
        remember(engine, order);
    }
    for (size_t i = 0; outcome == MESSAGE_TIMED_OUT && i < order->count; i++) {
        last_values_doubt(engine, order->group, order->changes[i].index, order->changes[i].value);
    }
    if (!orders_succeeded(outcome) && outcome != MESSAGE_SUPERSEDED) {
        reset_targets(record, order->group);
    }

    clear_pending(order);
    announce(engine, order);
}

static bool has_order_of(const struct device_record *record, const struct request *request)
{
    const struct order *order = list_first(&record->orders);

    while (order != NULL && order->request != request) {
        order = list_next(&order->in_device);
    }
    return order != NULL;
}

static void settle_pulses(const struct device_record *record, const struct request *request,
                          bool succeeded)
{
    if (request->engine->pulses.count > 0 && !(succeeded && has_order_of(record, request))) {
        pulse_settle_yielded(request, record->device, succeeded);
    }
}

static void end_order(struct engine *engine, struct device_record *record, struct order *order,
                      struct message_done done)
{
    const enum message_outcome outcome = (enum message_outcome)done.outcome;

    list_remove(&record->orders, &order->in_device);
    count_action(record->device, order, false);

    if (order->ended == NULL || !order->ended(order->subject, order->request, outcome)) {
        judge(order->request, record->device, done);
        settle_pulses(record, order->request, orders_succeeded(outcome));
    }

    if (order->group != NULL) {
        release_points(engine, record, order, outcome);
    }

    request_release(order->request);
    free(order->changes);
    free(order);
    desk_order_ended(engine->desk);
}

void orders_answer(struct engine *engine, struct device_record *record,
                   const struct message *message)
{
    struct order *order = list_first(&record->orders);

    while (order != NULL && order->number != message->command) {
        order = list_next(&order->in_device);
    }
    if (order == NULL) {
        return;
    }

    if (message->type == MESSAGE_DONE) {
        end_order(engine, record, order, message->done);
    } else if (message->type == MESSAGE_ROW) {
        request_send(order->request,
                     json_pack("{s:s, s:O*, s:O*, s:O*}", "type", "row", "data", message->row.data,
                               "heads", message->row.heads, "cells", message->row.cells));
    } else if (request_has_room(order->request)) {
        request_send(order->request, json_pack("{s:s, s:I, s:I}", "type", "progress", "done",
                                               (json_int_t)message->progress.done, "total",
                                               (json_int_t)message->progress.total));
    }
}

bool orders_cancel(const struct request *request)
{
    const struct site *site = request->engine->site;
    bool found = false;

    for (size_t i = 0; i < site->device_count; i++) {
        const struct device_record *record = device_record_of(site->devices[i]);

        for (const struct order *order = list_first(&record->orders); order != NULL;
             order = list_next(&order->in_device)) {
            if (order->request == request && order->is_action) {
                driver_process_send(
                    record, &(struct message){.type = MESSAGE_CANCEL, .command = order->number});
                found = true;
            }
        }
    }
    return found;
}

void orders_abandon(struct engine *engine, struct device_record *record, const char *reason)
{
    if (record->orders.count == 0) {
        return;
    }

    char *text = text_format("%s, so the command may or may not have been carried out", reason);

    while (record->orders.count > 0) {
        end_order(engine, record, list_first(&record->orders),
                  (struct message_done){MESSAGE_TIMED_OUT, text});
    }
    free(text);
}

static void leave_group(struct order *order)
{
    clear_pending(order);
    order->numbers = memory_allocate(order->count, sizeof *order->numbers);
    for (size_t i = 0; i < order->count; i++) {
        order->numbers[i] = group_number_of(order->group, order->changes[i].index);
    }
}

void orders_leave_group(struct device_record *record, struct group *group)
{
    for (struct order *order = list_first(&record->orders); order != NULL;
         order = list_next(&order->in_device)) {
        order->changed_groups &= ~(UINT32_C(1) << group->shape.id);
        if (order->group == group) {
            leave_group(order);
        }
    }
}

static void rejoin_group(struct order *order, struct group *group)
{
    const size_t count = order->count;

    order->group = group;
    order->count = 0;
    for (size_t i = 0; group != NULL && i < count; i++) {
        if (group_index_of(group, order->numbers[i], &order->changes[i].index)) {
            order->changes[order->count++] = order->changes[i];
        }
    }

    free(order->numbers);
    order->numbers = NULL;
    if (group != NULL) {
        mark_pending(order);
    }
}

void orders_rejoin_group(struct device_record *record, struct group *group)
{
    for (struct order *order = list_first(&record->orders); order != NULL;
         order = list_next(&order->in_device)) {
        if (order->numbers != NULL) {
            rejoin_group(order, group);
        }
    }
}
