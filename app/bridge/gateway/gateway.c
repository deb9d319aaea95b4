#include "gateway/gateway.h"

#include "api/state.h"
#include "base/memory.h"
#include "gateway/entities.h"
#include "gateway/inbox.h"
#include "gateway/sent_lines.h"
#include "gateway/topics.h"
#include "model/address.h"
#include "model/json.h"

struct gateway *gateway_new(const struct gateway_options *options, const struct ports *ports)
{
    struct gateway *gateway = memory_allocate(1, sizeof *gateway);

    gateway->options = *options;
    gateway->ports = *ports;
    gateway->outbox = (struct outbox){.ports = &gateway->ports, .waiting = json_object()};
    gateway->site = site_new();
    gateway->check_ms = GATEWAY_NEVER;
    discovery_open(&gateway->scenes, gateway, NULL);
    return gateway;
}

void gateway_free(struct gateway *gateway)
{
    orders_free(gateway);
    for (size_t i = 0; i < gateway->post_count; i++) {
        post_free(gateway->posts[i]);
    }

    discovery_close(&gateway->scenes);
    json_decref(gateway->outbox.waiting);
    site_free(gateway->site);
    free(gateway->posts);
    free(gateway->named_groups);
    free(gateway->filter_fault);
    free(gateway);
}

uint64_t gateway_now_ms(const struct gateway *gateway)
{
    return gateway->ports.now_ms(gateway->ports.subject);
}

void gateway_warn(struct gateway *gateway, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    gateway->ports.warn(gateway->ports.subject, buffer_text(&text));
    buffer_free(&text);
}

static bool is_own(const struct device *device)
{
    return device->plugin == NULL || (device->plugin->declared.flags & BOP_PLUGIN_SECOND_HAND) == 0;
}

/* False when its device has gone. */
static bool attach(struct gateway *gateway, struct post *post)
{
    struct device *device = site_find_device(gateway->site, post->name);

    if (device == NULL || !text_equal(device->name, post->name) || !is_own(device)) {
        return false;
    }

    /* A device that the copy has made anew has no owner yet. */
    post->is_outdated |= device->owner_data == NULL;
    post->device = device;
    device->owner_data = post;

    /* The list comes with every reload, which may have changed which levels dim lamps. */
    post_review_soon(post);
    return true;
}

static void match_devices(struct gateway *gateway)
{
    for (size_t i = gateway->post_count; i-- > 0;) {
        if (!attach(gateway, gateway->posts[i])) {
            post_withdraw(gateway->posts[i]);
            post_free(gateway->posts[i]);
            ARRAY_REMOVE(gateway->posts, gateway->post_count, i);
        }
    }

    for (size_t i = 0; i < gateway->site->device_count; i++) {
        struct device *device = gateway->site->devices[i];

        if (!is_own(device)) {
            device->owner_data = NULL;
        } else if (device->owner_data == NULL) {
            *ARRAY_APPEND(gateway->posts, gateway->post_count) = post_new(gateway, device);
        }
    }
}

/* Reviews the posts that are outdated, or due by this time. */
static void review(struct gateway *gateway, uint64_t due_ms)
{
    struct filter filter = {0};
    bool has_filter = false;

    for (size_t i = 0; i < gateway->post_count; i++) {
        struct post *post = gateway->posts[i];

        if (!post->is_outdated && post->review_ms > due_ms) {
            continue;
        }
        if (!has_filter) {
            filter = filter_resolve(gateway);
            has_filter = true;
        }
        post_review(post, &filter);
    }

    gateway->has_held_back |= filter.is_in_doubt;
    filter_free(&filter);
}

static void check_filters_soon(struct gateway *gateway)
{
    if (gateway->check_ms == GATEWAY_NEVER) {
        gateway->check_ms = gateway_now_ms(gateway) + GATEWAY_SETTLE_MS;
    }
}

/* A name that has come back, on whichever device, frees the points of all. */
static void check_filters(struct gateway *gateway)
{
    struct error error;
    const bool is_sound = filter_check(gateway, &error);

    gateway->check_ms = GATEWAY_NEVER;
    if (text_replace(&gateway->filter_fault, is_sound ? NULL : error.message)) {
        gateway->ports.tell_filter_fault(gateway->ports.subject, gateway->filter_fault);
    }
    if (gateway->has_held_back) {
        gateway->has_held_back = false;
        review(gateway, GATEWAY_NEVER);
    }
}

