#include "gateway/follower_feed.h"

#include "base/memory.h"
#include "gateway/follower_pages.h"
#include "model/json.h"

enum {
    FEED_VERSION = 1,
    FOLLOWED_MS = 30000, /* after a follower's last request; it makes one every few seconds */
};

json_t *follower_feed_shapes(const struct device_topics *topics)
{
    json_t *shapes = json_array();

    for (size_t id = 0; id < topics->group_limit; id++) {
        if (topics->groups[id].group != NULL) {
            json_array_append_new(shapes, follower_pages_shape(&topics->groups[id]));
        }
    }
    return shapes;
}

/* False when no follower is active. The sequence still advances, so a late one sees the gap. */
static bool begin_message(struct device_topics *topics)
{
    if (gateway_now_ms(topics->gateway) < topics->followed_until_ms) {
        return true;
    }

    topics->sequence++;
    return false;
}

static json_t *add_position(const struct device_topics *topics, json_t *message)
{
    json_put(message, "layout", json_integer(topics->layout));
    json_put(message, "sequence", json_integer(topics->sequence));
    return message;
}

static void send_message(struct device_topics *topics, json_t *message)
{
    const struct topic topic =
        topics_below(topics->gateway->options.site, "%s/remote/feed", topics->name);

    topics->sequence++;
    outbox_send(&topics->gateway->outbox, topic.text, add_position(topics, message));
}

static json_t *absent_head(const struct gateway *gateway, const char *name)
{
    char *detail = text_format("%s publishes no device \"%s\"; check the link, and its filters",
                               gateway->options.site, name);
    json_t *head = json_pack("{s:i, s:s, s:o}", "version", FEED_VERSION, "state", "absent",
                             "detail", json_text(detail));

    free(detail);
    return head;
}

static json_t *head_of(const struct device_topics *topics)
{
    const struct device *device = topics->device;
    const char *vendor = device->plugin != NULL ? device->plugin->declared.vendor : NULL;

    if (device_topics_are_hidden(topics)) {
        return absent_head(topics->gateway, topics->name);
    }

    json_t *groups = json_array();

    for (size_t i = 0; i < json_array_size(topics->shapes); i++) {
        json_array_append(groups, json_object_get(json_array_get(topics->shapes, i), "id"));
    }
    return json_pack("{s:i, s:s, s:o*, s:o*, s:o*, s:o}", "version", FEED_VERSION, "state",
                     device_state_name(device->state), "vendor", json_text(vendor), "model",
                     json_text(device->model), "detail", json_text(device->detail), "groups",
                     groups);
}

void follower_feed_send_head(struct device_topics *topics)
{
    if (begin_message(topics)) {
        send_message(topics, head_of(topics));
    }
}

void follower_feed_send_absent(struct device_topics *topics)
{
    if (begin_message(topics)) {
        send_message(topics, absent_head(topics->gateway, topics->name));
    }
}

static void send_pages(struct device_topics *topics, const struct published_group *published,
                       struct span span, enum page_content content)
{
    while (span.count > 0 && begin_message(topics)) {
        send_message(topics, follower_pages_take(published, &span, content));
    }
}

void follower_feed_send_changes(struct device_topics *topics,
                                const struct published_group *published, struct span span)
{
    send_pages(topics, published, span, PAGE_CHANGES);
}

void follower_feed_send_values(struct device_topics *topics,
                               const struct published_group *published, struct span span)
{
    send_pages(topics, published, span, PAGE_VALUES);
}

void follower_feed_send_details(struct device_topics *topics,
                                const struct published_group *published, struct span span)
{
    send_pages(topics, published, span, PAGE_ALL);
}

void follower_feed_send_event(struct device_topics *topics, struct span point, const char *event)
{
    if (begin_message(topics)) {
        send_message(topics,
                     json_pack("{s:I, s:I, s:s, s:I}", "group", (json_int_t)point.group->shape.id,
                               "index", (json_int_t)point.first, "event", event, "clock",
                               (json_int_t)gateway_now_ms(topics->gateway)));
    }
}

/* A request for points that no longer exist gets the head, whose new layout makes the follower
 * start again. */
static json_t *answer(struct device_topics *topics, const json_t *request)
{
    const uint32_t id = json_get_u32(request, "group");
    const uint32_t first = json_get_u32(request, "first");
    const struct published_group *published = id < topics->group_limit ? &topics->groups[id] : NULL;

    if (json_object_get(request, "group") == NULL || published == NULL ||
        published->group == NULL || first >= published->group->count) {
        return head_of(topics);
    }
    if (json_object_get(request, "first") == NULL) {
        return json_pack("{s:o}", "shape", follower_pages_shape(published));
    }

    struct span rest = {published->group, first, published->group->count - first};

    return follower_pages_take(published, &rest, PAGE_ALL);
}

void follower_feed_answer_read(struct gateway *gateway, const struct topic_parts *target,
                               const json_t *request)
{
    struct device_topics *topics = device_topics_find(gateway, target->device);

    follower_feed_reply(gateway, target, json_get_integer(request, "id"),
                        topics != NULL ? answer(topics, request)
                                       : absent_head(gateway, target->device));
}

void follower_feed_reply(struct gateway *gateway, const struct topic_parts *target, int64_t id,
                         json_t *reply)
{
    const struct topic topic =
        topics_below(gateway->options.site, "%s/remote/reply/%s", target->device, target->follower);
    const uint64_t now_ms = gateway_now_ms(gateway);
    struct device_topics *topics = device_topics_find(gateway, target->device);

    /* A write also keeps the feed going: a follower that keeps writing sends no reads. */
    if (topics != NULL) {
        topics->followed_until_ms = now_ms + FOLLOWED_MS;
        add_position(topics, reply);
    }

    json_put(reply, "clock", json_integer((json_int_t)now_ms));
    json_put(reply, "id", json_integer(id));
    outbox_send(&gateway->outbox, topic.text, reply);
}
