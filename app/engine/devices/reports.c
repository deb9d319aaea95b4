#include "engine/devices/reports.h"

#include "base/clock.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/notices.h"
#include "engine/devices/debounce.h"
#include "engine/devices/device_stamps.h"
#include "engine/devices/driver_process.h"
#include "engine/devices/health.h"
#include "engine/devices/labels.h"
#include "engine/devices/orders.h"
#include "engine/devices/values.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

#include <stdlib.h>

enum {
    CONTRADICTIONS_FOR_ALARM = 3,
    SAME_CONTRADICTION_MS = 1000, /* the points of one write count once */
    CONTRADICTION_MEMORY_MS = 24 * 60 * 60 * 1000,
};

typedef bool report_handler(struct engine *engine, struct device_record *record,
                            const struct message *message);

static bool find_span(const struct device_record *record, uint32_t group, uint32_t first,
                      uint32_t count, struct span *span)
{
    *span = (struct span){device_group_by_id(record->device, group), first, count};
    return span->group != NULL && first < span->group->count && count <= span->group->count - first;
}

static bool take_acceptance(struct engine *engine, struct device_record *record,
                            const struct message *message)
{
    (void)message;

    record->admission = ADMISSION_ACCEPTED;
    records_connect(engine, record);
    NOTIFY(admission, engine);
    return true;
}

static bool take_rejection(struct engine *engine, struct device_record *record,
                           const struct message *message)
{
    record->admission = ADMISSION_REJECTED;
    text_replace(&record->rejected_key, message->rejection.key);
    text_replace(&record->rejection, message->rejection.reason);

    if (record->in_site) {
        health_lose(engine, record->device, record->rejection);
    }
    NOTIFY(admission, engine);
    return true;
}

static bool take_group(struct engine *engine, struct device_record *record,
                       const struct message *message)
{
    if (!device_check_shape(record->device, &message->group.shape, NULL)) {
        return false;
    }

    records_declare(engine, record, &message->group.shape, message->group.layout);
    return true;
}

static bool take_health(struct engine *engine, struct device_record *record,
                        const struct message *message)
{
    if (message->health.state >= DEVICE_STATE_COUNT) {
        return false;
    }

    health_take(engine, record->device, &message->health);
    return true;
}

static bool take_values(struct engine *engine, struct device_record *record,
                        const struct message *message)
{
    const struct message_values *values = &message->values;
    const bool has_values = values->known == POINT_CONFIRMED || values->known == POINT_ASSUMED;
    struct span span;

    if (!find_span(record, values->group, values->first, values->count, &span) ||
        values->known >= POINT_PENDING || has_values != (values->values != NULL)) {
        return false;
    }
    for (uint32_t i = 0; has_values && i < span.count; i++) {
        if (!value_is_valid(&span.group->shape, values->values[i])) {
            return false;
        }
    }

    debounce_take_values(engine, span, values);
    return true;
}

static bool take_text(struct engine *engine, struct device_record *record,
                      const struct message *message)
{
    const struct message_text *text = &message->text;
    const double value = value_of_text(text->text);
    struct span span;

    if (!find_span(record, text->group, text->index, 1, &span) ||
        span.group->shape.kind != BOP_KIND_TEXT) {
        return false;
    }

    text_replace(&point_details(&span.group->points[span.first])->text, text->text);
    values_take(
        engine, span,
        &(struct message_values){.known = text->known, .is_news = text->is_news, .values = &value});
    return true;
}

static bool take_levels(struct engine *engine, struct device_record *record,
                        const struct message *message)
{
    const struct message_levels *report = &message->levels;
    const struct level_run last = report->runs[report->run_count - 1];
    const uint8_t *levels = report->levels;
    struct span span;

    if (!find_span(record, report->group, last.first, last.count, &span) ||
        span.group->shape.kind != BOP_KIND_LEVEL ||
        (report->known != POINT_CONFIRMED && report->known != POINT_ASSUMED)) {
        return false;
    }

    for (uint32_t i = 0; i < report->run_count; levels += report->runs[i++].count) {
        span.first = report->runs[i].first;
        span.count = report->runs[i].count;
        values_take_levels(engine, span, levels, (enum point_state)report->known, report->is_news);
    }
    return true;
}

/* A press that is heard late does nothing. Its release still ends a hold, but makes no tap. */
static struct message_event made_late(struct message_event event)
{
    event.is_old |= event.event == BOP_EVENT_PRESSED || event.event == BOP_EVENT_HELD;
    event.event = event.event == BOP_EVENT_RELEASED ? BOP_EVENT_PRESUMED_RELEASED : event.event;
    return event;
}

static bool take_event(struct engine *engine, struct device_record *record,
                       const struct message *message)
{
    const struct message_event *event = &message->event;
    const struct message_event late = made_late(*event);
    struct span span;

    if (!find_span(record, event->group, event->index, 1, &span) ||
        event->event < BOP_EVENT_PRESSED || event->event > BOP_EVENT_PRESUMED_RELEASED) {
        return false;
    }

    debounce_take_event(engine, span, record->is_heard_late ? &late : event);
    return true;
}

static bool take_remark(struct engine *engine, struct device_record *record,
                        const struct message *message)
{
    const struct message_remark *remark = &message->remark;
    struct span span;

    if (!find_span(record, remark->group, remark->index, 1, &span)) {
        return false;
    }

    if (message->type == MESSAGE_LABEL) {
        labels_hear(engine, span.group, span.first, remark->text);
    } else if (text_replace(&point_details(&span.group->points[span.first])->note, remark->text)) {
        stamp_details(engine, span);
    }
    return true;
}

