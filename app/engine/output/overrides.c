#include "engine/output/overrides.h"

#include "base/backoff.h"
#include "base/clock.h"
#include "engine/core/clock_jumps.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/terms.h"
#include "engine/devices/values.h"
#include "engine/output/channel_readings.h"
#include "engine/output/mixer.h"
#include "engine/output/owed_lines.h"
#include "engine/output/owed_offs.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "loop/timer.h"
#include "model/address.h"
#include "model/value.h"

#include <stdlib.h>

#define SOURCE OWED_OVERRIDE_SOURCE

enum {
    MAX_OVERRIDDEN = 4096,
    FIRST_RETRY_MS = 1000,
    LONGEST_RETRY_MS = 30000,
    CATCHING_UP_CHECK_MS = 50,
    LONGEST_CATCHING_UP_MS = 10000,
    CLOCK_CHECK_MS = 30000, /* while an override ends by the wall clock */
};

static void review_soon(struct engine *engine)
{
    if (owed_next(engine, OWED_OVERRIDE, NULL) != NULL && !engine->stopping) {
        timer_start(engine->override_timer, 0);
    }
}

/* False while the site does not have its point as an output that can take its values. */
static bool find_point(struct owed *entry, struct walk *at)
{
    *at = (struct walk){0};
    if (!selection_next(owed_points(entry), at) || !group_has(at->group, BOP_GROUP_WRITABLE)) {
        return false;
    }

    const bop_group shape = group_shape_of(at->group, at->index);

    return value_is_writable(&shape, entry->override.value) &&
           value_is_valid(&shape, entry->override.wanted);
}

static void publish_count(struct engine *engine)
{
    size_t count = 0;

    OWED_EACH (entry, engine, OWED_OVERRIDE) {
        count++;
    }
    if (count != engine->site->desk.overridden) {
        engine->site->desk.overridden = count;
        stamp_part(engine, STAMP_DESK);
    }
}

/* Puts an entry's override on its point, or takes any off for NULL. */
static void mark_point(struct engine *engine, const struct walk *at, const struct owed *entry)
{
    struct point_details *details = point_details(at->point);

    point_set_flag(at->point, POINT_OVERRIDDEN, entry != NULL);
    text_replace(&details->override_by, entry != NULL ? entry->source : NULL);
    details->override_ends_ms = 0;
    stamp_values(engine, (struct span){at->group, at->index, 1});
    stamp_details(engine, (struct span){at->group, at->index, 1});
    NOTIFY(overridden, engine, (struct span){at->group, at->index, 1});
    if (entry == NULL) {
        return;
    }

    details->override_value = entry->override.value;
    if (entry->override.has_end) {
        const int64_t ends_ms = clock_wall_ms() + entry->due_ms - owed_now_ms();
        const bool is_on_time = llabs(ends_ms - entry->override.until_ms) < 1000;

        /* Reading two clocks can lose a millisecond, which would show 18:00 as 17:59. */
        details->override_ends_ms = is_on_time ? entry->override.until_ms : ends_ms;
    }

    at->point->wanted = entry->override.wanted;
    at->point->wanted_by = entry->override.wanted_by != NULL
                               ? site_author_number(engine->site, entry->override.wanted_by)
                               : 0;
    if (at->group->shape.kind == BOP_KIND_LEVEL) {
        mixer_mix(engine, at->group, at->index);
    }
}

/* --- Starting and ending --- */

static bool can_override(struct request *request, const struct assignments *values)
{
    size_t count = request->engine->site->desk.overridden;

    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        if (span.group->shape.kind == BOP_KIND_SHUTTER) {
            request_refuse(
                request, ERROR_WRONG,
                "a shutter does not report its position, so an override could neither hold nor "
                "restore it; set it, and when it has stopped, \"lock %s REASON --for 2h\"",
                address_of(span.group, span.first).text);
            return false;
        }
        for (uint32_t index = span.first; index < span_end(span); index++) {
            count += !point_has(&span.group->points[index], POINT_OVERRIDDEN);
        }
    }

    if (count > MAX_OVERRIDDEN) {
        request_refuse(request, ERROR_FAILED,
                       "%d points at most can be overridden; park levels instead", MAX_OVERRIDDEN);
    }
    return count <= MAX_OVERRIDDEN;
}

/* A fade or a pulse is cut short, and its goal is what is wanted afterwards. A point that was never
 * known goes off then, unless it has no such value. */
static void add_entry(struct request *request, struct span span, double value,
                      struct override_end end)
{
    struct engine *engine = request->engine;
    const struct walk at = {span.group, span.first, &span.group->points[span.first], 0, 0};
    const char *holder = site_author(engine->site, request_author(request));
    struct owed *entry =
        owed_add(engine, OWED_OVERRIDE, holder != NULL ? holder : SOURCE, request->user);
    const bool has_off = owed_is_off(&(struct assignment){span, 0});
    double wanted = 0;

