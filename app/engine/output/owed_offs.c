#include "engine/output/owed_offs.h"

#include "engine/devices/health.h"
#include "engine/devices/orders.h"
#include "engine/devices/terms.h"
#include "engine/devices/values.h"
#include "engine/output/evidence.h"
#include "engine/output/last_values.h"
#include "engine/output/mixer.h"
#include "engine/output/skipped.h"
#include "engine/output/write.h"
#include "model/channel.h"
#include "model/value.h"

#include <stdlib.h>

enum {
    DEVICE_TIMER_GRACE_MS = 3000, /* for the end of a device's own pulse to be reported */
    CONNECTING_CHECK_MS = 100,
    FIRST_RETRY_MS = 1000,
    LONGEST_RETRY_MS = 30000,
};

static void deliver(void *subject);

/* The device's own countdown may have been made longer since. */
static int64_t deadline_of(struct owed *entry)
{
    int64_t deadline_ms = entry->due_ms;

    for (struct walk at = {0}; entry->off.by_device && selection_next(owed_points(entry), &at);) {
        const int64_t ends_ms = (int64_t)point_read_details(at.point)->timer_steady_ms;

        deadline_ms = ends_ms > deadline_ms ? ends_ms : deadline_ms;
    }
    return deadline_ms + (entry->off.by_device ? DEVICE_TIMER_GRACE_MS : 0);
}

void owed_offs_schedule(struct owed *entry)
{
    owed_wake(entry, deadline_of(entry), deliver);
}

void owed_offs_schedule_idle(struct engine *engine)
{
    OWED_EACH (entry, engine, OWED_OFF) {
        if (!entry->is_busy && !owed_is_waiting(entry)) {
            owed_offs_schedule(entry);
        }
    }
}

/* A stale "off" proves nothing when an on may have acted since: a command whose answer was lost, or
 * a fade step, which has none. Nor does a channel's, which no device has reported. */
static bool is_in_doubt(const struct engine *engine, const struct walk *at)
{
    return at->point->known == POINT_UNKNOWN ||
           evidence_is_in_doubt(engine, at->group, at->index) ||
           (at->point->known == POINT_STALE &&
            (device_record_of(at->group->device)->has_timed_out ||
             point_has(at->point, POINT_ATTRIBUTE) ||
             group_record_of(at->group)->last_step_ms != 0));
}

static bool were_all_seen_off(struct owed *entry, bool must_be_live)
{
    for (struct walk at = {0}; selection_next(owed_points(entry), &at);) {
        /* A load that a blackout, park or override keeps off would come back when that ends. */
        const bool is_masked = point_has(at.point, POINT_SHAPED | POINT_OVERRIDDEN) &&
                               at.point->wanted != entry->off.value;

        if (is_in_doubt(entry->engine, &at) || is_masked || at.point->value != entry->off.value ||
            (must_be_live && point_state(at.point) != POINT_CONFIRMED)) {
            return false;
        }
    }
    return entry->off.has_all;
}

/* They need no command, but what was last commanded must not be restored to them. */
static void remember_as_delivered(const struct owed *entry, const struct selection *points)
{
    for (struct walk at = {0}; selection_next(points, &at);) {
        last_values_remember(entry->engine, at.group, at.index, entry->off.value);
        last_values_save_now(entry->engine, at.group);
    }
}

static void report_failure(struct owed *entry, const char *reason)
{
    const bool was_never_on =
        (!entry->off.must_send || entry->off.was_refused) && were_all_seen_off(entry, false);

    if (was_never_on) {
        return;
    }
    if (entry->off.value != 0) {
        owed_raise_alarm(entry, "%s could not be given back its value after an override (%s)",
                         entry->off.points, reason);
    } else if (entry->off.is_pulse) {
        owed_raise_alarm(entry, "%s MAY STILL BE ON: its pulse could not be switched off (%s)",
                         entry->off.points, reason);
    } else {
        owed_raise_alarm(entry, "%s MAY STILL BE ON: %s could not switch it off (%s)",
                         entry->off.points, entry->source, reason);
    }
}