static void notice_named_groups(struct gateway *gateway)
{
    const struct named_list *groups = &gateway->site->groups;
    struct buffer text = {0};

    for (size_t i = 0; i < groups->count; i++) {
        buffer_print(&text, "%s=%s;", groups->items[i].name, groups->items[i].address);
    }

    const bool has_changed = text_replace(&gateway->named_groups, buffer_text(&text));

    for (size_t i = 0; has_changed && i < gateway->post_count; i++) {
        post_review_soon(gateway->posts[i]);
    }
    buffer_free(&text);
}

static void take_change(struct gateway *gateway, struct state_change change)
{
    struct post *post = change.device != NULL ? change.device->owner_data : NULL;

    if (change.part != STATE_NOTHING && change.part != STATE_VALUES && change.part != STATE_DESK) {
        check_filters_soon(gateway);
    }

    if (change.part == STATE_SITE) {
        notice_named_groups(gateway);
    } else if (change.part == STATE_DESK) {
        entities_announce_scenes(gateway);
    } else if (change.part == STATE_LAYOUT && change.device == NULL) {
        match_devices(gateway);
    } else if (post == NULL) {
        return;
    } else if (change.part == STATE_LAYOUT) {
        post->is_outdated = true;
    } else if (change.part == STATE_HEALTH) {
        post_hear_health(post);
    } else if (change.part == STATE_VALUES) {
        post_hear_values(post, change.span);
    } else {
        post_hear_details(post, change.span);
    }
}

/* An old press, which a serial server had stored up, must fire no rule elsewhere either. */
static void take_event(struct gateway *gateway, const json_t *message)
{
    struct span point;

    review(gateway, 0);
    if (!json_get_boolean(message, "old") &&
        address_resolve_one(gateway->site, text_or_empty(json_get_text(message, "point")), &point,
                            NULL) &&
        point.group->device->owner_data != NULL) {
        post_hear_event(point.group->device->owner_data, point, message);
    }
}

void gateway_hear_engine(struct gateway *gateway, const json_t *message)
{
    const struct state_change change = state_apply(gateway->site, message);

    if (!gateway->has_started) {
        return;
    }

    if (protocol_is(message, "event")) {
        take_event(gateway, message);
    } else if (protocol_is(message, "done")) {
        orders_hear_done(gateway, message);
    } else if (protocol_is(message, "lost")) {
        gateway_warn(gateway, "the bridge fell behind, and %u events were not published",
                     json_get_u32(message, "count"));
    } else {
        take_change(gateway, change);
    }
}

void gateway_start(struct gateway *gateway)
{
    gateway->has_started = true;
    notice_named_groups(gateway);
    match_devices(gateway);
    check_filters_soon(gateway);
}

void gateway_subscribe(struct gateway *gateway)
{
    letters_subscribe(gateway);
}

void gateway_connect(struct gateway *gateway)
{
    review(gateway, 0);
    gateway->outbox.is_open = true;

    for (size_t i = 0; i < gateway->post_count; i++) {
        post_repeat(gateway->posts[i]);
        entities_announce(gateway->posts[i]);
        discovery_repeat(&gateway->posts[i]->listing);
    }

    entities_announce_scenes(gateway);
    discovery_repeat(&gateway->scenes);
    outbox_retain(&gateway->outbox, topics_status(gateway->options.site).text, TOPICS_ONLINE);
}

void gateway_disconnect(struct gateway *gateway)
{
    gateway->outbox.is_open = false;
}

void gateway_hear_broker(struct gateway *gateway, const struct gateway_letter *letter)
{
    review(gateway, 0);
    letters_take(gateway, letter);
}

uint64_t gateway_tend(struct gateway *gateway)
{
    const uint64_t now_ms = gateway_now_ms(gateway);

    review(gateway, now_ms);
    if (gateway->check_ms <= now_ms) {
        check_filters(gateway);
    }

    uint64_t due_ms = gateway->check_ms;

    for (size_t i = 0; i < gateway->post_count; i++) {
        struct post *post = gateway->posts[i];

        if (post->flush_ms <= now_ms) {
            post_flush(post);
        }
        due_ms = post->flush_ms < due_ms ? post->flush_ms : due_ms;
        due_ms = post->review_ms < due_ms ? post->review_ms : due_ms;
    }

    outbox_drain(&gateway->outbox);
    return due_ms;
}

void gateway_leave(struct gateway *gateway, enum gateway_parting parting)
{
    const bool is_final = parting == GATEWAY_FOR_GOOD;

    outbox_retain(&gateway->outbox, topics_status(gateway->options.site).text,
                  is_final ? "" : TOPICS_OFFLINE);
    for (size_t i = 0; i < gateway->post_count; i++) {
        (is_final ? post_withdraw : post_lapse)(gateway->posts[i]);
    }
    if (is_final) {
        discovery_announce(&gateway->scenes, NULL);
    }
}
