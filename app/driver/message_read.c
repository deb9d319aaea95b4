#include "driver/message_layout.h"

#include "base/text.h"

#include <string.h>

enum {
    MAX_IDLE_CAPACITY =
        2 * 1024 * 1024 /* of the input; a larger buffer is freed once it is empty */
};

/* One message's bytes. Reading past their end sets `failed`. */
struct body {
    char *data;
    size_t size;
    size_t position;
    bool failed;
};

static char *take(struct body *body, uint64_t length)
{
    if (body->failed || length > body->size - body->position) {
        body->failed = true;
        return NULL;
    }

    char *taken = body->data + body->position;

    body->position += (size_t)length;
    return taken;
}

static void read_number(struct body *body, void *place, size_t size)
{
    const char *bytes = take(body, size);

    if (bytes != NULL) {
        memcpy(place, bytes, size);
    }
}

static bool read_boolean(struct body *body)
{
    const char *byte = take(body, 1);

    return byte != NULL && *byte != 0;
}

static const char *read_text(struct body *body)
{
    char *text = take(body, strnlen(body->data + body->position, body->size - body->position) + 1);

    if (text == NULL) {
        return "";
    }

    text_clean(text);
    return text;
}

static void read_array(struct body *body, char *base, const struct member *member)
{
    const void *items = NULL;
    uint32_t count = 0;

    memcpy(&count, base + member->count_offset, sizeof count);

    if (read_boolean(body)) {
        take(body, (body->size - body->position) % MESSAGE_ALIGNMENT);
        items = take(body, (uint64_t)count * member->size);
    } else if (count > 0 && member->kind == MEMBER_ARRAY) {
        body->failed = true;
    }

    memcpy(base + member->offset, &items, sizeof items);
}

static json_t *read_json(struct message_reader *reader, struct body *body)
{
    json_t *document = json_loads(read_text(body), 0, NULL);

    if (document == NULL) {
        body->failed = true;
        return NULL;
    }

    if (reader->documents == NULL) {
        reader->documents = json_array();
    }
    json_array_append_new(reader->documents, document);
    return document;
}

static struct settings read_settings(struct message_reader *reader, struct body *body)
{
    uint32_t count = 0;

    read_number(body, &count, sizeof count);
    for (uint32_t i = 0; i < count && !body->failed; i++) {
        const char *key = read_text(body);

        settings_add(&reader->settings, key, read_text(body), 0);
    }
    return reader->settings;
}

static struct strings read_words(struct message_reader *reader, struct body *body)
{
    uint32_t count = 0;

    read_number(body, &count, sizeof count);
    for (uint32_t i = 0; i < count && !body->failed; i++) {
        strings_add(&reader->words, read_text(body));
    }
    return reader->words;
}

static bool has_rising_runs(const struct message_levels *levels)
{
    uint64_t end = 0;

    for (uint32_t i = 0; i < levels->run_count; i++) {
        const struct level_run run = levels->runs[i];

        if (run.first < end || run.count == 0) {
            return false;
        }
        end = (uint64_t)run.first + run.count;
    }
    return end > 0 && end <= UINT32_MAX;
}

static void read_levels(struct body *body, struct message_levels *levels)
{
    uint32_t count = 0;

    read_number(body, &count, sizeof count);
    levels->levels = (const uint8_t *)take(body, count);
    body->failed = body->failed || !has_rising_runs(levels) || count != message_level_count(levels);
}

static void read_member(struct message_reader *reader, struct body *body, struct message *message,
                        const struct member *member)
{
    void *place = (char *)message + member->offset;

    switch (member->kind) {
    case MEMBER_NUMBER:
        read_number(body, place, member->size);
        break;
    case MEMBER_BOOLEAN:
        *(bool *)place = read_boolean(body);
        break;
    case MEMBER_TEXT:
        *(const char **)place = read_text(body);
        break;
    case MEMBER_JSON:
        *(json_t **)place = read_json(reader, body);
        break;
    case MEMBER_SETTINGS:
        *(struct settings *)place = read_settings(reader, body);
        break;
    case MEMBER_WORDS:
        *(struct strings *)place = read_words(reader, body);
        break;
    case MEMBER_LEVELS:
        read_levels(body, place);
        break;
    default:
        read_array(body, (char *)message, member);
        break;
    }
}

