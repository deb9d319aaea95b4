#include "gateway/device_topics.h"

#include "base/clock.h"
#include "base/memory.h"
#include "gateway/entities.h"
#include "gateway/follower_feed.h"
#include "gateway/topics.h"
#include "model/json.h"

#include <string.h>

struct post *post_new(struct gateway *gateway, struct device *device)
{
    struct post *post = memory_allocate(1, sizeof *post);

    post->gateway = gateway;
    post->name = text_copy(device->name);
    post->device = device;
    post->is_outdated = true;
    post->review_ms = GATEWAY_NEVER;
    post->flush_ms = GATEWAY_NEVER;
    post->held = json_object();
    post->shapes = json_array();

    /* So that no number of an earlier bridge comes round again. */
    post->layout = clock_wall_ms();

    discovery_open(&post->listing, gateway, device->name);
    device->owner_data = post;
    return post;
}

void post_free(struct post *post)
{
    for (size_t id = 0; id < BOP_MAX_GROUPS; id++) {
        track_close(&post->tracks[id]);
    }

    discovery_close(&post->listing);
    json_decref(post->held);
    json_decref(post->shapes);
    free(post->name);
    free(post);
}

struct post *post_find(const struct gateway *gateway, const char *name)
{
    const struct device *device = site_find_device(gateway->site, name);

    return device != NULL && text_equal(device->name, name) ? device->owner_data : NULL;
}

bool post_is_hidden(const struct post *post)
{
    return post->device->group_count > 0 && json_array_size(post->shapes) == 0;
}

/* `before` is what the broker holds, which may be the post's own object. */
static void hold(struct post *post, const json_t *before, const char *topic, const char *payload)
{
    if (!text_equal(json_get_text(before, topic), payload)) {
        outbox_retain(&post->gateway->outbox, topic, payload);
    }
    json_put(post->held, topic, json_string_nocheck(payload));
}

static void hold_value(struct post *post, const json_t *before, const struct track *track,
                       uint32_t index)
{
    const struct shown *shown = &track->points[index];

    /* A button is its events: a press that was retained would fire again on every restart. */
    if (track_publishes(track, index) && track->group->shape.kind != BOP_KIND_BUTTON) {
        hold(post, before, topics_point(post->gateway->options.site, track->group, index, "").text,
             topics_payload(&track->group->shape, shown->known, shown->value).text);
    }
}

static void hold_availability(struct post *post, const json_t *before)
{
    /* Until a device says what it has, there is no telling whether `include` means it. */
    if (json_array_size(post->shapes) > 0 ||
        (!post_is_hidden(post) && post->gateway->options.include == NULL)) {
        hold(post, before, topics_availability(post->gateway->options.site, post->name).text,
             post->device->state == DEVICE_ONLINE ? TOPICS_ONLINE : TOPICS_OFFLINE);
    }
}

static void clear_others(struct post *post, json_t *before)
{
    const char *topic = NULL;
    json_t *payload = NULL;

    json_object_foreach (before, topic, payload) {
        if (json_object_get(post->held, topic) == NULL) {
            outbox_retain(&post->gateway->outbox, topic, "");
        }
    }
    json_decref(before);
}

static void hold_all(struct post *post)
{
    json_t *before = post->held;

    post->held = json_object();
    for (const struct track *track = post->tracks; track < post->tracks + BOP_MAX_GROUPS; track++) {
        for (uint32_t index = 0; track->group != NULL && index < track->group->count; index++) {
            hold_value(post, before, track, index);
        }
    }

    hold_availability(post, before);
    clear_others(post, before);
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

/* True when the track has had to start afresh. */
static bool review_track(struct post *post, uint32_t id, const struct filter *filter)
{
    struct track *track = &post->tracks[id];
    struct group *group = device_group_by_id(post->device, id);
    uint8_t *marks = marks_of(filter, group, post->is_outdated ? NULL : track->marks);

    if (marks == NULL && track->group == NULL) {
        return false;
    }
    if (marks != NULL && track->group != NULL && !post->is_outdated &&
        memcmp(marks, track->marks, group->count) == 0) {
        free(marks);
        return false;
    }

    track_close(track);
    if (marks != NULL) {
        track_open(track, group, marks);
    }
    return true;
}

void post_review(struct post *post, const struct filter *filter)
{
    bool has_changed = post->is_outdated;

    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        has_changed |= review_track(post, id, filter);
    }

    json_t *shapes = feed_shapes(post);

    has_changed |= !json_equal(shapes, post->shapes);
    json_decref(post->shapes);
    post->shapes = shapes;
    post->is_outdated = false;
    post->review_ms = GATEWAY_NEVER;

    if (has_changed) {
        post->layout++;
        hold_all(post);
        feed_tell_head(post);
    }
    entities_announce(post);
}

