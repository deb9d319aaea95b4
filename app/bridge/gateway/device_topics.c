#include "gateway/device_topics.h"

#include "base/clock.h"
#include "base/memory.h"
#include "gateway/entities.h"
#include "gateway/follower_feed.h"
#include "gateway/topics.h"
#include "model/json.h"

#include <string.h>

struct device_topics *device_topics_new(struct gateway *gateway, struct device *device)
{
    struct device_topics *topics = memory_allocate(1, sizeof *topics);

    topics->gateway = gateway;
    topics->name = text_copy(device->name);
    topics->device = device;
    topics->is_outdated = true;
    topics->group_limit = text_equal_ignoring_case(device->name, SITE_VARIABLES_DEVICE)
                              ? SITE_MAX_VARIABLES
                              : BOP_MAX_GROUPS;
    topics->groups = memory_allocate(topics->group_limit, sizeof *topics->groups);
    topics->rebuild_ms = GATEWAY_NEVER;
    topics->flush_ms = GATEWAY_NEVER;
    topics->retained = json_object();
    topics->shapes = json_array();

    /* Starting from the time of day, it cannot repeat a number of an earlier bridge. */
    topics->layout = clock_wall_ms();

    discovery_open(&topics->discovery, gateway, device->name);
    device->owner_data = topics;
    return topics;
}

void device_topics_free(struct device_topics *topics)
{
    for (size_t id = 0; id < topics->group_limit; id++) {
        published_group_close(&topics->groups[id]);
    }

    discovery_close(&topics->discovery);
    json_decref(topics->retained);
    json_decref(topics->shapes);
    free(topics->groups);
    free(topics->name);
    free(topics);
}

struct device_topics *device_topics_find(const struct gateway *gateway, const char *name)
{
    const struct device *device = site_find_device(gateway->site, name);

    return device != NULL && text_equal(device->name, name) ? device->owner_data : NULL;
}

bool device_topics_are_hidden(const struct device_topics *topics)
{
    return topics->device->group_count > 0 && json_array_size(topics->shapes) == 0;
}

/* Publishes the payload if it differs from `before`, which may be `topics->retained` itself. */
static void retain(struct device_topics *topics, const json_t *before, const char *topic,
                   const char *payload)
{
    if (!text_equal(json_get_text(before, topic), payload)) {
        outbox_retain(&topics->gateway->outbox, topic, payload);
    }
    json_put(topics->retained, topic, json_string_nocheck(payload));
}

/* Home Assistant turns a light on by sending the last brightness that it saw, which after a fade
 * out would be the last step. So at 0 this topic goes back to the level before the fade. */
static void retain_brightness(struct device_topics *topics, const json_t *before,
                              const struct published_group *published, uint32_t index)
{
    const struct published_point *point = &published->points[index];
    const double level = point->value > 0 ? point->value
                                          : resting_level_get(&published->resting[index],
                                                              gateway_now_ms(topics->gateway));

    retain(topics, before,
           topics_point(topics->gateway->options.site, published->group, index, "/brightness").text,
           topics_payload(&published->group->shape, point->known, level).text);
}

/* Other points than those with an entity for it have the topic only while they are overridden. */
static void retain_override(struct device_topics *topics, const json_t *before,
                            const struct published_group *published, uint32_t index)
{
    const struct published_point *point = &published->points[index];
    json_t *override = json_of_override(point_read_details(&published->group->points[index]));
    struct buffer text = {0};

    if (override == NULL && !point->has_override_entity) {
        return;
    }

    json_t *payload = json_pack("{s:b}", "overridden", override != NULL);

    if (override != NULL) {
        json_put(
            payload, "value",
            json_text(topics_payload(&published->group->shape, point->known, point->value).text));
        json_object_update(payload, override);
    }
    json_print(&text, payload);
    retain(topics, before,
           topics_point(topics->gateway->options.site, published->group, index, "/override").text,
           buffer_text(&text));

    buffer_free(&text);
    json_decref(payload);
    json_decref(override);
}

static void follow_override(struct device_topics *topics, const struct published_group *published,
                            uint32_t index)
{
    const struct topic topic =
        topics_point(topics->gateway->options.site, published->group, index, "/override");

    if (published->points[index].has_override_entity ||
        point_read_details(&published->group->points[index])->override_by != NULL) {
        retain_override(topics, topics->retained, published, index);
    } else if (json_object_del(topics->retained, topic.text) == 0) {
        outbox_retain(&topics->gateway->outbox, topic.text, "");
    }
}

