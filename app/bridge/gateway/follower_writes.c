#include "gateway/follower_writes.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "gateway/commands.h"
#include "gateway/follower_feed.h"
#include "gateway/running_lines.h"
#include "model/address.h"
#include "model/json.h"

struct write {
    struct gateway *gateway;
    struct topic_parts target;
    int64_t id;

    int64_t layout; /* `extent` dangles once the device's layout differs from this */
    struct span extent;
};

static void reply(const struct write *write, enum outcome outcome, const char *message)
{
    follower_feed_reply(write->gateway, &write->target, write->id,
                        json_pack("{s:s, s:o*}", "outcome", choices_at(OUTCOME_NAMES, outcome).text,
                                  "message", json_text(message)));
}

static void send_actual_values(const struct write *write)
{
    struct device_topics *topics = device_topics_find(write->gateway, write->target.device);

    if (topics != NULL && !topics->is_outdated && topics->layout == write->layout) {
        struct published_group *published = &topics->groups[write->extent.group->shape.id];

        device_topics_flush_group(topics, published);
        follower_feed_send_values(topics, published, write->extent);
    }
}

/* A master or a park can keep a point from the requested value, so the actual values go before the
 * reply. On "sent" the follower marks its own values as assumed, so they go after it too. */
static void on_ended(void *subject, const struct verdict *verdict)
{
    struct write *write = subject;

    if (verdict != NULL) {
        send_actual_values(write);
        reply(write, verdict->outcome, verdict->message);
    }
    if (verdict != NULL && verdict->outcome == OUTCOME_SENT) {
        send_actual_values(write);
    }
    free(write);
}

/* Each change is [first, count, value], and lies beyond the one before. */
static bool read_change(const struct published_group *published, const json_t *change,
                        uint32_t lowest, struct assignment *read, struct error *error)
{
    json_int_t first = 0;
    json_int_t count = 0;

    if (json_unpack((json_t *)change, "[IIF!]", &first, &count, &read->value) != 0 ||
        first < lowest || count < 1 || count > published->group->count - first) {
        return error_set(error, ERROR_WRONG, "a change is malformed or out of range");
    }

    read->span = (struct span){published->group, (uint32_t)first, (uint32_t)count};
    for (uint32_t index = read->span.first; index < first + count; index++) {
        const bop_group shape = group_shape_of(published->group, index);

        if (!value_is_writable(&shape, read->value)) {
            return error_set(error, ERROR_WRONG, "a change is malformed or out of range");
        }
        if (!published_group_includes(published, index)) {
            return error_set(error, ERROR_WRONG, "%s is not published",
                             address_of(published->group, index).text);
        }
    }
    return true;
}

static bool read_changes(const struct published_group *published, const json_t *changes,
                         struct assignments *all, struct span *extent, struct error *error)
{
    for (size_t i = 0; i < json_array_size(changes); i++) {
        struct assignment read;

        if (!read_change(published, json_array_get(changes, i), extent->first + extent->count,
                         &read, error)) {
            return false;
        }

        assignments_add(all, read.span, read.value);
        *extent = i == 0 ? read.span : *extent;
        extent->count = read.span.first + read.span.count - extent->first;
    }
    return all->count > 0 || error_set(error, ERROR_WRONG, "it has no changes");
}

/* One line for each value. */
static void add_sets(struct strings *lines, struct assignments *all)
{
    while (all->count > 0) {
        const double value = all->items[0].value;
        struct selection points = {0};
        size_t kept = 0;

        for (size_t i = 0; i < all->count; i++) {
            if (all->items[i].value == value) {
                selection_append(&points, all->items[i].span);
            } else {
                all->items[kept++] = all->items[i];
            }
        }

        all->count = kept;
        commands_add_set(lines, &points, value);
        selection_free(&points);
    }
}

static void add_pulse(struct strings *lines, const struct assignments *all, double seconds)
{
    struct selection points = {0};
    struct buffer line = {0};

    for (size_t i = 0; i < all->count; i++) {
        selection_append(&points, all->items[i].span);
    }

    buffer_append_text(&line, "do ");
    address_print(&line, &points);
    buffer_print(&line, " pulse %s", number_format(seconds).text);
    strings_add(lines, buffer_text(&line));

    selection_free(&points);
    buffer_free(&line);
}

static const struct published_group *find_group(struct write *write, const json_t *request,
                                                struct error *error)
{
    const struct device_topics *topics = device_topics_find(write->gateway, write->target.device);
    const uint32_t id = json_get_u32(request, "group");

    if (topics == NULL || topics->layout != write->layout || id >= topics->group_limit ||
        topics->groups[id].group == NULL) {
        error_write(error, ERROR_FAILED, "the device's points have changed; try again");
        return NULL;
    }
    return &topics->groups[id];
}

static bool add_lines(struct strings *lines, struct assignments *all, const json_t *request,
                      struct error *error)
{
    if (json_object_get(request, "pulse") == NULL) {
        add_sets(lines, all);
    } else if (all->items[0].span.group->shape.kind == BOP_KIND_SWITCH) {
        add_pulse(lines, all, json_get_number(request, "pulse"));
    }
    return lines->count > 0 || error_set(error, ERROR_WRONG, "only a switch can be pulsed");
}

/* After `until` the follower has given up, so the write must not act when a stall ends. */
static uint64_t deadline_of(const struct write *write, const json_t *request)
{
    const int64_t until_ms = json_get_integer(request, "until");
    const uint64_t latest_ms = gateway_now_ms(write->gateway) + GATEWAY_COMMAND_LIFE_MS;

    return until_ms < (int64_t)latest_ms ? (uint64_t)(until_ms > 0 ? until_ms : 0) : latest_ms;
}

static bool start(struct write *write, const json_t *request, struct error *error)
{
    const struct published_group *published = find_group(write, request, error);
    struct assignments all = {0};
    struct strings lines = {0};
    const bool is_running =
        published != NULL &&
        read_changes(published, json_object_get(request, "changes"), &all, &write->extent, error) &&
        add_lines(&lines, &all, request, error) &&
        running_lines_run(write->gateway, &lines, deadline_of(write, request), on_ended, write,
                          error);

    assignments_free(&all);
    strings_free(&lines);
    return is_running;
}

bool follower_writes_handle(struct gateway *gateway, const struct topic_parts *target,
                            const json_t *request, struct error *error)
{
    struct write *write = memory_allocate(1, sizeof *write);

    write->gateway = gateway;
    write->target = *target;
    write->id = json_get_integer(request, "id");
    write->layout = json_get_integer(request, "layout");

    if (commands_are_allowed(gateway, error) && start(write, request, error)) {
        return true;
    }

    reply(write, OUTCOME_REFUSED, error->message);
    free(write);
    return false;
}