static const char *absent_if_empty(const char *text)
{
    return text[0] != '\0' ? text : NULL;
}

static void complete_shape(bop_group *shape)
{
    shape->size = sizeof *shape;
    shape->unit = absent_if_empty(shape->unit);
    shape->choices = absent_if_empty(shape->choices);
    shape->panel = absent_if_empty(shape->panel);
}

static bool has_valid_codes(const struct message *message)
{
    const uint32_t known = message->values.known;

    switch (message->type) {
    case MESSAGE_HEALTH:
        return message->health.state < DEVICE_STATE_COUNT;
    case MESSAGE_VALUES:
        return known < POINT_PENDING && (message->values.values != NULL) ==
                                            (known == POINT_CONFIRMED || known == POINT_ASSUMED);
    case MESSAGE_LEVELS:
        return message->levels.known == POINT_CONFIRMED || message->levels.known == POINT_ASSUMED;
    case MESSAGE_TEXT:
        return message->text.known == POINT_CONFIRMED || message->text.known == POINT_ASSUMED;
    case MESSAGE_EVENT:
        return message->event.event >= BOP_EVENT_PRESSED &&
               message->event.event <= BOP_EVENT_PRESUMED_RELEASED;
    case MESSAGE_DONE:
        return message->done.outcome < MESSAGE_OUTCOME_COUNT;
    case MESSAGE_LOG:
        return message->log.severity >= BOP_LOG_INFO && message->log.severity <= BOP_LOG_ERROR;
    default:
        return true;
    }
}

static bool read_body(struct message_reader *reader, struct message_head head,
                      struct message *message)
{
    struct body body = {reader->input.data + reader->position, head.size, sizeof head, false};

    memset(message, 0, sizeof *message);
    message->type = head.type;
    message->device = head.device;
    message->command = head.command;

    for (const struct member *member = message_layout(message->type); member->kind != MEMBER_END;
         member++) {
        read_member(reader, &body, message, member);
    }

    if (message->type == MESSAGE_GROUP) {
        complete_shape(&message->group.shape);
    }
    return !body.failed && has_valid_codes(message);
}

static void release_message(struct message_reader *reader)
{
    settings_free(&reader->settings);
    strings_free(&reader->words);
    json_decref(reader->documents);

    *reader = (struct message_reader){.input = reader->input, .position = reader->position};
}

static enum message_status await_more(struct message_reader *reader)
{
    if (reader->position > 0) {
        buffer_consume(&reader->input, reader->position);
        reader->position = 0;
    }
    if (reader->input.length == 0 && reader->input.capacity > MAX_IDLE_CAPACITY) {
        buffer_free(&reader->input);
    }
    return MESSAGE_INCOMPLETE;
}

enum message_status message_read(struct message_reader *reader, struct message *message)
{
    const size_t available = reader->input.length - reader->position;
    struct message_head head;

    release_message(reader);
    if (available < sizeof head) {
        return await_more(reader);
    }

    memcpy(&head, reader->input.data + reader->position, sizeof head);
    if (head.size < sizeof head || head.size > MESSAGE_MAX_SIZE ||
        head.size % MESSAGE_ALIGNMENT != 0 || head.type < MESSAGE_ADD ||
        head.type >= MESSAGE_TYPE_END) {
        return MESSAGE_MALFORMED;
    }
    if (available < head.size) {
        return await_more(reader);
    }

    if (!read_body(reader, head, message)) {
        return MESSAGE_MALFORMED;
    }
    reader->position += head.size;
    return MESSAGE_READY;
}

void message_reader_free(struct message_reader *reader)
{
    release_message(reader);
    buffer_free(&reader->input);
    *reader = (struct message_reader){0};
}