static void on_sent(void *subject, const struct verdict *verdict)
{
    struct owed *entry = subject;
    struct owed_off *off = &entry->off;

    entry->is_busy = false;
    if (off->points[0] == '\0') {
        owed_end(entry);
        return;
    }
    if (verdict->status == ERROR_NONE || verdict->superseded) {
        return; /* the notice `order_ended` follows */
    }

    report_failure(entry, text_or_empty(verdict->message));
    off->must_send &= !off->was_refused;
    off->retry_ms = off->retry_ms == 0 ? FIRST_RETRY_MS : 2 * off->retry_ms;
    off->retry_ms = off->retry_ms < LONGEST_RETRY_MS ? off->retry_ms : LONGEST_RETRY_MS;
    owed_wake(entry, owed_now_ms() + (int64_t)off->retry_ms, deliver);
}

static void send_off(struct owed *entry, const struct assignments *values, unsigned waivers)
{
    const bop_group *shape = &values->items[0].span.group->shape;
    char *line = text_format(
        "set %s %s", entry->off.points,
        shape->kind == BOP_KIND_SHUTTER ? "stop" : value_format(shape, entry->off.value).text);
    struct request *request = request_new(
        entry->engine, &(struct origin){.user = entry->user, .source = entry->source}, line);

    free(request->cause);
    request->cause = text_copy(entry->cause);
    request->audited = true;
    request->ended = on_sent;
    request->ended_subject = entry;
    entry->is_busy = true;

    output_write(request, &(struct write){.values = values,
                                          .waivers = waivers,
                                          .keeps_authors = entry->off.is_pulse});
    request_release(request);
    free(line);
}

/* Sorts its points into those that are off, and those to be sent the off now. The rest have a
 * command on its way, which may replace the entry. */
static void sort_points(struct owed *entry, struct selection *done, struct assignments *values)
{
    for (struct walk at = {0}; selection_next(owed_points(entry), &at);) {
        const struct span point = {at.group, at.index, 1};
        const bop_group shape = group_shape_of(at.group, at.index);

        if (point_has(at.point, POINT_FADING) || orders_are_changing(at.group, at.index)) {
            continue;
        }

        const bool is_another_kind = !value_is_writable(&shape, entry->off.value);
        const bool is_there =
            point_is_live(at.point) && at.point->wanted == entry->off.value &&
            at.point->value == mixer_preview(entry->engine, at.group, at.index, entry->off.value) &&
            !is_in_doubt(entry->engine, &at);

        if (is_another_kind || (is_there && !entry->off.must_send)) {
            selection_append(done, point);
        } else {
            assignments_add(values, point, entry->off.value);
        }
    }
}

static void deliver_online(struct owed *entry)
{
    const unsigned waivers = WAIVE_CONFIRMATION | (entry->off.is_pulse ? WAIVE_LOCKS : 0);
    struct selection done = {0};
    struct assignments values = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};

    sort_points(entry, &done, &values);
    skipped_sift(&skipped, entry->engine, waivers, &values, &allowed);
    if (skipped.reasons.count > 0) {
        report_failure(entry, skipped.reasons.items[0]);
    }

    remember_as_delivered(entry, &done);

    /* With nothing to send, this may end the entry. */
    owed_remove_points(entry, &done);
    if (allowed.count > 0) {
        send_off(entry, &allowed, waivers);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&values);
    selection_free(&done);
}

static void deliver(void *subject)
{
    struct owed *entry = subject;
    const struct device *device = terms_device(entry->engine->site, entry->off.points);
    struct error error;

    if (entry->is_busy) {
        return;
    }
    if (owed_now_ms() < deadline_of(entry)) {
        owed_offs_schedule(entry);
        return;
    }

    /* A device that times the pulse ends it without its link. */
    if (device != NULL && !health_check_online(device, &error)) {
        if (device->state == DEVICE_CONNECTING && owed_awaits_devices(entry->engine)) {
            owed_wake(entry, owed_now_ms() + CONNECTING_CHECK_MS, deliver);
        } else if (!entry->off.by_device) {
            report_failure(entry, error.message);
        }
        return;
    }

    const bool has_none = owed_points(entry)->span_count == 0;

    if (!entry->off.has_all && !entry->off.by_device) {
        report_failure(entry, "the site no longer has those points");
    }
    if (has_none) {
        owed_end(entry);
    } else {
        deliver_online(entry);
    }
}

/* --- Notices --- */

