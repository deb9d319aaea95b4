#include "gateway/inbox.h"

#include "gateway/commands.h"
#include "gateway/follower_feed.h"
#include "gateway/follower_writes.h"
#include "model/json.h"

#include <stdio.h>
#include <string.h>

enum {
    MAX_COMMAND = 128 /* bytes */
};

static struct topic home_assistant_status(const struct gateway *gateway)
{
    struct topic topic;

    snprintf(topic.text, sizeof topic.text, "%s/status", gateway->options.discovery_prefix);
    return topic;
}

void inbox_subscribe(struct gateway *gateway)
{
    const struct gateway_io *io = &gateway->io;

    /* The whole tree, so that the broker also sends what an earlier bridge has retained there. */
    io->subscribe(io->subject, topics_below(gateway->options.site, "#").text);

    io->subscribe(io->subject, gateway->scenes.topic);
    for (size_t i = 0; i < gateway->device_count; i++) {
        io->subscribe(io->subject, gateway->devices[i]->discovery.topic);
    }
    io->subscribe(io->subject, home_assistant_status(gateway).text);
}

static bool payload_is(const struct gateway_message *message, const char *text)
{
    return message->length == strlen(text) && memcmp(message->payload, text, message->length) == 0;
}

static void handle_home_assistant(struct gateway *gateway, const struct gateway_message *message)
{
    const bool is_birth = text_equal(message->topic, home_assistant_status(gateway).text) &&
                          payload_is(message, TOPICS_ONLINE);

    for (size_t i = 0; i <= gateway->device_count; i++) {
        struct discovery *discovery =
            i < gateway->device_count ? &gateway->devices[i]->discovery : &gateway->scenes;

        if (is_birth) {
            discovery_republish(discovery);
        } else if (!gateway->outbox.is_open && text_equal(message->topic, discovery->topic)) {
            discovery_read_retained(discovery, message->payload, message->length);
        }
    }
}

/* Overwrites a wrong retained value on one of our topics, left by an earlier bridge or its will. */
static void correct_retained(struct gateway *gateway, const struct topic_parts *parts,
                             const struct gateway_message *message)
{
    const struct device_topics *topics = device_topics_find(gateway, parts->device);
    const char *expected =
        text_or_empty(topics != NULL ? json_get_text(topics->retained, message->topic) : NULL);

    if (gateway->is_suspended && gateway->outbox.is_open) {
        return;
    }
    if (parts->kind == TOPIC_STATUS) {
        expected = TOPICS_ONLINE;
    }
    if (parts->kind == TOPIC_AVAILABILITY && topics == NULL) {
        discovery_erase(gateway, parts->device);
    }
    if (!payload_is(message, expected)) {
        outbox_retain(&gateway->outbox, message->topic, expected);
    }
}

static bool handle_plain_command(struct gateway *gateway, const struct topic_parts *parts,
                                 const struct gateway_message *message, struct error *error)
{
    const uint64_t deadline_ms =
        gateway_now_ms(gateway) + GATEWAY_COMMAND_LIFE_MS - message->age_ms;
    char text[MAX_COMMAND + 1] = "";

    memcpy(text, message->payload, message->length);
    if (strlen(text) != message->length || !text_is_clean(text_trim(text))) {
        return error_set(error, ERROR_WRONG, "the payload is not plain text");
    }

    if (!commands_are_allowed(gateway, error)) {
        return false;
    }

    switch (parts->kind) {
    case TOPIC_SET:
        return commands_set(gateway, parts, text_trim(text), deadline_ms, error);
    case TOPIC_OVERRIDE:
        return commands_override(gateway, parts, text_trim(text), deadline_ms, error);
    default:
        return commands_recall(gateway, text_trim(text), deadline_ms, error);
    }
}

static bool handle_follower_request(struct gateway *gateway, const struct topic_parts *parts,
                                    const struct gateway_message *message, struct error *error)
{
    json_t *request = json_loadb(message->payload, message->length, 0, NULL);
    bool is_handled = json_is_object(request);

    if (!is_handled) {
        error_write(error, ERROR_WRONG, "the payload is not a JSON object");
    } else if (parts->kind == TOPIC_WRITE) {
        is_handled = follower_writes_handle(gateway, parts, request, error);
    } else if (!gateway->is_suspended) {
        follower_feed_answer_read(gateway, parts, request);
    }

    json_decref(request);
    return is_handled;
}

static bool handle_request(struct gateway *gateway, const struct topic_parts *parts,
                           const struct gateway_message *message, struct error *error)
{
    const bool is_json = parts->kind == TOPIC_READ || parts->kind == TOPIC_WRITE;
    const size_t limit = is_json ? BOP_MAX_FRAME : MAX_COMMAND;

    /* An empty retained message only clears the topic. */
    if (message->is_retained) {
        return message->length == 0 ||
               error_set(error, ERROR_WRONG, "it is retained; publish commands without retain");
    }
    if (message->length > limit) {
        return error_set(error, ERROR_WRONG, "the payload has %zu bytes, and the limit is %zu",
                         message->length, limit);
    }
    return is_json ? handle_follower_request(gateway, parts, message, error)
                   : handle_plain_command(gateway, parts, message, error);
}

void inbox_handle(struct gateway *gateway, const struct gateway_message *message)
{
    const struct topic_parts parts = topics_split(gateway->options.site, message->topic);
    struct error error;

    switch (parts.kind) {
    case TOPIC_OTHER:
        handle_home_assistant(gateway, message);
        break;
    case TOPIC_STATUS:
    case TOPIC_AVAILABILITY:
    case TOPIC_VALUE:
        if (message->is_retained) {
            correct_retained(gateway, &parts, message);
        }
        break;
    default:
        if (!handle_request(gateway, &parts, message, &error)) {
            gateway_warn(gateway, "ignored %s: %s", message->topic, error.message);
        }
        break;
    }
}
