#include "engine/output/pulse.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/devices/orders.h"
#include "engine/output/batches.h"
#include "engine/output/guard.h"
#include "engine/output/last_values.h"
#include "engine/output/pulse_record.h"
#include "engine/output/write.h"
#include "loop/timer.h"
#include "model/address.h"

static bool awaits_order(const struct pulse *pulse)
{
    return pulse->stage == STAGE_ASKING || pulse->stage == STAGE_SWITCHING_ON ||
           pulse->stage == STAGE_SWITCHING_OFF;
}

/* Adds the points that may be on. False when some no longer exist. */
static bool find_points_left_on(const struct pulse *pulse, struct assignments *off)
{
    struct selection points = {0};
    const bool has_all = pulse_find_points(pulse, &points);

    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (point_state(at.point) != POINT_CONFIRMED || at.point->value != 0) {
            assignments_add(off, (struct span){at.group, at.index, 1}, 0);
        }
    }

    selection_free(&points);
    return has_all;
}

static void on_switched_off(void *subject, const struct verdict *verdict)
{
    struct pulse *pulse = subject;

    if (verdict->status == ERROR_NONE || verdict->superseded || pulse->points[0] == '\0') {
        pulse_end(pulse);
        return;
    }

    pulse->stage = STAGE_STUCK;
    pulse->alarm_subject = text_format("pulse:%s", pulse->points);
    alarms_raise(pulse->engine, pulse->alarm_subject,
                 "%s MAY STILL BE ON: its pulse could not be switched off (%s)", pulse->points,
                 text_or_empty(verdict->message));
}

/* No guard applies: the pulse passed them all, and a lock put on since must not keep it on. */
static void switch_off(struct pulse *pulse)
{
    const struct origin origin = {.user = pulse->user, .source = "pulse"};
    char *line = text_format("set %s off", pulse->points);
    struct request *request = request_new(pulse->engine, &origin, line);
    struct assignments off = {0};

    timer_stop(pulse->timer);
    pulse_count_down(pulse, 0);
    pulse->stage = STAGE_SWITCHING_OFF;
    request->ended = on_switched_off;
    request->ended_subject = pulse;

    if (!find_points_left_on(pulse, &off)) {
        request_refuse(request, ERROR_FAILED, "%s no longer has those points", pulse->device);
    }
    request->audited = off.count > 0;
    write_describe(request, &off);
    write_send_all(pulse->engine, &off, request);
    request_release(request);

    assignments_free(&off);
    free(line);
}

static void on_timer(void *subject)
{
    struct pulse *pulse = subject;

    if (pulse->stage == STAGE_RUNNING) {
        switch_off(pulse);
    } else {
        pulse_end(pulse);
    }
}

static void wait_for(struct pulse *pulse, uint64_t delay_ms)
{
    if (pulse->timer == NULL) {
        pulse->timer = timer_new(pulse->engine->loop, on_timer, pulse);
    }
    timer_start(pulse->timer, delay_ms);
}

/* A write to several points can be refused after some of them have gone on. */
static bool has_changed_nothing(const struct pulse *pulse, enum message_outcome outcome)
{
    struct address_parts parts;

    return (outcome == MESSAGE_REFUSED || outcome == MESSAGE_WRONG) &&
           address_split(pulse->points, &parts);
}

static bool on_switched_on(void *subject, struct request *request, enum message_outcome outcome)
{
    struct pulse *pulse = subject;
    const uint64_t duration_ms = timer_ms_of_seconds(pulse->seconds);

    (void)request;
    if (pulse->points[0] == '\0' || has_changed_nothing(pulse, outcome)) {
        pulse_end(pulse);
        return false;
    }

    pulse->stage = STAGE_RUNNING;
    pulse->ends_ms = clock_steady_ms() + duration_ms;
    wait_for(pulse, duration_ms);
    if (orders_succeeded(outcome)) {
        pulse_count_down(pulse, duration_ms);
    }
    return false;
}

