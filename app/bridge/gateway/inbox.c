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

void letters_subscribe(struct gateway *gateway)
{
    const struct ports *ports = &gateway->ports;

    /* All of the site, since that also shows what an earlier bridge has left there. */
    ports->subscribe(ports->subject, topics_below(gateway->options.site, "#").text);

    ports->subscribe(ports->subject, gateway->scenes.topic);
    for (size_t i = 0; i < gateway->post_count; i++) {
        ports->subscribe(ports->subject, gateway->posts[i]->listing.topic);
    }
    ports->subscribe(ports->subject, home_assistant_status(gateway).text);
}

static bool says(const struct gateway_letter *letter, const char *text)
{
    return letter->length == strlen(text) && memcmp(letter->payload, text, letter->length) == 0;
}

static void take_discovery(struct gateway *gateway, const struct gateway_letter *letter)
{
    const bool is_birth = text_equal(letter->topic, home_assistant_status(gateway).text) &&
                          says(letter, TOPICS_ONLINE);

    for (size_t i = 0; i <= gateway->post_count; i++) {
        struct listing *listing =
            i < gateway->post_count ? &gateway->posts[i]->listing : &gateway->scenes;

        if (is_birth) {
            discovery_repeat(listing);
        } else if (!gateway->outbox.is_open && text_equal(letter->topic, listing->topic)) {
            discovery_recall(listing, letter->payload, letter->length);
        }
    }
}

/* Someone else has retained something where this site speaks: an earlier bridge, or its will. */
static void correct(struct gateway *gateway, const struct topic_parts *parts,
                    const struct gateway_letter *letter)
{
    const struct post *post = post_find(gateway, parts->device);
    const char *truth =
        text_or_empty(post != NULL ? json_get_text(post->held, letter->topic) : NULL);

    if (parts->kind == TOPIC_STATUS) {
        truth = TOPICS_ONLINE;
    }
    if (parts->kind == TOPIC_AVAILABILITY && post == NULL) {
        discovery_erase(gateway, parts->device);
    }
    if (!says(letter, truth)) {
        outbox_retain(&gateway->outbox, letter->topic, truth);
    }
}

static bool take_text(struct gateway *gateway, const struct topic_parts *parts,
                      const struct gateway_letter *letter, struct error *error)
{
    char text[MAX_COMMAND + 1] = "";

    memcpy(text, letter->payload, letter->length);
    if (strlen(text) != letter->length || !text_is_clean(text_trim(text))) {
        return error_set(error, ERROR_WRONG, "the payload is not plain text");
    }

    return commands_are_allowed(gateway, error) &&
           (parts->kind == TOPIC_SET ? commands_set(gateway, parts, text_trim(text), error)
                                     : commands_recall(gateway, text_trim(text), error));
}

static bool take_json(struct gateway *gateway, const struct topic_parts *parts,
                      const struct gateway_letter *letter, struct error *error)
{
    json_t *request = json_loadb(letter->payload, letter->length, 0, NULL);
    bool is_taken = json_is_object(request);

    if (!is_taken) {
        error_write(error, ERROR_WRONG, "the payload is not a JSON object");
    } else if (parts->kind == TOPIC_READ) {
        feed_answer_read(gateway, parts, request);
    } else {
        is_taken = writes_take(gateway, parts, request, error);
    }

    json_decref(request);
    return is_taken;
}

static bool take_request(struct gateway *gateway, const struct topic_parts *parts,
                         const struct gateway_letter *letter, struct error *error)
{
    const bool is_json = parts->kind == TOPIC_READ || parts->kind == TOPIC_WRITE;
    const size_t limit = is_json ? BOP_MAX_FRAME : MAX_COMMAND;

    /* An empty one only clears the topic. */
    if (letter->is_retained) {
        return letter->length == 0 ||
               error_set(error, ERROR_WRONG, "it is retained; publish commands without retain");
    }
    if (letter->length > limit) {
        return error_set(error, ERROR_WRONG, "the payload has %zu bytes, and the limit is %zu",
                         letter->length, limit);
    }
    return is_json ? take_json(gateway, parts, letter, error)
                   : take_text(gateway, parts, letter, error);
}

void letters_take(struct gateway *gateway, const struct gateway_letter *letter)
{
    const struct topic_parts parts = topics_split(gateway->options.site, letter->topic);
    struct error error;

    switch (parts.kind) {
    case TOPIC_OTHER:
        take_discovery(gateway, letter);
        break;
    case TOPIC_STATUS:
    case TOPIC_AVAILABILITY:
    case TOPIC_VALUE:
        if (letter->is_retained) {
            correct(gateway, &parts, letter);
        }
        break;
    default:
        if (!take_request(gateway, &parts, letter, &error)) {
            gateway_warn(gateway, "ignored %s: %s", letter->topic, error.message);
        }
        break;
    }
}
