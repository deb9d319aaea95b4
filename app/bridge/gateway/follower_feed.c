#include "gateway/follower_feed.h"

#include "base/memory.h"
#include "gateway/follower_pages.h"
#include "model/json.h"

enum {
    FEED_VERSION = 1,
    FOLLOWED_MS = 30000, /* after a follower's last request; it makes one every few seconds */
};

json_t *feed_shapes(const struct post *post)
{
    json_t *shapes = json_array();

    for (size_t id = 0; id < BOP_MAX_GROUPS; id++) {
        if (post->tracks[id].group != NULL) {
            json_array_append_new(shapes, pages_shape(&post->tracks[id]));
        }
    }
    return shapes;
}

/* When nobody listens the number still moves on, for a follower that was only slow. */
static bool begin_telling(struct post *post)
{
    if (gateway_now_ms(post->gateway) < post->followed_until_ms) {
        return true;
    }

    post->sequence++;
    return false;
}

static json_t *stamp(const struct post *post, json_t *message)
{
    json_put(message, "layout", json_integer(post->layout));
    json_put(message, "sequence", json_integer(post->sequence));
    return message;
}

static void tell(struct post *post, json_t *message)
{
    const struct topic topic =
        topics_below(post->gateway->options.site, "%s/remote/feed", post->name);

    post->sequence++;
    outbox_send(&post->gateway->outbox, topic.text, stamp(post, message));
}

static json_t *absence_of(const struct gateway *gateway, const char *name)
{
    char *detail = text_format("%s publishes no device \"%s\"; check the link, and its filters",
                               gateway->options.site, name);
    json_t *head = json_pack("{s:i, s:s, s:o}", "version", FEED_VERSION, "state", "absent",
                             "detail", json_text(detail));

    free(detail);
    return head;
}

static json_t *head_of(const struct post *post)
{
    const struct device *device = post->device;
    const char *vendor = device->plugin != NULL ? device->plugin->declared.vendor : NULL;

    if (post_is_hidden(post)) {
        return absence_of(post->gateway, post->name);
    }

    json_t *groups = json_array();

    for (size_t i = 0; i < json_array_size(post->shapes); i++) {
        json_array_append(groups, json_object_get(json_array_get(post->shapes, i), "id"));
    }
    return json_pack("{s:i, s:s, s:o*, s:o*, s:o*, s:o}", "version", FEED_VERSION, "state",
                     device_state_name(device->state), "vendor", json_text(vendor), "model",
                     json_text(device->model), "detail", json_text(device->detail), "groups",
                     groups);
}

void feed_tell_head(struct post *post)
{
    if (begin_telling(post)) {
        tell(post, head_of(post));
    }
}

void feed_tell_absence(struct post *post)
{
    if (begin_telling(post)) {
        tell(post, absence_of(post->gateway, post->name));
    }
}

static void tell_pages(struct post *post, const struct track *track, struct span span,
                       enum page_content content)
{
    while (span.count > 0 && begin_telling(post)) {
        tell(post, pages_take(track, &span, content));
    }
}

void feed_tell_changes(struct post *post, const struct track *track, struct span span)
{
    tell_pages(post, track, span, PAGE_CHANGES);
}

void feed_tell_values(struct post *post, const struct track *track, struct span span)
{
    tell_pages(post, track, span, PAGE_VALUES);
}

void feed_tell_details(struct post *post, const struct track *track, struct span span)
{
    tell_pages(post, track, span, PAGE_ALL);
}

void feed_tell_event(struct post *post, struct span point, const char *event)
{
    if (begin_telling(post)) {
        tell(post, json_pack("{s:I, s:I, s:s}", "group", (json_int_t)point.group->shape.id, "index",
                             (json_int_t)point.first, "event", event));
    }
}

/* A question about points that have gone gets the head, whose layout says so. */
static json_t *answer(struct post *post, const json_t *request)
{
    const uint32_t id = json_get_u32(request, "group");
    const uint32_t first = json_get_u32(request, "first");
    const struct track *track = id < BOP_MAX_GROUPS ? &post->tracks[id] : NULL;

    if (json_object_get(request, "group") == NULL || track == NULL || track->group == NULL ||
        first >= track->group->count) {
        return head_of(post);
    }
    if (json_object_get(request, "first") == NULL) {
        return json_pack("{s:o}", "shape", pages_shape(track));
    }

    struct span rest = {track->group, first, track->group->count - first};

    return pages_take(track, &rest, PAGE_ALL);
}

void feed_answer_read(struct gateway *gateway, const struct topic_parts *asked,
                      const json_t *request)
{
    struct post *post = post_find(gateway, asked->device);

    feed_reply(gateway, asked, json_get_integer(request, "id"),
               post != NULL ? answer(post, request) : absence_of(gateway, asked->device));
}

void feed_reply(struct gateway *gateway, const struct topic_parts *asked, int64_t id, json_t *reply)
{
    const struct topic topic =
        topics_below(gateway->options.site, "%s/remote/reply/%s", asked->device, asked->follower);
    const uint64_t now_ms = gateway_now_ms(gateway);
    struct post *post = post_find(gateway, asked->device);

    /* Writes count too, since a follower that keeps writing has no turn in which to ask. */
    if (post != NULL) {
        post->followed_until_ms = now_ms + FOLLOWED_MS;
        stamp(post, reply);
    }

    json_put(reply, "clock", json_integer((json_int_t)now_ms));
    json_put(reply, "id", json_integer(id));
    outbox_send(&gateway->outbox, topic.text, reply);
}
