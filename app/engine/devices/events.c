#include "engine/devices/events.h"

#include "engine/core/audit.h"
#include "engine/core/notices.h"
#include "engine/devices/values.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

void events_take(struct engine *engine, struct span point, const struct message_event *event)
{
    NOTIFY(event, engine, point, event->event, event->is_old);

    /* A hold is reported again and again, and a release only follows from its press. */
    if (event->event == BOP_EVENT_PRESSED) {
        audit_add(engine, AUDIT_EVENT, BOP_LOG_INFO,
                  json_pack("{s:s, s:o*, s:s}", "points", address_of(point.group, point.first).text,
                            "label", json_text(point_label(&point.group->points[point.first])),
                            "message", value_event_name(event->event)));
    }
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