static struct order_plan plan_for(struct pulse *pulse, const struct batch *batch,
                                  order_ended *ended)
{
    return (struct order_plan){
        .device = batch->group->device,
        .group = batch->group,
        .changes = batch->changes,
        .count = batch->count,
        .is_pending = true,
        .ended = ended,
        .subject = pulse,
    };
}

/* False when none of its points is left. */
static bool switch_on(struct pulse *pulse, struct request *request)
{
    struct selection points = {0};

    pulse_find_points(pulse, &points);

    struct batches batches = batches_of_selection(&points, 1);
    const bool has_points = batches.count > 0;

    if (has_points) {
        const struct order_plan plan = plan_for(pulse, &batches.items[0], on_switched_on);

        pulse->stage = STAGE_SWITCHING_ON;
        orders_place(request, &plan);
    } else {
        pulse_end(pulse);
    }

    batches_free(&batches);
    selection_free(&points);
    return has_points;
}

static bool on_device_answered(void *subject, struct request *request, enum message_outcome outcome)
{
    struct pulse *pulse = subject;

    if (outcome == MESSAGE_DECLINED) {
        return switch_on(pulse, request);
    }

    if (orders_may_have_acted(outcome)) {
        pulse->stage = STAGE_DEVICE_TIMED;
        pulse->is_acknowledged = outcome == MESSAGE_CONFIRMED;
        wait_for(pulse, timer_ms_of_seconds(pulse->seconds));
    } else {
        pulse_end(pulse);
    }
    return false;
}

static void ask_device(struct pulse *pulse, struct request *request, const struct batch *batch,
                       const bop_action *action)
{
    struct order_plan plan = plan_for(pulse, batch, on_device_answered);

    plan.action = action;
    strings_add(&plan.words, number_format(pulse->seconds).text);
    pulse->stage = STAGE_ASKING;
    orders_place(request, &plan);
    strings_free(&plan.words);
}

static void start_batch(struct request *request, const struct batch *batch,
                        const bop_action *device_pulse, double seconds)
{
    struct engine *engine = request->engine;
    struct selection points = {0};

    for (size_t i = 0; i < batch->count; i++) {
        selection_append(&points, (struct span){batch->group, batch->changes[i].index, 1});
        last_values_remember(engine, batch->group, batch->changes[i].index, 0);
    }

    struct pulse *pulse = pulse_new(engine, batch->group->device->name, request->user, &points);

    pulse->seconds = seconds;
    pulse->ends_ms = clock_steady_ms() + timer_ms_of_seconds(seconds);
    selection_free(&points);

    if (device_pulse != NULL) {
        ask_device(pulse, request, batch, device_pulse);
    } else {
        switch_on(pulse, request);
    }
}

static void start_group(struct request *request, const struct batch *batch, double seconds)
{
    const bop_action *action = catalog_device_pulse(batch->group->device->plugin, batch->group);

    if (action == NULL || (action->flags & BOP_ACTION_ONE_POINT) == 0) {
        start_batch(request, batch, action, seconds);
        return;
    }

    for (size_t i = 0; i < batch->count; i++) {
        start_batch(request, &(struct batch){batch->group, &batch->changes[i], 1}, action, seconds);
    }
}

void pulse_start(struct request *request, const struct selection *points, double seconds)
{
    struct assignments on = {0};

    for (size_t i = 0; i < points->span_count; i++) {
        assignments_add(&on, points->spans[i], 1);
    }

    if (guard_write(request, &on)) {
        struct batches batches = batches_of_assignments(&on);

        write_record(request, &on);
        for (size_t i = 0; i < batches.count; i++) {
            start_group(request, &batches.items[i], seconds);
        }
        batches_free(&batches);
    }
    assignments_free(&on);
}

/* What the engine would have switched off is kept aside until the later command has ended. */
static void set_aside(const struct pulse *pulse, const struct selection *points,
                      const struct request *heir)
{
    if (pulse->stage == STAGE_ASKING || pulse->stage == STAGE_DEVICE_TIMED) {
        return;
    }

    struct pulse *yielded = pulse_new(pulse->engine, pulse->device, pulse->user, points);

    yielded->stage = STAGE_YIELDED;
    yielded->ends_ms = pulse->ends_ms;
    yielded->heir = heir;
    pulse_count_down(yielded, 0);
}