static void retain_value(struct device_topics *topics, const json_t *before,
                         const struct published_group *published, uint32_t index)
{
    const struct published_point *point = &published->points[index];

    /* A button has only events: a retained press would fire again at every restart. */
    if (published_group_includes(published, index) &&
        published->group->shape.kind != BOP_KIND_BUTTON) {
        const bool is_live_text =
            published->group->shape.kind == BOP_KIND_TEXT &&
            (point->known == POINT_CONFIRMED || point->known == POINT_ASSUMED);

        retain(topics, before,
               topics_point(topics->gateway->options.site, published->group, index, "").text,
               is_live_text
                   ? value_format_point(published->group, index).text
                   : topics_payload(&published->group->shape, point->known, point->value).text);
        retain_override(topics, before, published, index);
    }
    if (point->is_light) {
        retain_brightness(topics, before, published, index);
    }
}

static void retain_availability(struct device_topics *topics, const json_t *before)
{
    /* Until a device has declared its points, we cannot know whether `include` selects any. */
    if (json_array_size(topics->shapes) > 0 ||
        (!device_topics_are_hidden(topics) && topics->gateway->options.include == NULL)) {
        retain(topics, before,
               topics_availability(topics->gateway->options.site, topics->name).text,
               topics->device->state == DEVICE_ONLINE ? TOPICS_ONLINE : TOPICS_OFFLINE);
    }
}

static void clear_others(struct device_topics *topics, json_t *before)
{
    const char *topic = NULL;
    json_t *payload = NULL;

    json_object_foreach (before, topic, payload) {
        if (json_object_get(topics->retained, topic) == NULL) {
            outbox_retain(&topics->gateway->outbox, topic, "");
        }
    }
    json_decref(before);
}

static void retain_all(struct device_topics *topics)
{
    json_t *before = topics->retained;

    topics->retained = json_object();
    for (const struct published_group *published = topics->groups;
         published < topics->groups + topics->group_limit; published++) {
        for (uint32_t index = 0; published->group != NULL && index < published->group->count;
             index++) {
            retain_value(topics, before, published, index);
        }
    }

    retain_availability(topics, before);
    clear_others(topics, before);
}

/* NULL when no point of the group is published. */
static uint8_t *marks_of(const struct filter *filter, const struct group *group,
                         const uint8_t *before)
{
    uint8_t *marks = group != NULL ? filter_marks(filter, group, before) : NULL;

    for (uint32_t index = 0; marks != NULL && index < group->count; index++) {
        if ((marks[index] & FILTER_PUBLISHED) != 0) {
            return marks;
        }
    }

    free(marks);
    return NULL;
}

/* True when the published points have changed, and the group has been opened again. */
static bool rebuild_group(struct device_topics *topics, uint32_t id, const struct filter *filter)
{
    struct published_group *published = &topics->groups[id];
    struct group *group = device_group_by_id(topics->device, id);
    uint8_t *marks = marks_of(filter, group, topics->is_outdated ? NULL : published->marks);

    if (marks == NULL && published->group == NULL) {
        return false;
    }
    if (marks != NULL && published->group != NULL && !topics->is_outdated &&
        memcmp(marks, published->marks, group->count) == 0) {
        free(marks);
        return false;
    }

    published_group_close(published);
    if (marks != NULL) {
        published_group_open(published, group, marks);
    }
    return true;
}

void device_topics_rebuild(struct device_topics *topics, const struct filter *filter)
{
    bool has_changed = topics->is_outdated;
    bool has_other_entities = false;

    for (uint32_t id = 0; id < topics->group_limit; id++) {
        has_changed |= rebuild_group(topics, id, filter);
        has_other_entities |= entities_choose(topics, &topics->groups[id]);
    }

    json_t *shapes = follower_feed_shapes(topics);

    has_changed |= !json_equal(shapes, topics->shapes);
    json_decref(topics->shapes);
    topics->shapes = shapes;
    topics->is_outdated = false;
    topics->rebuild_ms = GATEWAY_NEVER;

    if (has_changed || has_other_entities) {
        retain_all(topics);
    }
    if (has_changed) {
        topics->layout++;
        follower_feed_send_head(topics);
    }
    entities_announce(topics);
}

void device_topics_rebuild_soon(struct device_topics *topics)
{
    if (topics->rebuild_ms == GATEWAY_NEVER) {
        topics->rebuild_ms = gateway_now_ms(topics->gateway) + GATEWAY_DEBOUNCE_MS;
    }
}

/* NULL when the group is not published, or the topics are outdated. */
static struct published_group *find_published(struct device_topics *topics,
                                              const struct group *group)
{
    struct published_group *published = &topics->groups[group->shape.id];

    return !topics->is_outdated && published->group != NULL ? published : NULL;
}

void device_topics_on_values(struct device_topics *topics, struct span span)
{
    struct published_group *published = find_published(topics, span.group);

    if (published != NULL) {
        published_group_note_levels(published, span, gateway_now_ms(topics->gateway));
        published_group_mark_dirty(published, span.first, span.count);
        topics->flush_ms = 0;
    }
}

