#include "engine/devices/causes.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/devices/records.h"
#include "language/masked_line.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

#include <string.h>

enum {
    MAX_LINE_COLUMNS = 160, /* of a command in a step */
    MAX_STEPS = 12,         /* rules can set one another off for ever */
    TIMER_SLACK_MS = 2000,  /* by which a device's timer may differ from its countdown */
};

/* Shared by all the points of one request. */
struct cause {
    size_t holders;
    int64_t time_ms;
    char *chain;

    /* If it has started a timer in the device: the chain for the off, and when that is due. */
    char *timer_chain;
    int64_t timer_ends_ms;
};

static void release(struct cause *cause)
{
    if (cause != NULL && --cause->holders == 0) {
        free(cause->timer_chain);
        free(cause->chain);
        free(cause);
    }
}

static void append_steps(struct buffer *chain, const char *steps, size_t most)
{
    for (size_t count = 0; steps != NULL && *steps != '\0' && count < most; count++) {
        const size_t length = strcspn(steps, "\n");

        buffer_append_byte(chain, '\n');
        buffer_append(chain, steps, length);
        steps += steps[length] == '\n' ? length + 1 : length;
    }
}

char *causes_of_request(const struct request *request)
{
    char *line = masked_line(request->engine->site, request->line);
    const size_t length = text_fit(line, MAX_LINE_COLUMNS);
    struct buffer chain = {0};

    if (request->user != NULL) {
        buffer_print(&chain, "%s (%s): ", request->user, request->source);
    } else {
        buffer_print(&chain, "%s: ", request->source);
    }
    buffer_append(&chain, line, length);
    buffer_append_text(&chain, line[length] != '\0' ? "..." : "");
    text_clean(chain.data);
    free(line);

    append_steps(&chain, request->cause, MAX_STEPS - 1);
    return buffer_release(&chain);
}

char *causes_enter(struct engine *engine, char *chain)
{
    char *outer = engine->cause;

    engine->cause = chain;
    return outer;
}

void causes_leave(struct engine *engine, char *outer)
{
    free(engine->cause);
    engine->cause = outer;
}

void causes_note(const struct request *request, const struct selection *points)
{
    struct cause *cause = memory_allocate(1, sizeof *cause);

    *cause = (struct cause){
        .holders = 1, .time_ms = clock_wall_ms(), .chain = causes_of_request(request)};
    for (size_t i = 0; i < points->span_count; i++) {
        const struct span span = points->spans[i];
        struct group_record *record = group_record_of(span.group);

        if (record->causes == NULL) {
            record->causes = memory_allocate(span.group->count, sizeof(struct cause *));
        }

        cause->holders += span.count;
        for (uint32_t index = span.first; index < span_end(span); index++) {
            release(record->causes[index]);
            record->causes[index] = cause;
        }
    }
    release(cause);
}

/* Whatever gives a point an author also notes a cause, so only the device can have come since. */
static struct cause *latest_of(const struct group *group, uint32_t index)
{
    struct cause *const *causes = group_record_of(group)->causes;

    return causes != NULL ? causes[index] : NULL;
}

void causes_pass_on(struct span from, struct span to)
{
    struct cause *const *causes = group_record_of(from.group)->causes;
    struct cause *cause = causes != NULL ? causes[from.first] : NULL;
    struct group_record *record = group_record_of(to.group);

    if (record->causes == NULL) {
        record->causes = memory_allocate(to.group->count, sizeof(struct cause *));
    }
    if (cause != NULL) {
        cause->holders++;
    }
    release(record->causes[to.first]);
    record->causes[to.first] = cause;
    to.group->points[to.first].author = from.group->points[from.first].author;
}

void causes_note_timer(struct span point, int64_t ends_ms)
{
    struct cause *cause = latest_of(point.group, point.first);
    const struct point *timed = &point.group->points[point.first];

    if (cause != NULL && (timed->author != 0 || point_has(timed, POINT_COMMANDED))) {
        free(cause->timer_chain);
        cause->timer_chain = text_format("the device's timer ran out\n%s", cause->chain);
        cause->timer_ends_ms = ends_ms;
    }
}

const char *causes_of(const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const struct cause *cause = latest_of(group, index);

    if (cause == NULL || point->author != 0) {
        return cause != NULL ? cause->chain : NULL;
    }
    return point->value == 0 && llabs(cause->timer_ends_ms - point->since_ms) < TIMER_SLACK_MS
               ? cause->timer_chain
               : NULL;
}

bool causes_is_since(const struct group *group, uint32_t index, int64_t wall_ms)
{
    const struct cause *cause = latest_of(group, index);

    return cause != NULL && group->points[index].author != 0 && cause->time_ms >= wall_ms;
}

static void print_happening(struct buffer *out, struct span at, uint32_t event)
{
    const struct point *point = &at.group->points[at.first];

    if (event != 0) {
        buffer_print(out, " %s", value_event_name(event));
    } else if (point_is_live(point)) {
        buffer_print(out, " became %s", value_describe_point(at.group, at.first).text);
    } else {
        buffer_print(out, " became %s", point_state_name((enum point_state)point->known));
    }
}

char *causes_describe(const struct engine *engine, struct span point, uint32_t event)
{
    const struct point *source = &point.group->points[point.first];
    const char *steps = causes_of(point.group, point.first);
    const char *author = site_author(engine->site, source->author);
    struct buffer chain = {0};

    buffer_append_text(&chain, address_of(point.group, point.first).text);
    if (point_label(source) != NULL) {
        buffer_print(&chain, " (%s)", point_label(source));
    }
    print_happening(&chain, point, event);

    if (event == 0 && point_is_live(source) && group_has(point.group, BOP_GROUP_WRITABLE)) {
        append_steps(&chain,
                     steps != NULL    ? steps
                     : author != NULL ? author
                                      : CAUSE_AT_DEVICE,
                     MAX_STEPS);
    }
    return buffer_release(&chain);
}

json_t *causes_to_json(const char *chain)
{
    json_t *steps = json_array();

    while (chain != NULL && *chain != '\0') {
        const size_t length = strcspn(chain, "\n");
        char *step = text_copy_part(chain, length);

        json_array_append_new(steps, json_text(step));
        free(step);
        chain += chain[length] == '\n' ? length + 1 : length;
    }
    return steps;
}

char *causes_from_json(const json_t *steps)
{
    struct buffer chain = {0};

    for (size_t i = 0; i < json_array_size(steps) && i < MAX_STEPS; i++) {
        char *step = text_required_copy(json_string_value(json_array_get(steps, i)));

        buffer_separate(&chain, "\n");
        buffer_append_text(&chain, step);
        free(step);
    }
    return json_array_size(steps) > 0 ? buffer_release(&chain) : NULL;
}

void causes_forget(struct group *group)
{
    struct group_record *record = group_record_of(group);

    for (uint32_t i = 0; record->causes != NULL && i < group->count; i++) {
        release(record->causes[i]);
    }
    free(record->causes);
    record->causes = NULL;
}
