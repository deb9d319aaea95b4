/* The verb `why`: one object for a program, and rows under headings for a person. */
#include "engine/commands/why.h"

#include "base/clock.h"
#include "base/memory.h"
#include "engine/commands/handlers.h"
#include "engine/commands/history_rows.h"
#include "engine/commands/history_task.h"
#include "engine/commands/listing.h"
#include "engine/devices/causes.h"
#include "engine/history/history.h"
#include "model/json.h"

enum {
    LAST_CHANGES = 10,
};

/* Rows that stand under one heading, which only the first of them shows. */
struct section {
    struct request *request;
    const char *heading;
};

static void send_text(struct section *section, const char *text)
{
    request_row(section->request, NULL, (const char *const[]){section->heading, text}, 2);
    section->heading = "";
}

static void send_items(struct request *request, const char *heading, const json_t *items)
{
    struct section section = {request, heading};

    for (size_t i = 0; i < json_array_size(items); i++) {
        send_text(&section, json_get_text(json_array_get(items, i), "text"));
    }
}

static void send_layers(struct request *request, const json_t *layers)
{
    struct section section = {request, "Decided by"};

    for (size_t i = 0; i < json_array_size(layers); i++) {
        const json_t *layer = json_array_get(layers, i);
        const bool is_marked = json_array_size(layers) > 1 && json_get_boolean(layer, "decides");
        char *text = text_format("%s: %s%s", json_get_text(layer, "layer"),
                                 json_get_text(layer, "text"), is_marked ? " (this decides)" : "");

        send_text(&section, text);
        free(text);
    }
}

static void send_change(struct section *section, const json_t *change)
{
    const json_t *steps = json_object_get(change, "causes");

    send_text(section, json_get_text(change, "text"));
    for (size_t i = 1; i < json_array_size(steps); i++) {
        char *text = text_format("  because %s", json_string_value(json_array_get(steps, i)));

        send_text(section, text);
        free(text);
    }
}

static void add_change(json_t *changes, struct span point, const struct history_entry *entry)
{
    json_t *change = history_row_of_entry(point, entry);
    const char *step = json_string_value(json_array_get(json_object_get(change, "causes"), 0));
    char *value = history_describe_value(point, entry);
    char *text =
        text_format("%s  %s%s%s", clock_format_local(entry->period.from_ms, WHY_TIME_FORMAT).text,
                    value, step != NULL ? ", " : "", text_or_empty(step));

    json_put(change, "text", json_text(text));
    json_array_append_new(changes, change);
    free(text);
    free(value);
}

/* What the engine knows without a history. */
static void add_last_change(json_t *changes, const struct site *site, struct span point)
{
    const struct point *present = &point.group->points[point.first];
    const char *chain = causes_of(point.group, point.first);
    struct history_entry entry = {
        .period = period_of_change(present->since_ms, present->value),
        .state = (enum point_state)present->known,
        .by = text_copy(site_author(site, present->author)),
        .causes = text_copy(chain != NULL ? chain : "no cause is known"),
    };

    if (point_is_live(present) && point.group->shape.kind != BOP_KIND_TEXT) {
        add_change(changes, point, &entry);
    }
    free(entry.causes);
    free(entry.by);
}

static json_t *changes_of(const struct history_task *task, struct span point)
{
    json_t *changes = json_array();

    if (task->failure.code != ERROR_NONE) {
        add_last_change(changes, task->request->engine->site, point);
        return changes;
    }

    for (size_t i = 0; i < task->query.entry_count; i++) {
        add_change(changes, point, &task->query.entries[i]);
    }
    return changes;
}

static json_t *decider_of(const json_t *layers)
{
    size_t position = 0;

    while (!json_get_boolean(json_array_get(layers, position), "decides")) {
        position++;
    }
    return json_incref(json_array_get(layers, position));
}

static void send_present(struct request *request, struct span point, json_t *answer)
{
    const struct point *present = &point.group->points[point.first];
    struct buffer text = {0};

    buffer_append_text(&text, address_of(point.group, point.first).text);
    if (point_label(present) != NULL) {
        buffer_print(&text, " (%s)", point_label(present));
    }
    buffer_append_text(&text, ": ");
    listing_print_value(&text, point.group, point.first);
    buffer_print(&text, ", %s", point_state_name(point_state(present)));

    request_row(request, answer, (const char *const[]){"Now", buffer_text(&text)}, 2);
    buffer_free(&text);
}

static void explain(const struct history_task *task, struct span point)
{
    struct request *request = task->request;
    const struct engine *engine = request->engine;
    json_t *answer = json_of_point(engine->site, point.group, point.first, clock_wall_ms());
    json_t *layers = why_layers(engine, point);
    json_t *changes = changes_of(task, point);
    struct section past = {request, "Changes"};

    json_put(answer, "layers", layers);
    json_put(answer, "decided_by", decider_of(layers));
    json_put(answer, "next", why_next(engine, point));
    json_put(answer, "named_by", why_named_by(engine, point));
    json_put(answer, "changes", changes);
    json_put(answer, "notes", why_notes(engine, point));

    send_present(request, point, json_incref(answer));
    send_items(request, "Note", json_object_get(answer, "notes"));
    send_layers(request, layers);
    send_items(request, "Next", json_object_get(answer, "next"));
    for (size_t i = 0; i < json_array_size(changes); i++) {
        send_change(&past, json_array_get(changes, i));
    }
    if (task->failure.code != ERROR_NONE) {
        send_text(&past, task->failure.message);
    }
    send_items(request, "Named by", json_object_get(answer, "named_by"));
    json_decref(answer);
}

/* --- The request --- */

static void cancel(void *subject)
{
    struct history_task *task = subject;

    request_refuse(task->request, ERROR_FAILED, "cancelled before the answer");
    history_task_end(task);
}

static void resume(void *subject)
{
    struct history_task *task = subject;
    struct span point;

    if (stable_span_find(task->request->engine, task->points[0], &point)) {
        explain(task, point);
    } else {
        request_refuse(task->request, ERROR_FAILED, "its device changed meanwhile; ask again");
    }
    history_task_end(task);
}

void verb_why(struct request *request, const struct command *command)
{
    struct engine *engine = request->engine;
    const struct span point = command->points.spans[0];

    if (history_refuses(request) || !request_admit_task(request, resume)) {
        return;
    }

    struct history_task *task = memory_allocate(1, sizeof *task);

    *task = (struct history_task){.request = request,
                                  .query = {.question = HISTORY_LATEST,
                                            .since_ms = history_oldest_ms(engine),
                                            .until_ms = clock_wall_ms() + HISTORY_TIE_MS,
                                            .count = LAST_CHANGES}};
    history_task_add_point(task, point);
    request_start_task(request, (struct request_task){cancel, resume, task});

    if (history_covers(engine, point.group, point.first)) {
        history_task_ask(task);
    } else {
        history_task_blame_uncovered(engine, &task->failure);
        resume(task);
    }
}