void device_topics_on_details(struct device_topics *topics, struct span span)
{
    const struct published_group *published = find_published(topics, span.group);

    if (published != NULL) {
        follower_feed_send_details(topics, published, span);
    }
    for (uint32_t index = span.first; published != NULL && index < span_end(span); index++) {
        if (published_group_includes(published, index)) {
            follow_override(topics, published, index);
        }
    }
    device_topics_rebuild_soon(topics);
}

void device_topics_on_health(struct device_topics *topics)
{
    if (topics->is_outdated) {
        return;
    }

    for (struct published_group *published = topics->groups;
         published < topics->groups + topics->group_limit; published++) {
        if (published->group != NULL) {
            published_group_mark_dirty(published, 0, published->group->count);
            device_topics_flush_group(topics, published);
        }
    }

    retain_availability(topics, topics->retained);
    follower_feed_send_head(topics);
    device_topics_rebuild_soon(topics);
}

/* State messages come up to a frame after an event and may skip a short press, so the event's
 * own value is applied at once. */
static void apply_event_value(struct span point, const json_t *value)
{
    struct point *copy = &point.group->points[point.first];

    if (json_is_boolean(value) || json_is_number(value)) {
        copy->value = json_is_boolean(value) ? json_is_true(value) : json_number_value(value);
        copy->known = copy->known == POINT_UNKNOWN ? POINT_CONFIRMED : copy->known;
    }
}

void device_topics_on_event(struct device_topics *topics, struct span point, const json_t *message)
{
    struct published_group *published = find_published(topics, point.group);
    json_t *value = json_object_get(message, "value");
    const char *event = json_get_text(message, "event");

    if (published == NULL || !published_group_includes(published, point.first) || event == NULL) {
        return;
    }

    apply_event_value(point, value);
    published_group_mark_dirty(published, point.first, 1);
    device_topics_flush_group(topics, published);
    follower_feed_send_event(topics, point,
                             json_get_boolean(message, "presumed") ? "presumed-released" : event);

    outbox_drain(&topics->gateway->outbox);
    outbox_send(
        &topics->gateway->outbox,
        topics_point(topics->gateway->options.site, point.group, point.first, "/event").text,
        json_pack("{s:s, s:O*}", "event_type", event, "value", value));
}

void device_topics_flush_group(struct device_topics *topics, struct published_group *published)
{
    const struct span span = published_group_update(published);
    bool has_changed = false;

    for (uint32_t index = span.first; index < span.first + span.count; index++) {
        if (published->points[index].is_changed) {
            retain_value(topics, topics->retained, published, index);
            has_changed = true;
        }
    }
    if (!has_changed) {
        return;
    }

    follower_feed_send_changes(topics, published, span);
    if (published_group_is_continuous(published)) {
        published->next_publish_ms =
            gateway_now_ms(topics->gateway) + (uint64_t)(1000 / topics->gateway->options.rate);
    }
}

void device_topics_flush(struct device_topics *topics)
{
    const uint64_t now_ms = gateway_now_ms(topics->gateway);

    topics->flush_ms = GATEWAY_NEVER;
    for (struct published_group *published = topics->groups;
         published < topics->groups + topics->group_limit; published++) {
        if (published->dirty.count == 0) {
            continue;
        }

        if (published->next_publish_ms <= now_ms) {
            device_topics_flush_group(topics, published);
        } else if (published->next_publish_ms < topics->flush_ms) {
            topics->flush_ms = published->next_publish_ms;
        }
    }
}

void device_topics_republish(struct device_topics *topics)
{
    const char *topic = NULL;
    json_t *payload = NULL;

    json_object_foreach (topics->retained, topic, payload) {
        outbox_retain(&topics->gateway->outbox, topic, json_string_value(payload));
    }
}

void device_topics_mark_stale(struct device_topics *topics)
{
    const struct topic availability =
        topics_availability(topics->gateway->options.site, topics->name);
    const char *topic = NULL;
    json_t *payload = NULL;

    json_object_foreach (topics->retained, topic, payload) {
        if (text_equal(topic, availability.text)) {
            outbox_retain(&topics->gateway->outbox, topic, TOPICS_OFFLINE);
        } else if (!text_equal(json_string_value(payload), point_state_name(POINT_UNKNOWN))) {
            outbox_retain(&topics->gateway->outbox, topic, point_state_name(POINT_STALE));
        }
    }
}

void device_topics_clear(struct device_topics *topics)
{
    json_t *before = topics->retained;

    follower_feed_send_absent(topics);
    discovery_announce(&topics->discovery, NULL);
    topics->retained = json_object();
    clear_others(topics, before);
}
