#include "gateway/topics.h"

#include "base/memory.h"
#include "base/number.h"
#include "model/address.h"

#include <stdio.h>
#include <string.h>

struct topic topics_below(const char *site, const char *format, ...)
{
    struct topic topic;
    const size_t length =
        (size_t)snprintf(topic.text, sizeof topic.text, "boardop/%.*s/", TEXT_MAX_NAME, site);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(topic.text + length, sizeof topic.text - length, format, arguments);
    va_end(arguments);
    return topic;
}

struct topic topics_status(const char *site)
{
    return topics_below(site, "status");
}

struct topic topics_availability(const char *site, const char *device)
{
    return topics_below(site, "%s/availability", device);
}

struct topic topics_point(const char *site, const struct group *group, uint32_t index,
                          const char *suffix)
{
    return topics_below(site, "%s/%s/%s%s", group->device->name, group->shape.name,
                        address_number_of(group, index).text, suffix);
}

struct value_text topics_payload(const bop_group *shape, enum point_state state, double value)
{
    struct value_text payload;

    if (state != POINT_CONFIRMED && state != POINT_ASSUMED) {
        text_store(payload.text, sizeof payload.text, point_state_name(state));
    } else if (shape->kind == BOP_KIND_SWITCH || shape->kind == BOP_KIND_CONTACT ||
               shape->kind == BOP_KIND_BUTTON) {
        text_store(payload.text, sizeof payload.text, value != 0 ? "ON" : "OFF");
    } else {
        payload = value_format(shape, value);
    }
    return payload;
}

static bool skip(const char **cursor, const char *text)
{
    if (strncmp(*cursor, text, strlen(text)) != 0) {
        return false;
    }

    *cursor += strlen(text);
    return true;
}

static bool take_name(const char **cursor, char *name)
{
    const size_t length = strcspn(*cursor, "/");

    if (length > TEXT_MAX_NAME) {
        return false;
    }

    memcpy(name, *cursor, length);
    *cursor += length;
    return text_is_name(name);
}

static enum topic_kind split_point(const char *rest, struct topic_parts *parts)
{
    uint32_t second = 0;

    if (!take_name(&rest, parts->group) || !skip(&rest, "/") ||
        !number_scan(&rest, &parts->number.number)) {
        return TOPIC_OTHER;
    }

    const char *further = rest;

    if (skip(&further, "/") && number_scan(&further, &second)) {
        parts->number = (struct point_number){parts->number.number, second};
        parts->has_row = true;
        rest = further;
    }

    if (rest[0] == '\0' || text_equal(rest, "/brightness") || text_equal(rest, "/override")) {
        return TOPIC_VALUE;
    }
    if (text_equal(rest, "/override/set")) {
        return TOPIC_OVERRIDE;
    }
    return text_equal(rest, "/set") ? TOPIC_SET : TOPIC_OTHER;
}

static enum topic_kind split_device(const char *rest, struct topic_parts *parts)
{
    if (!take_name(&rest, parts->device) || !skip(&rest, "/")) {
        return TOPIC_OTHER;
    }
    if (text_equal(rest, "availability")) {
        return TOPIC_AVAILABILITY;
    }

    const bool is_read = skip(&rest, "remote/read/");

    if (!is_read && !skip(&rest, "remote/write/")) {
        return split_point(rest, parts);
    }
    if (!take_name(&rest, parts->follower) || rest[0] != '\0') {
        return TOPIC_OTHER;
    }
    return is_read ? TOPIC_READ : TOPIC_WRITE;
}

struct topic_parts topics_split(const char *site, const char *topic)
{
    struct topic_parts parts = {.kind = TOPIC_OTHER};

    if (!skip(&topic, topics_below(site, "%s", "").text)) {
        return parts;
    }

    if (text_equal(topic, "status")) {
        parts.kind = TOPIC_STATUS;
    } else if (text_equal(topic, "scene/set")) {
        parts.kind = TOPIC_SCENE;
    } else {
        parts.kind = split_device(topic, &parts);
    }
    return parts;
}