void post_review_soon(struct post *post)
{
    if (post->review_ms == GATEWAY_NEVER) {
        post->review_ms = gateway_now_ms(post->gateway) + GATEWAY_SETTLE_MS;
    }
}

/* NULL while there is nothing to tell of the group. */
static struct track *track_of(struct post *post, const struct group *group)
{
    struct track *track = &post->tracks[group->shape.id];

    return !post->is_outdated && track->group != NULL ? track : NULL;
}

void post_hear_values(struct post *post, struct span span)
{
    struct track *track = track_of(post, span.group);

    if (track != NULL) {
        track_touch(track, span.first, span.count);
        post->flush_ms = 0;
    }
}

void post_hear_details(struct post *post, struct span span)
{
    const struct track *track = track_of(post, span.group);

    if (track != NULL) {
        feed_tell_details(post, track, span);
    }
    post_review_soon(post);
}

void post_hear_health(struct post *post)
{
    if (post->is_outdated) {
        return;
    }

    for (struct track *track = post->tracks; track < post->tracks + BOP_MAX_GROUPS; track++) {
        if (track->group != NULL) {
            track_touch(track, 0, track->group->count);
            post_flush_track(post, track);
        }
    }

    hold_availability(post, post->held);
    feed_tell_head(post);
    post_review_soon(post);
}

/* The engine's state follows its events by up to a frame, and may skip a short press. */
static void take_value(struct span point, const json_t *value)
{
    struct point *copy = &point.group->points[point.first];

    if (json_is_boolean(value) || json_is_number(value)) {
        copy->value = json_is_boolean(value) ? json_is_true(value) : json_number_value(value);
        copy->known = copy->known == POINT_UNKNOWN ? POINT_CONFIRMED : copy->known;
    }
}

void post_hear_event(struct post *post, struct span point, const json_t *message)
{
    struct track *track = track_of(post, point.group);
    json_t *value = json_object_get(message, "value");
    const char *event = json_get_text(message, "event");

    if (track == NULL || !track_publishes(track, point.first) || event == NULL) {
        return;
    }

    take_value(point, value);
    track_touch(track, point.first, 1);
    post_flush_track(post, track);
    feed_tell_event(post, point,
                    json_get_boolean(message, "presumed") ? "presumed-released" : event);

    outbox_drain(&post->gateway->outbox);
    outbox_send(&post->gateway->outbox,
                topics_point(post->gateway->options.site, point.group, point.first, "/event").text,
                json_pack("{s:s, s:O*}", "event_type", event, "value", value));
}

void post_flush_track(struct post *post, struct track *track)
{
    const struct span span = track_advance(track);
    bool has_changed = false;

    for (uint32_t index = span.first; index < span.first + span.count; index++) {
        if (track->points[index].is_changed) {
            hold_value(post, post->held, track, index);
            has_changed = true;
        }
    }
    if (!has_changed) {
        return;
    }

    feed_tell_changes(post, track, span);
    if (track_is_continuous(track)) {
        track->quiet_until_ms =
            gateway_now_ms(post->gateway) + (uint64_t)(1000 / post->gateway->options.rate);
    }
}

void post_flush(struct post *post)
{
    const uint64_t now_ms = gateway_now_ms(post->gateway);

    post->flush_ms = GATEWAY_NEVER;
    for (struct track *track = post->tracks; track < post->tracks + BOP_MAX_GROUPS; track++) {
        if (track->touched.count == 0) {
            continue;
        }

        if (track->quiet_until_ms <= now_ms) {
            post_flush_track(post, track);
        } else if (track->quiet_until_ms < post->flush_ms) {
            post->flush_ms = track->quiet_until_ms;
        }
    }
}

void post_repeat(struct post *post)
{
    const char *topic = NULL;
    json_t *payload = NULL;

    json_object_foreach (post->held, topic, payload) {
        outbox_retain(&post->gateway->outbox, topic, json_string_value(payload));
    }
}

void post_lapse(struct post *post)
{
    const struct topic availability = topics_availability(post->gateway->options.site, post->name);
    const char *topic = NULL;
    json_t *payload = NULL;

    json_object_foreach (post->held, topic, payload) {
        if (text_equal(topic, availability.text)) {
            outbox_retain(&post->gateway->outbox, topic, TOPICS_OFFLINE);
        } else if (!text_equal(json_string_value(payload), point_state_name(POINT_UNKNOWN))) {
            outbox_retain(&post->gateway->outbox, topic, point_state_name(POINT_STALE));
        }
    }
}

void post_withdraw(struct post *post)
{
    json_t *before = post->held;

    feed_tell_absence(post);
    discovery_announce(&post->listing, NULL);
    post->held = json_object();
    clear_others(post, before);
}
