/* Gives each target of a schedule its value once, and notes what becomes of it. */
#include "base/backoff.h"
#include "base/clock.h"
#include "base/memory.h"
#include "engine/automation/buttons.h"
#include "engine/automation/memos.h"
#include "engine/automation/schedule.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/output/owed.h"
#include "engine/output/restore.h"
#include "engine/output/skipped.h"
#include "engine/output/wanted.h"
#include "engine/output/write.h"
#include "language/assign.h"
#include "loop/timer.h"

#include <string.h>

enum {
    BLINK_MS = 1000,
    HELD_BACK_MS = 1000,
    FIRST_RETRY_MS = 2000,
    LONGEST_RETRY_MS = 60000,
    OVERDUE_MS = 60000,
};

/* --- Keeping it through a restart, as "UNTIL MARKS VALUE" --- */

static void save(struct schedule *schedule)
{
    struct buffer marks = {0};

    marks_print(&marks, &schedule->marks);

    char *text = text_format("%lld %s %s", (long long)schedule->until_ms,
                             marks.length > 0 ? buffer_text(&marks) : "-", schedule->value);

    memo_write_now(schedule->memo, text);
    free(text);
    buffer_free(&marks);
}

static void load(struct schedule *schedule)
{
    char *text = text_copy(memo_read(schedule->memo));
    char *marks = NULL;

    schedule->until_ms = strtoll(text, &marks, 10);

    char *space = marks[0] == ' ' ? strchr(++marks, ' ') : NULL;

    if (space != NULL) {
        *space = '\0';
        schedule->value = text_copy(space + 1);
        marks_parse(&schedule->marks, marks);
    }
    free(text);
}

/* --- What has become of a target --- */

static char *mark_of(struct schedule *schedule, const struct walk *at)
{
    return marks_at(&schedule->marks, at->group, at->index);
}

/* A target whose device had not answered when the file was checked may be anything. */
static bool value_for(const struct walk *at, const char *text, double *value, struct error *error)
{
    return assign_check_writable(at->group, error) &&
           schedule_parse_value(at->group, at->index, text, value, error);
}

static bool has_value(const struct schedule *schedule, const struct walk *at)
{
    double value = 0;

    return wanted_is_known(at->point) && value_for(at, schedule->value, &value, NULL) &&
           at->point->wanted == value;
}

static bool is_own_author(const struct schedule *schedule, uint16_t author)
{
    return text_equal(site_author(schedule->base.engine->site, author), schedule->base.source);
}

/* A shutter stops by itself at its end, and cannot say where it is. So one at rest shows neither
 * that someone has moved it nor that its device has lost our value. */
static bool is_resting_shutter(const struct walk *at)
{
    return at->group->shape.kind == BOP_KIND_SHUTTER && !point_has(at->point, POINT_COMMANDED) &&
           (!point_is_live(at->point) || at->point->value == BOP_SHUTTER_STOPPED);
}

void schedule_take_value(struct schedule *schedule, struct span point, bool is_news)
{
    const struct walk at = {point.group, point.first, &point.group->points[point.first], 0, 0};
    char *mark = mark_of(schedule, &at);
    const bool is_change =
        (is_news && !is_resting_shutter(&at)) || point_has(at.point, POINT_COMMANDED);

    /* An override or a master changes what goes out, but not what the schedule has yet to change.
     */
    const bool is_only_covered =
        point_has(at.point, POINT_OVERRIDDEN) ||
        (at.group->shape.kind == BOP_KIND_LEVEL && is_own_author(schedule, at.point->wanted_by));

    if (schedule->value != NULL && is_change && point_is_live(at.point) && *mark != MARK_SENT &&
        !is_own_author(schedule, at.point->author) &&
        !restore_is_author(schedule->base.engine, at.point) &&
        (*mark != MARK_OWED || !is_only_covered)) {
        *mark = has_value(schedule, &at) ? MARK_GIVEN : MARK_CHANGED;
    }
    schedule_review_soon(schedule);
}

/* A differing value that nobody set was found when the device connected. The device has lost ours,
 * so it is owed again. */
static void review_target(struct schedule *schedule, const struct walk *at)
{
    char *mark = mark_of(schedule, at);

    if (*mark == MARK_OWED || *mark == MARK_SENT || !point_is_live(at->point) ||
        point_has(at->point, POINT_COMMANDED) || is_resting_shutter(at)) {
        return;
    }

    if (has_value(schedule, at)) {
        *mark = MARK_GIVEN;
    } else if (*mark == MARK_GIVEN) {
        const bool is_lost = at->point->wanted_by == 0 && !point_has(at->point, POINT_OVERRIDDEN);

        *mark = is_lost ? MARK_OWED : MARK_CHANGED;
    }
}

