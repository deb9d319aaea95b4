#include "engine/commands/watch.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/commands/handlers.h"
#include "engine/commands/listing.h"
#include "model/json.h"
#include "model/value.h"

#define TIME_FORMAT "%H:%M:%S"

enum {
    /* More than the room for replies, so that one burst of changes is shown whole. */
    CHANGES_BACKLOG = 4 * SESSION_ROOM,
};

struct watch {
    struct list_link in_engine;
    struct request *request;

    char *address; /* NULL for the whole site */
    struct selection points;
    uint64_t edition; /* of the rig, when `points` was resolved */

    struct listing catching_up;
    bool has_missed;
    uint64_t lost_events;
};

static void send_row(struct request *request, const struct group *group, uint32_t index,
                     const char *event)
{
    const struct point *point = &group->points[index];
    const int64_t now_ms = clock_wall_ms();
    const struct clock_text time = clock_format_local(now_ms, TIME_FORMAT);
    const struct address_text address = address_of(group, index);
    json_t *data = json_of_point(request->engine->site, group, index, now_ms);
    struct buffer value = {0};

    listing_print_value(&value, group, index);
    json_put(data, "event", json_text(event));

    const char *const cells[] = {time.text, address.text, buffer_text(&value),
                                 event != NULL ? event : point_state_name(point_state(point)),
                                 point_label(point)};

    request_row(request, data, cells, ARRAY_COUNT(cells));
    buffer_free(&value);
}

static void send_point(struct request *request, const struct group *group, uint32_t index)
{
    send_row(request, group, index, NULL);
}

static const struct selection *points_of(struct watch *watch)
{
    const struct engine *engine = watch->request->engine;

    if (watch->edition != records_edition(engine)) {
        watch->edition = records_edition(engine);
        selection_free(&watch->points);
        address_resolve_present(engine->site, watch->address, &watch->points);
    }
    return &watch->points;
}

static size_t backlog_of(const struct watch *watch)
{
    return watch->request->session->out->length;
}

static void on_resume(void *subject)
{
    struct watch *watch = subject;
    struct request *request = watch->request;

    if (watch->lost_events > 0) {
        request_send(request, json_pack("{s:s, s:s, s:I}", "type", "lost", "topic", "events",
                                        "count", (json_int_t)watch->lost_events));
        watch->lost_events = 0;
    }
    if (!listing_send(&watch->catching_up, request, send_point)) {
        return;
    }

    listing_free(&watch->catching_up);
    if (watch->has_missed && watch->address != NULL) {
        listing_add(&watch->catching_up, points_of(watch));
    } else if (watch->has_missed) {
        listing_add_site(&watch->catching_up, request->engine->site);
    }

    watch->has_missed = false;
    if (watch->catching_up.count > 0) {
        request_yield(request);
    }
}

static void on_cancel(void *subject)
{
    struct watch *watch = subject;
    struct request *request = watch->request;

    if (request->engine->stopping) {
        request_refuse(request, ERROR_NO_ENGINE, "the engine has stopped");
    }

    list_remove(&request->engine->watches, &watch->in_engine);
    listing_free(&watch->catching_up);
    selection_free(&watch->points);
    free(watch->address);
    free(watch);
    request_end_task(request);
}

void verb_watch(struct request *request, const struct command *command)
{
    if (!request_admit_task(request, on_resume)) {
        return;
    }

    struct watch *watch = memory_allocate(1, sizeof *watch);

    watch->request = request;
    if (command->points.span_count > 0) {
        watch->address = address_of_selection(&command->points);
        listing_add(&watch->catching_up, &command->points);
    }

    list_add(&request->engine->watches, &watch->in_engine, watch);
    request_start_task(request, (struct request_task){on_cancel, on_resume, watch});
    on_resume(watch);
}

static void show_span(struct watch *watch, struct span span)
{
    for (uint32_t index = span.first; index < span_end(span); index++) {
        if (backlog_of(watch) >= CHANGES_BACKLOG) {
            watch->has_missed = true;
            request_yield(watch->request);
            return;
        }
        send_point(watch->request, span.group, index);
    }
}

static void show_changes(struct watch *watch, struct span changed)
{
    if (watch->address == NULL) {
        show_span(watch, changed);
        return;
    }

    const struct selection *points = points_of(watch);

    for (size_t i = 0; i < points->span_count; i++) {
        show_span(watch, span_overlap(points->spans[i], changed));
    }
}

static void show_points(struct engine *engine, struct span span)
{
    for (struct watch *watch = list_first(&engine->watches); watch != NULL;
         watch = list_next(&watch->in_engine)) {
        show_changes(watch, span);
    }
}

static bool has_room_for_event(struct watch *watch)
{
    if (backlog_of(watch) < SESSION_EVENT_BACKLOG) {
        return true;
    }

    watch->lost_events++;
    request_yield(watch->request);
    return false;
}

static void on_event(struct engine *engine, struct span point, uint32_t event, bool is_old)
{
    (void)is_old;
    for (struct watch *watch = list_first(&engine->watches); watch != NULL;
         watch = list_next(&watch->in_engine)) {
        const bool is_wanted =
            watch->address == NULL || selection_has(points_of(watch), point.group, point.first);

        if (is_wanted && has_room_for_event(watch)) {
            send_row(watch->request, point.group, point.first, value_event_name(event));
        }
    }
}

/* Only a watch on the whole site shows it. */
static void on_device_state(struct engine *engine, struct device *device)
{
    for (struct watch *watch = list_first(&engine->watches); watch != NULL;
         watch = list_next(&watch->in_engine)) {
        if (watch->address == NULL && has_room_for_event(watch)) {
            const struct clock_text time = clock_format_local(clock_wall_ms(), TIME_FORMAT);
            const char *const cells[] = {time.text, device->name, NULL,
                                         device_state_name(device->state), device->detail};

            request_row(watch->request, json_of_device(device), cells, ARRAY_COUNT(cells));
        }
    }
}

/* A button's news is told by the event that follows. */
static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    if (span.group->shape.kind != BOP_KIND_BUTTON || !report->is_news) {
        show_points(engine, span);
    }
}

const struct listener watch_listener = {
    .values = on_values,
    .pending = show_points,
    .event = on_event,
    .device_state = on_device_state,
};
