#include "engine/devices/events.h"

#include "base/clock.h"
#include "engine/clients/topics.h"
#include "engine/commands/watch.h"
#include "engine/core/audit.h"
#include "engine/desk/desk.h"
#include "engine/devices/values.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

static void publish(struct engine *engine, struct span span, const struct message_event *event)
{
    const struct point *point = &span.group->points[span.first];
    const struct address_text address = address_of(span.group, span.first);
    const char *name = value_event_name(event->event);

    if (topics_are_wanted(engine, TOPIC_EVENTS)) {
        json_t *value = point->known == POINT_UNKNOWN
                            ? json_null()
                            : value_to_json(&span.group->shape, point->value);

        topics_publish(engine, TOPIC_EVENTS,
                       json_pack("{s:s, s:s, s:s, s:o, s:I, s:o*, s:o*}", "type", "event", "point",
                                 address.text, "event", name, "value", value, "time",
                                 (json_int_t)clock_wall_ms(), "old", json_mark(event->is_old),
                                 "presumed",
                                 json_mark(event->event == BOP_EVENT_PRESUMED_RELEASED)));
    }
    watch_event(engine, span, name);

    /* A hold is reported again and again, and a release only follows from its press. */
    if (event->event == BOP_EVENT_PRESSED) {
        audit_add(engine, AUDIT_EVENT, BOP_LOG_INFO,
                  json_pack("{s:s, s:o*, s:s}", "points", address.text, "label",
                            json_text(point_label(point)), "message", name));
    }
}

void events_take(struct engine *engine, struct span point, const struct message_event *event)
{
    if (!event->is_old) {
        desk_event(engine->desk, point, event->event);
    }
    publish(engine, point, event);
}

static void presume_released(struct engine *engine, struct span button)
{
    static const double up = 0;

    values_take(engine, button,
                &(struct message_values){.known = POINT_ASSUMED, .is_news = true, .values = &up});
    events_take(engine, button, &(struct message_event){.event = BOP_EVENT_PRESUMED_RELEASED});
}

void events_end_holds(struct engine *engine, const struct device *device)
{
    for (size_t g = 0; g < device->group_count; g++) {
        struct group *group = device->groups[g];

        for (uint32_t i = 0; group->shape.kind == BOP_KIND_BUTTON && i < group->count; i++) {
            if (point_is_live(&group->points[i]) && group->points[i].value != 0) {
                presume_released(engine, (struct span){group, i, 1});
            }
        }
    }
}
