#include "engine/devices/debounce.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/devices/events.h"
#include "engine/devices/records.h"
#include "engine/devices/values.h"
#include "loop/timer.h"
#include "model/address.h"

enum {
    PATIENCE_MS = 10000 /* beyond its time, after which a point that is never still is an alarm */
};

/* A point that has changed within its time. It is kept by its address, since its group may be
 * declared anew meanwhile. */
struct bounce {
    struct engine *engine;
    struct list_link in_engine;
    struct address_text address;
    struct timer *timer;
    uint64_t started_ms;

    double value; /* the latest, with how it is known */
    uint8_t known;
    bool is_news;
    bool has_events;   /* its device sends presses and releases */
    bool passes_event; /* its value was taken at once, so its event is too */
};

void debounce_add(struct group *group, uint32_t index, double seconds)
{
    struct group_record *kept = group_record_of(group);

    if (group->shape.kind != BOP_KIND_CONTACT && group->shape.kind != BOP_KIND_BUTTON) {
        return;
    }
    if (kept->debounce_ms == NULL) {
        kept->debounce_ms = memory_allocate(group->count, sizeof *kept->debounce_ms);
    }
    kept->debounce_ms[index] = (uint32_t)timer_ms_of_seconds(seconds);
}

void debounce_withdraw(struct group *group)
{
    free(group_record_of(group)->debounce_ms);
    group_record_of(group)->debounce_ms = NULL;
}

static struct bounce *find(const struct engine *engine, struct span point)
{
    struct bounce *bounce = list_first(&engine->bounces);

    while (bounce != NULL &&
           !text_equal(bounce->address.text, address_of(point.group, point.first).text)) {
        bounce = list_next(&bounce->in_engine);
    }
    return bounce;
}

static void set_alarm(const struct bounce *bounce, bool is_raised)
{
    char *subject = text_format("bouncing:%s", bounce->address.text);

    if (is_raised) {
        alarms_raise(bounce->engine, subject,
                     "%s keeps changing faster than its debounce time, so it shows an old value; "
                     "check its wiring",
                     bounce->address.text);
    } else {
        alarms_clear(bounce->engine, subject);
    }
    free(subject);
}

static void end(struct bounce *bounce)
{
    set_alarm(bounce, false);
    list_remove(&bounce->engine->bounces, &bounce->in_engine);
    timer_free(bounce->timer);
    free(bounce);
}

static void on_still(void *subject)
{
    const struct bounce bounce = *(struct bounce *)subject;
    struct span at;

    end(subject);
    if (!address_resolve_one(bounce.engine->site, bounce.address.text, &at, NULL) ||
        !point_is_live(&at.group->points[at.first]) ||
        at.group->points[at.first].value == bounce.value) {
        return;
    }

    values_take(bounce.engine, at,
                &(struct message_values){
                    .known = bounce.known, .is_news = bounce.is_news, .values = &bounce.value});
    if (bounce.has_events) {
        events_take(bounce.engine, at,
                    &(struct message_event){.event = bounce.value != 0 ? BOP_EVENT_PRESSED
                                                                       : BOP_EVENT_RELEASED});
    }
}

static struct bounce *begin(struct engine *engine, struct span point)
{
    struct bounce *bounce = memory_allocate(1, sizeof *bounce);

    bounce->engine = engine;
    bounce->address = address_of(point.group, point.first);
    bounce->timer = timer_new(engine->loop, on_still, bounce);
    bounce->started_ms = clock_steady_ms();
    list_add(&engine->bounces, &bounce->in_engine, bounce);
    return bounce;
}

static void take_value(struct engine *engine, struct span at, const struct message_values *report)
{
    const uint32_t time_ms = group_record_of(at.group)->debounce_ms[at.first];
    struct bounce *bounce = find(engine, at);

    /* A first value, and the loss of one, are no bounces. */
    if (time_ms == 0 || report->values == NULL || !point_is_live(&at.group->points[at.first]) ||
        engine->stopping) {
        if (bounce != NULL) {
            end(bounce);
        }
        values_take(engine, at, report);
        return;
    }

    const bool is_at_once = bounce == NULL && at.group->shape.kind == BOP_KIND_BUTTON;

    bounce = bounce != NULL ? bounce : begin(engine, at);
    bounce->value = report->values[0];
    bounce->known = (uint8_t)report->known;
    bounce->is_news = report->is_news;
    bounce->passes_event = is_at_once;
    timer_start(bounce->timer, time_ms);

    if (clock_steady_ms() - bounce->started_ms > (uint64_t)time_ms + PATIENCE_MS) {
        set_alarm(bounce, true);
    }
    if (is_at_once) {
        values_take(engine, at, report);
    }
}

void debounce_take_values(struct engine *engine, struct span span,
                          const struct message_values *values)
{
    if (group_record_of(span.group)->debounce_ms == NULL) {
        values_take(engine, span, values);
        return;
    }

    for (uint32_t i = 0; i < span.count; i++) {
        struct message_values one = *values;

        one.values = values->values != NULL ? &values->values[i] : NULL;
        take_value(engine, (struct span){span.group, span.first + i, 1}, &one);
    }
}

void debounce_take_event(struct engine *engine, struct span point,
                         const struct message_event *event)
{
    struct bounce *bounce = find(engine, point);
    const bool is_down = point.group->points[point.first].value != 0;

    if (bounce == NULL || bounce->passes_event || (event->event == BOP_EVENT_HELD && is_down)) {
        events_take(engine, point, event);
    } else if (!event->is_old) {
        bounce->has_events = true;
    }
}

static void on_stopping(struct engine *engine)
{
    while (engine->bounces.count > 0) {
        end(list_first(&engine->bounces));
    }
}

const struct listener debounce_listener = {.stopping = on_stopping};
