#include "gateway/gateway.h"

#include "api/state.h"
#include "base/memory.h"
#include "gateway/entities.h"
#include "gateway/inbox.h"
#include "gateway/running_lines.h"
#include "gateway/topics.h"
#include "model/address.h"
#include "model/json.h"

struct gateway *gateway_new(const struct gateway_options *options, const struct gateway_io *io)
{
    struct gateway *gateway = memory_allocate(1, sizeof *gateway);

    gateway->options = *options;
    gateway->io = *io;
    gateway->outbox = (struct outbox){.io = &gateway->io, .waiting = json_object()};
    gateway->site = site_new();
    gateway->check_ms = GATEWAY_NEVER;
    discovery_open(&gateway->scenes, gateway, NULL);
    return gateway;
}

void gateway_free(struct gateway *gateway)
{
    running_lines_free(gateway);
    for (size_t i = 0; i < gateway->device_count; i++) {
        device_topics_free(gateway->devices[i]);
    }

    discovery_close(&gateway->scenes);
    json_decref(gateway->outbox.waiting);
    site_free(gateway->site);
    free(gateway->devices);
    free(gateway->named_groups);
    free(gateway->filter_error);
    free(gateway);
}

uint64_t gateway_now_ms(const struct gateway *gateway)
{
    return gateway->io.now_ms(gateway->io.subject);
}

void gateway_warn(struct gateway *gateway, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    gateway->io.warn(gateway->io.subject, buffer_text(&text));
    buffer_free(&text);
}

static bool is_local(const struct device *device)
{
    return device->plugin == NULL || (device->plugin->declared.flags & BOP_PLUGIN_SECOND_HAND) == 0;
}

/* Points the topics at their device in the new list. False when that device has been removed. */
static bool attach(struct gateway *gateway, struct device_topics *topics)
{
    struct device *device = site_find_device(gateway->site, topics->name);

    if (device == NULL || !text_equal(device->name, topics->name) || !is_local(device)) {
        return false;
    }

    /* A device that was created anew in the copy has no owner yet. */
    topics->is_outdated |= device->owner_data == NULL;
    topics->device = device;
    device->owner_data = topics;

    /* The list of devices comes with every reload, which may have changed which levels dim lamps.
     */
    device_topics_rebuild_soon(topics);
    return true;
}

static void match_devices(struct gateway *gateway)
{
    for (size_t i = gateway->device_count; i-- > 0;) {
        if (!attach(gateway, gateway->devices[i])) {
            device_topics_clear(gateway->devices[i]);
            device_topics_free(gateway->devices[i]);
            ARRAY_REMOVE(gateway->devices, gateway->device_count, i);
        }
    }

    for (size_t i = 0; i < gateway->site->device_count; i++) {
        struct device *device = gateway->site->devices[i];

        if (!is_local(device)) {
            device->owner_data = NULL;
        } else if (device->owner_data == NULL) {
            *ARRAY_APPEND(gateway->devices, gateway->device_count) =
                device_topics_new(gateway, device);
        }
    }
}

/* Rebuilds the topics of each device that is outdated, or whose rebuild is due by this time. */
static void rebuild_devices(struct gateway *gateway, uint64_t due_ms)
{
    struct filter filter = {0};
    bool has_filter = false;

    for (size_t i = 0; i < gateway->device_count; i++) {
        struct device_topics *topics = gateway->devices[i];

        if (!topics->is_outdated && topics->rebuild_ms > due_ms) {
            continue;
        }
        if (!has_filter) {
            filter = filter_resolve(gateway);
            has_filter = true;
        }
        device_topics_rebuild(topics, &filter);
    }

    gateway->has_withheld_points |= filter.is_exclude_broken;
    filter_free(&filter);
}

static void check_filters_soon(struct gateway *gateway)
{
    if (gateway->check_ms == GATEWAY_NEVER) {
        gateway->check_ms = gateway_now_ms(gateway) + GATEWAY_DEBOUNCE_MS;
    }
}

/* Once a broken `exclude` resolves again, the points that it withheld on any device are published.
 */
static void check_filters(struct gateway *gateway)
{
    struct error error;
    const bool is_valid = filter_check(gateway, &error);

    gateway->check_ms = GATEWAY_NEVER;
    if (text_replace(&gateway->filter_error, is_valid ? NULL : error.message)) {
        gateway->io.report_filter_error(gateway->io.subject, gateway->filter_error);
    }
    if (gateway->has_withheld_points) {
        gateway->has_withheld_points = false;
        rebuild_devices(gateway, GATEWAY_NEVER);
    }
}

static void check_named_groups(struct gateway *gateway)
{
    const struct named_list *groups = &gateway->site->groups;
    struct buffer text = {0};

    for (size_t i = 0; i < groups->count; i++) {
        buffer_print(&text, "%s=%s;", groups->items[i].name, groups->items[i].address);
    }

    const bool has_changed = text_replace(&gateway->named_groups, buffer_text(&text));

    for (size_t i = 0; has_changed && i < gateway->device_count; i++) {
        device_topics_rebuild_soon(gateway->devices[i]);
    }
    buffer_free(&text);
}

