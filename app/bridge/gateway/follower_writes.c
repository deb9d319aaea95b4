#include "gateway/follower_writes.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "gateway/commands.h"
#include "gateway/follower_feed.h"
#include "gateway/sent_lines.h"
#include "model/address.h"
#include "model/json.h"

struct write {
    struct gateway *gateway;
    struct topic_parts asked;
    int64_t id;

    int64_t layout; /* `extent` is stale once the post has another */
    struct span extent;
};

static void reply(const struct write *write, enum outcome outcome, const char *message)
{
    feed_reply(write->gateway, &write->asked, write->id,
               json_pack("{s:s, s:o*}", "outcome", choices_at(OUTCOME_NAMES, outcome).text,
                         "message", json_text(message)));
}

static void tell_truth(const struct write *write)
{
    struct post *post = post_find(write->gateway, write->asked.device);

    if (post != NULL && !post->is_outdated && post->layout == write->layout) {
        struct track *track = &post->tracks[write->extent.group->shape.id];

        post_flush_track(post, track);
        feed_tell_values(post, track, write->extent);
    }
}

/* A master or a park can keep a point from the value that was asked for, so the follower is told
 * how the points stand. Its host shows what was only sent as assumed, and is put right afterwards.
 */
static void on_ended(void *subject, const struct verdict *verdict)
{
    struct write *write = subject;

    if (verdict != NULL) {
        tell_truth(write);
        reply(write, verdict->outcome, verdict->message);
    }
    if (verdict != NULL && verdict->outcome == OUTCOME_SENT) {
        tell_truth(write);
    }
    free(write);
}

/* Each change is [first, count, value], and lies beyond the one before. */
static bool read_change(const struct track *track, const json_t *change, uint32_t lowest,
                        struct assignment *read, struct error *error)
{
    json_int_t first = 0;
    json_int_t count = 0;

    if (json_unpack((json_t *)change, "[IIF!]", &first, &count, &read->value) != 0 ||
        first < lowest || count < 1 || count > track->group->count - first ||
        !value_is_writable(&track->group->shape, read->value)) {
        return error_set(error, ERROR_WRONG, "a change is malformed or out of range");
    }

    read->span = (struct span){track->group, (uint32_t)first, (uint32_t)count};
    for (uint32_t index = read->span.first; index < first + count; index++) {
        if (!track_publishes(track, index)) {
            return error_set(error, ERROR_WRONG, "%s is not published",
                             address_of(track->group, index).text);
        }
    }
    return true;
}

static bool read_changes(const struct track *track, const json_t *changes, struct assignments *all,
                         struct span *extent, struct error *error)
{
    for (size_t i = 0; i < json_array_size(changes); i++) {
        struct assignment read;

        if (!read_change(track, json_array_get(changes, i), extent->first + extent->count, &read,
                         error)) {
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

static const struct track *find_track(struct write *write, const json_t *request,
                                      struct error *error)
{
    const struct post *post = post_find(write->gateway, write->asked.device);
    const uint32_t id = json_get_u32(request, "group");

    if (post == NULL || post->layout != write->layout || id >= BOP_MAX_GROUPS ||
        post->tracks[id].group == NULL) {
        error_write(error, ERROR_FAILED, "the device's points have changed; try again");
        return NULL;
    }

    /* The follower has given it up, so it must not take effect when a stalled network recovers. */
    if (json_get_integer(request, "until") < (int64_t)gateway_now_ms(write->gateway)) {
        error_write(error, ERROR_FAILED, "it was too long on its way, and was not carried out");
        return NULL;
    }
    return &post->tracks[id];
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

static bool start(struct write *write, const json_t *request, struct error *error)
{
    const struct track *track = find_track(write, request, error);
    struct assignments all = {0};
    struct strings lines = {0};
    const bool is_running =
        track != NULL &&
        read_changes(track, json_object_get(request, "changes"), &all, &write->extent, error) &&
        add_lines(&lines, &all, request, error) &&
        orders_run(write->gateway, &lines, on_ended, write, error);

    assignments_free(&all);
    strings_free(&lines);
    return is_running;
}

bool writes_take(struct gateway *gateway, const struct topic_parts *asked, const json_t *request,
                 struct error *error)
{
    struct write *write = memory_allocate(1, sizeof *write);

    write->gateway = gateway;
    write->asked = *asked;
    write->id = json_get_integer(request, "id");
    write->layout = json_get_integer(request, "layout");

    if (commands_are_allowed(gateway, error) && start(write, request, error)) {
        return true;
    }

    reply(write, OUTCOME_REFUSED, error->message);
    free(write);
    return false;
}