    if (!owed_final_value(engine, span.group, span.first, &wanted)) {
        wanted = has_off ? 0 : value;
    }

    entry->off.points = text_copy(address_of(span.group, span.first).text);
    entry->due_ms += end.until_ms != 0 ? end.until_ms - clock_wall_ms()
                                       : (int64_t)timer_ms_of_seconds(end.seconds);
    entry->override = (struct owed_override){
        .value = value,
        .wanted = wanted,
        .wanted_by = text_copy(site_author(engine->site, at.point->wanted_by)),
        .has_end = end.seconds > 0 || end.until_ms != 0,
        .until_ms = end.until_ms,
    };
    owed_touch(entry);

    fader_drop(engine, span);
    mark_point(engine, &at, entry);
}

void overrides_start(struct request *request, const struct assignments *values,
                     struct override_end end)
{
    struct engine *engine = request->engine;
    struct selection points = {0};
    struct walk at;

    if (!can_override(request, values) || !guard_write(request, values, 0)) {
        return;
    }

    output_describe(request, values);
    assignments_select(values, &points);
    OWED_EACH (entry, engine, OWED_OVERRIDE) {
        if (find_point(entry, &at) && selection_has(&points, at.group, at.index)) {
            owed_end(entry);
        }
    }
    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            add_entry(request, (struct span){span.group, index, 1}, values->items[i].value, end);
        }
    }

    owed_commit(engine);
    publish_count(engine);
    mixer_flush(request, &points, FLUSH_LAYERS);
    selection_free(&points);
    review_soon(engine);
}

/* The override becomes an entry that owes the point its wanted value. That is added to `values`,
 * for the caller to write at once, if the point exists. */
static void end_override(struct owed *entry, struct assignments *values)
{
    struct engine *engine = entry->engine;
    struct walk at;
    double last = 0;

    /* An off that is owed to an offline point has not been noted. */
    if (find_point(entry, &at) && owed_final_value(engine, at.group, at.index, &last) &&
        last == 0) {
        entry->override.wanted = 0;
    }

    struct owed *ending = owed_add(engine, OWED_OFF, SOURCE, entry->user);

    ending->off.points = text_copy(entry->off.points);
    ending->off.value = entry->override.wanted;
    ending->off.first_order = engine->order_count + 1;
    ending->off.must_send = true;
    owed_touch(ending);
    owed_offs_schedule(ending);

    if (find_point(entry, &at)) {
        mark_point(engine, &at, NULL);
        at.point->author = at.point->wanted_by;
        assignments_add(values, (struct span){at.group, at.index, 1}, entry->override.wanted);
    }
    owed_end(entry);
}

static void write_wanted(struct request *request, const struct assignments *values)
{
    publish_count(request->engine);
    output_write(request, &(struct write){.values = values,
                                          .waivers = WAIVE_CONFIRMATION,
                                          .is_partial = true,
                                          .keeps_authors = true});

    for (size_t i = 0; i < values->count; i++) {
        wanted_follow_device(values->items[i].span);
    }
}

void overrides_end(struct request *request, const struct selection *points)
{
    struct assignments values = {0};
    struct walk at;

    if (!guard_confirm(request, points)) {
        return;
    }

    OWED_EACH (entry, request->engine, OWED_OVERRIDE) {
        if (find_point(entry, &at) && selection_has(points, at.group, at.index)) {
            end_override(entry, &values);
        }
    }

    if (values.count == 0) {
        request_remark(request, "nothing was overridden");
    }
    write_wanted(request, &values);
    assignments_free(&values);
}

/* --- Holding --- */

static bool is_out_of_step(const struct engine *engine, const struct walk *at)
{
    const bool may_lag =
        point_has(at->point, POINT_COMMANDED) || at->group->device->state != DEVICE_ONLINE;

    return !may_lag &&
           (!point_is_live(at->point) ||
            at->point->value != mixer_preview(engine, at->group, at->index, at->point->wanted));
}

/* Adds the point if it is to be sent its value again, less and less often while that does not hold.
 */
static void hold(struct owed *entry, const struct walk *at, struct selection *astray)
{
    uint64_t *retry_ms = &entry->off.retry_ms;

    if (owed_now_ms() < entry->override.next_try_ms) {
        return;
    }
    if (!is_out_of_step(entry->engine, at)) {
        *retry_ms = point_has(at->point, POINT_COMMANDED) ? *retry_ms : 0;
        return;
    }

    *retry_ms = backoff_next_ms(*retry_ms, FIRST_RETRY_MS, LONGEST_RETRY_MS);
    entry->override.next_try_ms = owed_now_ms() + (int64_t)*retry_ms;
    selection_append(astray, (struct span){at->group, at->index, 1});
}

