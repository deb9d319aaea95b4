#include "engine/devices/orders.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/core/notices.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/health.h"
#include "engine/devices/scaling.h"

enum {
    MAX_ORDERS = 4096, /* on one device */
    MAX_BACKLOG = 16 * 1024 * 1024,
};

bool orders_succeeded(enum message_outcome outcome)
{
    return outcome == MESSAGE_CONFIRMED || outcome == MESSAGE_SENT;
}

bool orders_may_have_acted(enum message_outcome outcome)
{
    return orders_succeeded(outcome) || outcome == MESSAGE_TIMED_OUT;
}

static bool holds_points(const struct order *order)
{
    return order->plan.is_pending && order->plan.group != NULL;
}

/* Tells of each run of neighbouring points. */
static void announce(struct engine *engine, const struct order *order)
{
    size_t start = 0;

    for (size_t i = 1; i <= order->plan.count; i++) {
        if (i == order->plan.count || order->changes[i].index != order->changes[i - 1].index + 1) {
            const struct span span = {order->plan.group, order->changes[start].index,
                                      (uint32_t)(i - start)};

            stamp_values(engine, span);
            NOTIFY(pending, engine, span);
            start = i;
        }
    }
}

static void set_targets(const struct order *order)
{
    for (size_t i = 0; i < order->plan.count; i++) {
        order->plan.group->points[order->changes[i].index].target = order->changes[i].value;
    }
}

static void mark_pending(const struct order *order)
{
    struct group_record *kept = group_record_of(order->plan.group);

    if (kept->order_counts == NULL) {
        kept->order_counts = memory_allocate(order->plan.group->count, sizeof *kept->order_counts);
    }

    for (size_t i = 0; i < order->plan.count; i++) {
        kept->order_counts[order->changes[i].index]++;
        point_set_flag(&order->plan.group->points[order->changes[i].index], POINT_COMMANDED, true);
    }
    set_targets(order);
}

static void clear_pending(const struct order *order)
{
    uint32_t *counts = group_record_of(order->plan.group)->order_counts;

    for (size_t i = 0; i < order->plan.count; i++) {
        const uint32_t index = order->changes[i].index;

        if (--counts[index] == 0) {
            point_set_flag(&order->plan.group->points[index], POINT_COMMANDED, false);
        }
    }
}