/* A device that cannot say what it has may have lost it. */
void schedule_take_device_state(struct schedule *schedule, const struct device *device)
{
    for (struct walk at = {0};
         device->state == DEVICE_ONLINE && selection_next(&schedule->targets, &at);) {
        if (at.group->device != device) {
            continue;
        }
        if (!point_is_live(at.point) && *mark_of(schedule, &at) == MARK_GIVEN &&
            !point_has(at.point, POINT_OVERRIDDEN) && !is_resting_shutter(&at)) {
            *mark_of(schedule, &at) = MARK_OWED;
        }
        schedule->pause_until_ms = 0;
        schedule_review_soon(schedule);
    }
}

/* --- Sending --- */

static void note_obstacle(struct schedule *schedule, const char *reason)
{
    if (schedule->obstacle == NULL) {
        audit_note(schedule->base.engine, AUDIT_RULE, BOP_LOG_WARNING, "%s waits: %s",
                   schedule->base.source, reason);
    }
    free(schedule->obstacle);
    schedule->obstacle = text_copy(reason);
}

static enum mark mark_after_failure(const struct schedule *schedule, const struct walk *at)
{
    const bool is_commanded = point_has(at->point, POINT_COMMANDED);

    if (is_commanded && !is_own_author(schedule, at->point->wanted_by)) {
        return MARK_CHANGED;
    }
    return !is_commanded && point_is_live(at->point) && has_value(schedule, at) ? MARK_GIVEN
                                                                                : MARK_OWED;
}

static void on_write_ended(void *subject, const struct verdict *verdict)
{
    struct schedule *schedule = subject;
    const uint64_t delay_ms = backoff_next_ms(schedule->retry_ms, FIRST_RETRY_MS, LONGEST_RETRY_MS);

    schedule->request = NULL;
    schedule->retry_ms = 0;
    schedule_review_soon(schedule);
    if (verdict->status == ERROR_NONE) {
        marks_replace(&schedule->marks, MARK_SENT, MARK_GIVEN);
        return;
    }

    for (struct walk at = {0}; selection_next(&schedule->targets, &at);) {
        if (*mark_of(schedule, &at) == MARK_SENT) {
            *mark_of(schedule, &at) = (char)mark_after_failure(schedule, &at);
        }
    }
    marks_replace(&schedule->marks, MARK_SENT, MARK_OWED);

    if (!verdict->superseded) {
        schedule->retry_ms = delay_ms;
        schedule->pause_until_ms = clock_steady_ms() + schedule->retry_ms;
        note_obstacle(schedule, text_or_empty(verdict->message));
    }
}

static void mark_all(struct schedule *schedule, const struct assignments *values, enum mark mark)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct span span = values->items[i].span;

        for (uint32_t index = span.first; index < span_end(span); index++) {
            *marks_at(&schedule->marks, span.group, index) = (char)mark;
        }
    }
}

/* The caller releases it. */
static struct request *new_request(struct schedule *schedule, const char *value, const char *reason)
{
    struct automation *self = &schedule->base;

    automation_note_action(self, "set %s %s%s", schedule->target_address, value, reason);

    struct request *request =
        request_new_internal(self->engine, NULL, self->source, self->last_action);

    request->audited = true;
    return request;
}

static void send_values(struct schedule *schedule, const struct assignments *values)
{
    struct request *request = new_request(schedule, schedule->value, "");

    schedule->request = request;
    request->ended = on_write_ended;
    request->ended_subject = schedule;
    mark_all(schedule, values, MARK_SENT);
    output_write(request, &(struct write){.values = values});
    request_release(request);
}

/* An overridden point only has the value noted, so no guard is in its way. Returns whether one that
 * is owed is held back by something that can give way without news: a lock or an interlock. */
static bool send_what_is_owed(struct schedule *schedule)
{
    struct assignments guarded = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};

    for (struct walk at = {0}; selection_next(&schedule->targets, &at);) {
        struct error error;
        double value = 0;

        if (*mark_of(schedule, &at) != MARK_OWED) {
            continue;
        }
        if (!value_for(&at, schedule->value, &value, &error)) {
            note_obstacle(schedule, error.message);
        } else if (point_has(at.point, POINT_OVERRIDDEN)) {
            assignments_add(&allowed, (struct span){at.group, at.index, 1}, value);
        } else if (at.group->device->state != DEVICE_CONNECTING) {
            assignments_add(&guarded, (struct span){at.group, at.index, 1}, value);
        }
    }

    owed_note_offs(schedule->base.engine, &guarded);
    skipped_sift(&skipped, schedule->base.engine, 0, &guarded, &allowed);

    const bool is_held_back = skipped_has_guarded(&skipped);

    if (skipped.reasons.count > 0) {
        note_obstacle(schedule, skipped.reasons.items[0]);
    }
    if (allowed.count > 0) {
        send_values(schedule, &allowed);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&guarded);
    return is_held_back;
}

/* --- Reviewing --- */

static void note_nothing_owed(struct schedule *schedule)
{
    if (schedule->owed_since_ms != 0 && !schedule->base.is_lost) {
        alarms_clear(schedule->base.engine, schedule->base.source);
    }
    schedule->owed_since_ms = 0;
    text_replace(&schedule->obstacle, NULL);
}