static void send_changes(struct engine *engine, const struct assignments *ended,
                         const struct selection *astray)
{
    if (ended->count > 0) {
        struct request *request =
            request_new_internal(engine, NULL, SOURCE, "the end of an override");

        request->audited = true;
        write_wanted(request, ended);
        request_release(request);
    }
    if (astray->span_count > 0) {
        struct request *request =
            request_new_internal(engine, NULL, SOURCE, "back to the overridden value");

        request->audited = true;
        request_name_points(request, astray);
        mixer_flush(request, astray, FLUSH_LAYERS);
        request_release(request);
    }
}

static int64_t sooner(int64_t soonest_ms, int64_t time_ms, int64_t now_ms)
{
    return time_ms > now_ms && time_ms < soonest_ms ? time_ms : soonest_ms;
}

/* After a start, rules and schedules first say whether they still want what is to be given back. */
static bool must_end_later(const struct owed *entry)
{
    return entry->override.wanted != 0 &&
           clock_steady_ms() < entry->engine->started_ms + LONGEST_CATCHING_UP_MS &&
           (owed_awaits_devices(entry->engine) || owed_lines_are_catching_up(entry->engine));
}

static void review(void *subject)
{
    struct engine *engine = subject;
    struct assignments ended = {0};
    struct selection astray = {0};
    const int64_t now_ms = owed_now_ms();
    int64_t next_ms = INT64_MAX;
    struct walk at;

    clock_jumps_follow(engine);
    OWED_EACH (entry, engine, OWED_OVERRIDE) {
        const bool is_due = entry->override.has_end && now_ms >= entry->due_ms;

        if (terms_device(engine->site, entry->off.points) == NULL) {
            owed_end(entry);
        } else if (is_due && must_end_later(entry)) {
            next_ms = sooner(next_ms, now_ms + CATCHING_UP_CHECK_MS, now_ms);
        } else if (is_due) {
            end_override(entry, &ended);
        } else {
            if (find_point(entry, &at)) {
                hold(entry, &at, &astray);
            }
            next_ms = sooner(next_ms, entry->override.next_try_ms, now_ms);
            next_ms = entry->override.has_end ? sooner(next_ms, entry->due_ms, now_ms) : next_ms;
            if (entry->override.until_ms != 0) {
                next_ms = sooner(next_ms, now_ms + CLOCK_CHECK_MS, now_ms);
            }
        }
    }

    if (next_ms != INT64_MAX) {
        timer_start_at(engine->override_timer, (uint64_t)next_ms * 1000);
    }
    publish_count(engine);
    send_changes(engine, &ended, &astray);
    selection_free(&astray);
    assignments_free(&ended);
}

/* --- Notices --- */

/* A change at the device is what is wanted afterwards. */
static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    for (uint32_t index = span.first; engine->site->desk.overridden > 0 && index < span_end(span);
         index++) {
        const struct walk at = {span.group, index, &span.group->points[index], 0, 0};

        if (!point_has(at.point, POINT_OVERRIDDEN) || values_are_fading(span.group) ||
            !is_out_of_step(engine, &at)) {
            continue;
        }
        if (report->is_news && point_is_live(at.point) &&
            !channel_readings_show_layer(engine, span.group, index)) {
            at.point->wanted = at.point->value;
            at.point->wanted_by = at.point->author;
            owed_note_wanted(engine,
                             &(struct selection){.spans = &(struct span){span.group, index, 1},
                                                 .span_count = 1});
        }
        review_soon(engine);
    }
}

static void on_policy_applied(struct engine *engine, const struct device *device)
{
    struct walk at;

    OWED_EACH (entry, engine, OWED_OVERRIDE) {
        if (find_point(entry, &at) && at.group->device == device) {
            mark_point(engine, &at, entry);
        }
    }
    review_soon(engine);
}

static void on_device_state(struct engine *engine, struct device *device)
{
    (void)device;
    review_soon(engine);
}

static void on_clock_set(struct engine *engine, int64_t shift_ms)
{
    struct walk at;

    (void)shift_ms;
    OWED_EACH (entry, engine, OWED_OVERRIDE) {
        if (entry->override.until_ms == 0) {
            continue;
        }

        entry->due_ms = owed_now_ms() + entry->override.until_ms - clock_wall_ms();
        owed_touch(entry);
        if (find_point(entry, &at)) {
            mark_point(engine, &at, entry);
        }
    }
    review_soon(engine);
}

static void on_open(struct engine *engine)
{
    engine->override_timer = timer_new(engine->loop, review, engine);
    publish_count(engine);
}

static void on_stopping(struct engine *engine)
{
    timer_stop(engine->override_timer);
}

static void on_close(struct engine *engine)
{
    timer_free(engine->override_timer);
}

const struct listener overrides_listener = {
    .open = on_open,
    .configured = review_soon,
    .stopping = on_stopping,
    .close = on_close,
    .clock_set = on_clock_set,
    .values = on_values,
    .device_state = on_device_state,
    .order_ended = review_soon,
    .policy_applied = on_policy_applied,
};