static void on_order_ending(struct engine *engine, const struct order *order)
{
    const struct order_plan *plan = &order->plan;
    struct selection points = {0};

    device_record_of(plan->device)->has_timed_out |= order->outcome == MESSAGE_TIMED_OUT;
    if (!plan->is_command || owed_next(engine, OWED_OFF, NULL) == NULL) {
        return;
    }

    for (size_t i = 0; i < plan->count; i++) {
        selection_append(&points, (struct span){plan->group, plan->changes[i].index, 1});
    }

    OWED_EACH (entry, engine, OWED_OFF) {
        if (order->serial < entry->off.first_order) {
            continue;
        }
        if (orders_succeeded(order->outcome)) {
            owed_remove_points(entry, &points);
            continue;
        }
        for (struct walk at = {0};
             order->outcome == MESSAGE_TIMED_OUT && selection_next(owed_points(entry), &at);) {
            entry->off.must_send |= selection_has(&points, at.group, at.index);
        }
    }
    selection_free(&points);
}

static void deliver_if_idle(struct owed *entry, const void *unused)
{
    const bool has_had_last_try =
        entry->engine->stopping && (entry->off.retry_ms > 0 || !entry->off.is_pulse);

    (void)unused;
    if (!owed_is_waiting(entry) && !has_had_last_try) {
        deliver(entry);
    }
}

static void on_order_ended(struct engine *engine)
{
    owed_visit(engine, OWED_OFF, deliver_if_idle, NULL);
}

/* A channel's addresses can be on any device. */
static bool may_need(const struct owed *entry, const struct device *device)
{
    const struct device *own = terms_device(entry->engine->site, entry->off.points);

    return own != NULL && (own == device || own == channel_device(entry->engine->site));
}

static void deliver_if_needs(struct owed *entry, const void *device)
{
    if (may_need(entry, device) && !entry->engine->stopping) {
        entry->off.retry_ms = 0;
        deliver(entry);
    }
}

static void on_device_state(struct engine *engine, struct device *device)
{
    device_record_of(device)->has_timed_out &= device->state != DEVICE_ONLINE;
    owed_visit(engine, OWED_OFF, deliver_if_needs, device);
}

static bool touches(struct owed *entry, struct span span)
{
    const struct selection *points = owed_points(entry);

    for (size_t i = 0; i < points->span_count; i++) {
        if (span_overlap(points->spans[i], span).count > 0) {
            return true;
        }
    }
    return false;
}

/* A device's timer ends a moment before the engine's own, which must not hold an interlock on. */
static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    OWED_EACH (entry, engine, OWED_OFF) {
        const bool is_watched =
            owed_has_alarm(entry) || (entry->off.is_acknowledged && report->is_news);

        if (is_watched && !entry->is_busy && touches(entry, span) &&
            were_all_seen_off(entry, true)) {
            remember_as_delivered(entry, owed_points(entry));
            owed_end(entry);
        }
    }
}

/* A lock may have been lifted, and the countdown of a resumed pulse needs its points. */
static void on_policy_applied(struct engine *engine, const struct device *device)
{
    OWED_EACH (entry, engine, OWED_OFF) {
        const int64_t left_ms = entry->due_ms - owed_now_ms();

        if (entry->is_busy || !may_need(entry, device)) {
            continue;
        }
        for (size_t i = 0; entry->off.is_pulse && !entry->off.by_device && left_ms > 0 &&
                           i < owed_points(entry)->span_count;
             i++) {
            values_count_down(engine, owed_points(entry)->spans[i], (uint64_t)left_ms);
        }
        owed_offs_schedule(entry);
    }
}

static void cut_pulse_short(struct owed *entry, const void *unused)
{
    (void)unused;
    if (entry->off.is_pulse && !entry->off.by_device && entry->engine->policy != NULL) {
        entry->due_ms = owed_now_ms();
        entry->off.retry_ms = 0;
        owed_touch(entry);
        deliver(entry);
    }
}

/* A stop ends the engine's own pulses first. What cannot be delivered stays for the next start. */
static void on_stopping(struct engine *engine)
{
    owed_visit(engine, OWED_OFF, cut_pulse_short, NULL);
}

const struct listener owed_offs_listener = {
    .configured = owed_offs_schedule_idle,
    .stopping = on_stopping,
    .values = on_values,
    .device_state = on_device_state,
    .order_ending = on_order_ending,
    .order_ended = on_order_ended,
    .policy_applied = on_policy_applied,
};

const char *owed_offs_pulse_on(const struct engine *engine, const struct device *device)
{
    OWED_EACH (entry, engine, OWED_OFF) {
        const bool needs_link = (!entry->off.by_device || entry->is_busy) && !owed_has_alarm(entry);

        if (entry->off.is_pulse && needs_link &&
            terms_device(engine->site, entry->off.points) == device) {
            return entry->off.points;
        }
    }
    return NULL;
}