static void count_action(const struct device *device, const struct order *order, bool starts)
{
    for (size_t i = 0; order->plan.changed_groups != 0 && i < device->group_count; i++) {
        struct group_record *kept = group_record_of(device->groups[i]);

        if ((order->plan.changed_groups >> device->groups[i]->shape.id & 1) == 0) {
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

/* The changes as the device counts them, or NULL when no scale can apply. The caller frees them. */
static bop_change *unscaled_changes(const struct order_plan *plan)
{
    if (plan->group == NULL || group_record_of(plan->group)->scalings == NULL) {
        return NULL;
    }

    bop_change *changes = memory_copy(plan->changes, plan->count * sizeof *changes);

    for (size_t i = 0; i < plan->count; i++) {
        changes[i].value = scaling_revert(plan->group, changes[i].index, changes[i].value);
    }
    return changes;
}

static void send_order(const struct device_record *record, uint32_t number,
                       const struct order_plan *plan)
{
    bop_change *unscaled = unscaled_changes(plan);
    const struct message_points points =
        points_of(plan->group, unscaled != NULL ? unscaled : plan->changes, plan->count);
    struct message message = {.type = MESSAGE_WRITE, .command = number, .points = points};

    if (plan->question != 0) {
        message.type = plan->question;
    } else if (plan->action != NULL) {
        message.type = MESSAGE_ACTION;
        message.action = (struct message_action){
            .position = (uint32_t)(plan->action - plan->device->plugin->declared.actions.items),
            .points = points,
            .words = plan->words,
        };
    }
    driver_process_send(record, &message);
    free(unscaled);
}

static bool can_take_order(const struct device_record *record, const struct order_plan *plan,
                           struct error *error)
{
    if (record->driver == NULL && plan->action != NULL) {
        return error_set(error, ERROR_WRONG, "variables have no link to send that on");
    }
    if (!health_check_online(record->device, error)) {
        return false;
    }
    return (record->orders.count < MAX_ORDERS && driver_process_backlog(record) < MAX_BACKLOG) ||
           error_set(error, ERROR_FAILED, "%s has too many commands waiting; send them more slowly",
                     record->device->name);
}

static void hold(struct order *order, const struct strings *words)
{
    for (size_t i = 0; i < words->count; i++) {
        strings_add(&order->plan.words, words->items[i]);
    }
    list_add(&order->request->engine->held_orders, &order->in_held, order);
}

void orders_place(struct request *request, const struct order_plan *plan)
{
    struct device_record *record = device_record_of(plan->device);
    struct error error;

    if (plan->question == 0 && !can_take_order(record, plan, &error)) {
        request_fail(request, &error);
        if (plan->ended != NULL) {
            plan->ended(plan->subject, request, MESSAGE_REFUSED);
        }
        return;
    }

    if (++record->last_order == MESSAGE_NO_COMMAND) {
        record->last_order++;
    }
    if (!plan->is_held) {
        send_order(record, record->last_order, plan);
    }

    struct order *order = memory_allocate(1, sizeof *order);

    order->request = request;
    order->serial = ++request->engine->order_count;
    order->number = record->last_order;
    order->changes = memory_copy(plan->changes, plan->count * sizeof *plan->changes);
    order->plan = *plan;
    order->plan.changes = order->changes;
    order->plan.words = (struct strings){0};
    if (plan->is_held) {
        hold(order, &plan->words);
    }

    request_hold(request);
    list_add(&record->orders, &order->in_device, order);
    count_action(plan->device, order, true);
    if (holds_points(order)) {
        mark_pending(order);
        announce(request->engine, order);
    }
}

bool orders_ask_driver(struct request *request, struct device *device, enum message_type question,
                       order_ended *ended, void *subject)
{
    if (device_record_of(device)->admission != ADMISSION_ACCEPTED) {
        return false;
    }

    orders_place(request,
                 &(struct order_plan){
                     .device = device, .question = question, .ended = ended, .subject = subject});
    return true;
}

void orders_send_held(struct order *order)
{
    order->plan.is_held = false;
    list_remove(&order->request->engine->held_orders, &order->in_held);
    send_order(device_record_of(order->plan.device), order->number, &order->plan);
}

static bool is_changing(const struct order *order, const struct group *group, uint32_t index)
{
    const bool may_be =
        holds_points(order) && order->plan.question == 0 && order->plan.group == group;

    for (size_t i = 0; may_be && i < order->plan.count; i++) {
        if (order->changes[i].index == index) {
            return true;
        }
    }
    return false;
}

bool orders_are_changing(const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];

    /* No other point is read back. */
    if (!point_has(point, POINT_INTERLOCKED)) {
        return point_has(point, POINT_COMMANDED);
    }

    for (const struct order *order = list_first(&device_record_of(group->device)->orders);
         order != NULL; order = list_next(&order->in_device)) {
        if (is_changing(order, group, index)) {
            return true;
        }
    }
    return false;
}

void orders_step(struct group *group, struct message_levels step)
{
    const struct device_record *record = device_record_of(group->device);

    if (group->device->state == DEVICE_ONLINE && driver_process_backlog(record) < MAX_BACKLOG) {
        step.group = group->shape.id;
        step.layout = group_record_of(group)->layout;
        driver_process_send(record, &(struct message){.type = MESSAGE_STEP, .levels = step});
        group_record_of(group)->last_step_ms = clock_steady_ms();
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

/* A refused order may have been the latest for points that earlier ones are still bound for. */
static void reset_targets(const struct device_record *record, const struct group *group)
{
    for (const struct order *order = list_first(&record->orders); order != NULL;
         order = list_next(&order->in_device)) {
        if (holds_points(order) && order->plan.group == group) {
            set_targets(order);
        }
    }
}

static void release_points(struct engine *engine, const struct device_record *record,
                           const struct order *order)
{
    if (!orders_succeeded(order->outcome) && order->outcome != MESSAGE_SUPERSEDED) {
        reset_targets(record, order->plan.group);
    }
    clear_pending(order);
    announce(engine, order);
}

static void end_order(struct engine *engine, struct device_record *record, struct order *order,
                      struct message_done done)
{
    const struct order_plan *plan = &order->plan;

    order->outcome = (enum message_outcome)done.outcome;
    list_remove(&record->orders, &order->in_device);
    list_remove(&engine->held_orders, &order->in_held);
    count_action(record->device, order, false);

    if (plan->question == 0) {
        NOTIFY(order_ending, engine, order);
    }
    if (plan->ended == NULL || !plan->ended(plan->subject, order->request, order->outcome)) {
        judge(order->request, record->device, done);
    }
    if (holds_points(order)) {
        release_points(engine, record, order);
    }

    request_release(order->request);
    strings_free(&order->plan.words);
    free(order->changes);
    free(order);
    NOTIFY(order_ended, engine);
}

void orders_drop(struct order *order, struct message_done done)
{
    end_order(order->request->engine, device_record_of(order->plan.device), order, done);
}

void orders_answer(struct engine *engine, struct device_record *record,
                   const struct message *message)
{
    struct order *order = list_first(&record->orders);

    while (order != NULL && order->number != message->command) {
        order = list_next(&order->in_device);
    }
    if (order == NULL || order->plan.is_held) {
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
            if (order->request == request && order->plan.action != NULL && !order->plan.is_held) {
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
        struct order *order = list_first(&record->orders);

        end_order(engine, record, order,
                  order->plan.is_held ? (struct message_done){MESSAGE_REFUSED, reason}
                                      : (struct message_done){MESSAGE_TIMED_OUT, text});
    }
    free(text);
}

static void leave_group(struct order *order)
{
    if (holds_points(order)) {
        clear_pending(order);
    }

    order->numbers = memory_allocate(order->plan.count, sizeof *order->numbers);
    for (size_t i = 0; i < order->plan.count; i++) {
        order->numbers[i] = group_number_of(order->plan.group, order->changes[i].index);
    }
}

void orders_leave_group(struct device_record *record, struct group *group)
{
    for (struct order *order = list_first(&record->orders); order != NULL;
         order = list_next(&order->in_device)) {
        if (order->plan.changed_groups != 0) {
            order->plan.changed_groups &= ~(UINT32_C(1) << group->shape.id);
        }
        if (order->plan.group == group) {
            leave_group(order);
        }
    }
}

static void rejoin_group(struct order *order, struct group *group)
{
    const size_t count = order->plan.count;

    order->plan.group = group;
    order->plan.count = 0;
    for (size_t i = 0; group != NULL && i < count; i++) {
        if (group_index_of(group, order->numbers[i], &order->changes[i].index)) {
            order->changes[order->plan.count++] = order->changes[i];
        }
    }

    free(order->numbers);
    order->numbers = NULL;
    if (holds_points(order)) {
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