static void wake_by(struct schedule *schedule, uint64_t time_ms, uint64_t *earliest_ms)
{
    if (time_ms < *earliest_ms) {
        *earliest_ms = time_ms;
        timer_start_at(schedule->delivery_timer, time_ms * 1000);
    }
}

static void pursue(struct schedule *schedule)
{
    const uint64_t now_ms = clock_steady_ms();
    uint64_t wake_ms = UINT64_MAX;

    schedule->owed_since_ms = schedule->owed_since_ms != 0 ? schedule->owed_since_ms : now_ms;
    if (now_ms < schedule->owed_since_ms + OVERDUE_MS) {
        wake_by(schedule, schedule->owed_since_ms + OVERDUE_MS, &wake_ms);
    } else if (!schedule->base.is_lost) {
        alarms_raise(schedule->base.engine, schedule->base.source, "%s is still to be set %s: %s",
                     schedule->target_address, schedule->value,
                     schedule->obstacle != NULL ? schedule->obstacle
                                                : "its device has not answered");
    }

    if (now_ms < schedule->pause_until_ms) {
        wake_by(schedule, schedule->pause_until_ms, &wake_ms);
    } else if (schedule->request == NULL && send_what_is_owed(schedule) &&
               !schedule->is_review_due) {
        wake_by(schedule, now_ms + HELD_BACK_MS, &wake_ms);
    }
}

static void review(void *subject)
{
    struct schedule *schedule = subject;
    bool owes = false;

    schedule->is_review_due = false;
    for (struct walk at = {0}; schedule->is_planned && selection_next(&schedule->targets, &at);) {
        review_target(schedule, &at);
        owes |= *mark_of(schedule, &at) == MARK_OWED || *mark_of(schedule, &at) == MARK_SENT;
    }

    if (owes) {
        pursue(schedule);
    } else {
        note_nothing_owed(schedule);
    }
    if (schedule->value != NULL) {
        save(schedule);
    }
}

void schedule_review_soon(struct schedule *schedule)
{
    if (!schedule->is_review_due) {
        schedule->is_review_due = true;
        timer_start(schedule->delivery_timer, 0);
    }
}

static void forget_request(struct schedule *schedule)
{
    if (schedule->request != NULL) {
        schedule->request->ended = NULL;
        schedule->request = NULL;
    }
}

void schedule_owe_all(struct schedule *schedule)
{
    forget_request(schedule);
    marks_free(&schedule->marks);
    schedule->pause_until_ms = 0;
    schedule->retry_ms = 0;
    schedule_review_soon(schedule);
}

/* --- Warning --- */

static bool will_go_off(struct schedule *schedule, const struct walk *at)
{
    const uint32_t kind = at->group->shape.kind;
    double next = 0;

    return (kind == BOP_KIND_SWITCH || kind == BOP_KIND_LEVEL) && point_is_live(at->point) &&
           at->point->wanted != 0 && !point_has(at->point, POINT_OVERRIDDEN) &&
           value_for(at, schedule->next_value, &next, NULL) && next == 0;
}

static bool flash_leds(const struct schedule *schedule, struct span point)
{
    const int64_t left_ms = schedule->until_ms - clock_wall_ms();

    return buttons_flash(schedule->base.engine,
                         &(struct selection){.spans = &point, .span_count = 1},
                         left_ms > 0 ? (uint64_t)left_ms : 0);
}

/* A point that has blinked is owed its value again, so not even a crash leaves it dark. */
void schedule_warn(struct schedule *schedule)
{
    struct assignments offs = {0};
    struct assignments allowed = {0};
    struct skipped skipped = {0};

    for (struct walk at = {0}; selection_next(&schedule->targets, &at);) {
        const struct span point = {at.group, at.index, 1};

        if (will_go_off(schedule, &at) && !flash_leds(schedule, point) &&
            *mark_of(schedule, &at) == MARK_GIVEN) {
            assignments_add(&offs, point, 0);
        }
    }

    skipped_sift(&skipped, schedule->base.engine, 0, &offs, &allowed);
    if (allowed.count > 0) {
        struct request *request = new_request(schedule, "off", " for a second, as a warning");

        mark_all(schedule, &allowed, MARK_OWED);
        schedule->pause_until_ms = clock_steady_ms() + BLINK_MS;
        output_write(request, &(struct write){.values = &allowed});
        request_release(request);
        schedule_review_soon(schedule);
    }

    skipped_free(&skipped);
    assignments_free(&allowed);
    assignments_free(&offs);
}

void schedule_start_delivery(struct schedule *schedule)
{
    schedule->delivery_timer = timer_new(schedule->base.engine->loop, review, schedule);
    schedule->memo = memo_open(&schedule->base, schedule->target_address);
    load(schedule);
}

void schedule_end_delivery(struct schedule *schedule)
{
    if (schedule->is_review_due && schedule->value != NULL) {
        save(schedule);
    }
    forget_request(schedule);
    timer_free(schedule->delivery_timer);
    memo_close(schedule->memo);
    marks_free(&schedule->marks);
    free(schedule->obstacle);
    free(schedule->value);
}