static void handle_change(struct gateway *gateway, struct state_change change)
{
    struct device_topics *topics = change.device != NULL ? change.device->owner_data : NULL;

    if (change.part != STATE_NOTHING && change.part != STATE_VALUES && change.part != STATE_DESK) {
        check_filters_soon(gateway);
    }

    if (change.part == STATE_SITE) {
        check_named_groups(gateway);
    } else if (change.part == STATE_DESK) {
        entities_announce_scenes(gateway);
    } else if (change.part == STATE_LAYOUT && change.device == NULL) {
        match_devices(gateway);
    } else if (topics == NULL) {
        return;
    } else if (change.part == STATE_LAYOUT) {
        topics->is_outdated = true;
    } else if (change.part == STATE_HEALTH) {
        device_topics_on_health(topics);
    } else if (change.part == STATE_VALUES) {
        device_topics_on_values(topics, change.span);
    } else {
        device_topics_on_details(topics, change.span);
    }
}

/* A press that a serial server had buffered is old, and must not fire rules at other sites. */
static void handle_event(struct gateway *gateway, const json_t *message)
{
    struct span point;

    rebuild_devices(gateway, 0);
    if (!json_get_boolean(message, "old") &&
        address_resolve_one(gateway->site, text_or_empty(json_get_text(message, "point")), &point,
                            NULL) &&
        point.group->device->owner_data != NULL) {
        device_topics_on_event(point.group->device->owner_data, point, message);
    }
}

static void publish_offline(struct gateway *gateway)
{
    outbox_retain(&gateway->outbox, topics_status(gateway->options.site).text, TOPICS_OFFLINE);
    for (size_t i = 0; i < gateway->device_count; i++) {
        device_topics_mark_stale(gateway->devices[i]);
    }
}

static void publish_online(struct gateway *gateway)
{
    for (size_t i = 0; i < gateway->device_count; i++) {
        device_topics_republish(gateway->devices[i]);
    }
    outbox_retain(&gateway->outbox, topics_status(gateway->options.site).text, TOPICS_ONLINE);
}

void gateway_suspend(struct gateway *gateway)
{
    gateway->is_suspended = true;
    publish_offline(gateway);
}

void gateway_on_engine_message(struct gateway *gateway, const json_t *message)
{
    const struct state_change change = state_apply(gateway->site, message);

    if (!gateway->has_started) {
        return;
    }

    if (gateway->is_suspended) {
        gateway->is_suspended = false;
        publish_online(gateway);
    }

    if (protocol_is(message, "event")) {
        handle_event(gateway, message);
    } else if (protocol_is(message, "done")) {
        running_lines_on_done(gateway, message);
    } else if (protocol_is(message, "lost")) {
        gateway_warn(gateway, "the bridge fell behind, and %u events were not published",
                     json_get_u32(message, "count"));
    } else {
        handle_change(gateway, change);
    }
}

void gateway_start(struct gateway *gateway)
{
    gateway->has_started = true;
    check_named_groups(gateway);
    match_devices(gateway);
    check_filters_soon(gateway);
}

void gateway_subscribe(struct gateway *gateway)
{
    inbox_subscribe(gateway);
}

void gateway_connect(struct gateway *gateway)
{
    rebuild_devices(gateway, 0);
    gateway->outbox.is_open = true;

    for (size_t i = 0; i < gateway->device_count; i++) {
        entities_announce(gateway->devices[i]);
        discovery_republish(&gateway->devices[i]->discovery);
    }

    entities_announce_scenes(gateway);
    discovery_republish(&gateway->scenes);
    if (gateway->is_suspended) {
        publish_offline(gateway);
    } else {
        publish_online(gateway);
    }
}

void gateway_disconnect(struct gateway *gateway)
{
    gateway->outbox.is_open = false;
}

void gateway_on_broker_message(struct gateway *gateway, const struct gateway_message *message)
{
    rebuild_devices(gateway, 0);
    inbox_handle(gateway, message);
}

uint64_t gateway_publish_due(struct gateway *gateway)
{
    const uint64_t now_ms = gateway_now_ms(gateway);

    if (gateway->is_suspended || !gateway->has_started) {
        outbox_drain(&gateway->outbox);
        return GATEWAY_NEVER;
    }

    rebuild_devices(gateway, now_ms);
    if (gateway->check_ms <= now_ms) {
        check_filters(gateway);
    }

    uint64_t due_ms = gateway->check_ms;

    for (size_t i = 0; i < gateway->device_count; i++) {
        struct device_topics *topics = gateway->devices[i];

        if (topics->flush_ms <= now_ms) {
            device_topics_flush(topics);
        }
        due_ms = topics->flush_ms < due_ms ? topics->flush_ms : due_ms;
        due_ms = topics->rebuild_ms < due_ms ? topics->rebuild_ms : due_ms;
    }

    outbox_drain(&gateway->outbox);
    return due_ms;
}

void gateway_stop(struct gateway *gateway, enum gateway_stop_mode mode)
{
    if (mode == GATEWAY_MARK_STALE) {
        publish_offline(gateway);
        return;
    }

    outbox_retain(&gateway->outbox, topics_status(gateway->options.site).text, "");
    for (size_t i = 0; i < gateway->device_count; i++) {
        device_topics_clear(gateway->devices[i]);
    }
    discovery_announce(&gateway->scenes, NULL);
}