static void give_up_points(struct pulse *pulse, struct span span, const struct request *heir)
{
    struct selection points = {0};
    struct selection taken = {0};

    pulse_find_points(pulse, &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (at.group == span.group && at.index - span.first < span.count) {
            selection_append(&taken, (struct span){at.group, at.index, 1});
        }
    }

    if (taken.span_count > 0) {
        set_aside(pulse, &taken, heir);
        selection_remove(&points, span);
        pulse_keep_points(pulse, &points);
    }
    selection_free(&taken);
    selection_free(&points);

    if (pulse->points[0] == '\0' && !awaits_order(pulse)) {
        pulse_end(pulse);
    }
}

void pulse_yield(const struct request *request, struct span span)
{
    struct pulse *next = list_first(&request->engine->pulses);

    while (span.group->shape.kind == BOP_KIND_SWITCH && next != NULL) {
        struct pulse *pulse = next;

        next = list_next(&pulse->in_engine);
        if (pulse->heir != request && pulse_is_on_device(pulse, span.group)) {
            give_up_points(pulse, span, request);
        }
    }
}

static void take_up_again(struct pulse *pulse)
{
    const uint64_t now_ms = clock_steady_ms();
    const uint64_t remaining_ms = pulse->ends_ms > now_ms ? pulse->ends_ms - now_ms : 0;

    pulse->stage = STAGE_RUNNING;
    pulse->heir = NULL;
    wait_for(pulse, remaining_ms);
    pulse_count_down(pulse, remaining_ms);
}

void pulse_settle_yielded(const struct request *request, const struct device *device,
                          bool succeeded)
{
    for (struct pulse *next = list_first(&request->engine->pulses); next != NULL;) {
        struct pulse *pulse = next;

        next = list_next(&pulse->in_engine);
        if (pulse->heir == request && text_equal_ignoring_case(pulse->device, device->name)) {
            (succeeded ? pulse_end : take_up_again)(pulse);
        }
    }
}

static void end_if_off(struct pulse *pulse)
{
    struct assignments off = {0};

    if (find_points_left_on(pulse, &off) && off.count == 0) {
        pulse_end(pulse);
    }
    assignments_free(&off);
}

/* Whether one of these points is in the pulse, and is off. */
static bool has_dropped(const struct pulse *pulse, struct span span)
{
    struct selection points = {0};
    bool has_dropped = false;

    pulse_find_points(pulse, &points);
    for (struct walk at = {0}; !has_dropped && selection_next(&points, &at);) {
        has_dropped =
            at.group == span.group && at.index - span.first < span.count && at.point->value == 0;
    }

    selection_free(&points);
    return has_dropped;
}

/* A device's timer ends a moment before the engine's own, which must not hold an interlock on. */
void pulse_notice(struct engine *engine, struct span span, bool is_news)
{
    struct pulse *next = list_first(&engine->pulses);

    while (span.group->shape.kind == BOP_KIND_SWITCH && next != NULL) {
        struct pulse *pulse = next;

        next = list_next(&pulse->in_engine);
        if (pulse_is_on_device(pulse, span.group) &&
            (pulse->stage == STAGE_STUCK ||
             (pulse->is_acknowledged && is_news && has_dropped(pulse, span)))) {
            end_if_off(pulse);
        }
    }
}

bool pulse_wind_up(struct engine *engine)
{
    bool is_busy = false;

    for (struct pulse *next = list_first(&engine->pulses); next != NULL;) {
        struct pulse *pulse = next;

        next = list_next(&pulse->in_engine);
        is_busy = is_busy || awaits_order(pulse) || pulse->stage == STAGE_RUNNING;
        if (pulse->stage == STAGE_RUNNING) {
            switch_off(pulse);
        }
    }
    return is_busy;
}