static bool take_countdown(struct engine *engine, struct device_record *record,
                           const struct message *message)
{
    const struct message_countdown *countdown = &message->countdown;
    struct span span;

    if (!find_span(record, countdown->group, countdown->index, 1, &span)) {
        return false;
    }

    values_count_down(engine, span, countdown->remaining_ms);
    if (countdown->remaining_ms > 0) {
        NOTIFY(countdown, engine, span);
    }
    return true;
}

/* One contradiction alone may be someone using a switch at the device. */
static void count_contradiction(struct engine *engine, struct device_record *record,
                                struct span point)
{
    const uint64_t quiet_ms = clock_steady_ms() - record->last_contradiction_ms;

    if (record->contradiction_count > 0 && quiet_ms < SAME_CONTRADICTION_MS) {
        return;
    }

    record->last_contradiction_ms = clock_steady_ms();
    record->contradiction_count =
        quiet_ms > CONTRADICTION_MEMORY_MS ? 1 : record->contradiction_count + 1;
    if (record->contradiction_count < CONTRADICTIONS_FOR_ALARM) {
        return;
    }

    char *subject = text_format("readback:%s", record->device->name);

    alarms_raise_momentary(
        engine, subject,
        "%s keeps acknowledging commands that do not read back, most recently for %s",
        record->device->name, address_of(point.group, point.first).text);
    record->contradiction_count = 0;
    free(subject);
}

static bool take_contradiction(struct engine *engine, struct device_record *record,
                               const struct message *message)
{
    struct span point;

    if (!find_span(record, message->contradiction.group, message->contradiction.index, 1, &point)) {
        return false;
    }

    audit_note(engine, AUDIT_NOTICE, BOP_LOG_WARNING,
               "%s acknowledged a command for %s, and then read back another value",
               record->device->name, address_of(point.group, point.first).text);
    if (!point_has(&point.group->points[point.first], POINT_INTERLOCKED)) {
        count_contradiction(engine, record, point);
    }
    NOTIFY(contradicted, engine, point, message->contradiction.acknowledged);
    return true;
}

static bool take_answer(struct engine *engine, struct device_record *record,
                        const struct message *message)
{
    if (message->type == MESSAGE_DONE && message->done.outcome >= MESSAGE_OUTCOME_COUNT) {
        return false;
    }

    orders_answer(engine, record, message);
    return true;
}

static bool take_log(struct engine *engine, struct device_record *record,
                     const struct message *message)
{
    if (message->log.severity < BOP_LOG_INFO || message->log.severity > BOP_LOG_ERROR) {
        return false;
    }

    audit_add(engine, AUDIT_NOTICE, (enum bop_severity)message->log.severity,
              json_pack("{s:s, s:o}", "device", record->device->name, "message",
                        json_text(message->log.text)));
    return true;
}

static bool take_wire(struct engine *engine, struct device_record *record,
                      const struct message *message)
{
    const struct message_wire *wire = &message->wire;
    struct buffer hex = {0};

    buffer_append_hex(&hex, wire->bytes.data, wire->bytes.length, "");

    json_t *frame = json_pack(
        "{s:s, s:I, s:s, s:s, s:s, s:b, s:o, s:b, s:b}", "type", "wire", "time",
        (json_int_t)clock_wall_ms(), "device", record->device->name, "direction",
        wire->is_outgoing ? "out" : "in", "bytes", buffer_text(&hex), "text", wire->is_text,
        "meaning", json_text(wire->meaning), "poll", wire->is_poll, "junk", wire->is_junk);

    NOTIFY(wire, engine, frame);
    json_decref(frame);
    buffer_free(&hex);
    return true;
}

bool reports_take(struct engine *engine, struct device_record *record,
                  const struct message *message)
{
    static const struct {
        report_handler *take;
        bool needs_site; /* passed over while the device is only being tried */
    } handlers[MESSAGE_TYPE_END] = {
        [MESSAGE_ACCEPTED] = {take_acceptance, false},
        [MESSAGE_REJECTED] = {take_rejection, false},
        [MESSAGE_GROUP] = {take_group, false},
        [MESSAGE_HEALTH] = {take_health, false},
        [MESSAGE_VALUES] = {take_values, true},
        [MESSAGE_LEVELS] = {take_levels, true},
        [MESSAGE_TEXT] = {take_text, true},
        [MESSAGE_EVENT] = {take_event, true},
        [MESSAGE_LABEL] = {take_remark, false},
        [MESSAGE_NOTE] = {take_remark, false},
        [MESSAGE_COUNTDOWN] = {take_countdown, true},
        [MESSAGE_CONTRADICTED] = {take_contradiction, true},
        [MESSAGE_ROW] = {take_answer, true},
        [MESSAGE_PROGRESS] = {take_answer, true},
        [MESSAGE_DONE] = {take_answer, true},
        [MESSAGE_LOG] = {take_log, false},
        [MESSAGE_WIRE] = {take_wire, true},
    };

    if (message->type >= MESSAGE_TYPE_END || handlers[message->type].take == NULL) {
        return false;
    }
    if (handlers[message->type].needs_site && !record->in_site) {
        return true;
    }
    return handlers[message->type].take(engine, record, message);
}
