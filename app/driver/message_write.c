#include "driver/message_layout.h"

#include "base/text.h"
#include "model/json.h"

#include <string.h>

/* Padding counts from the message's start, since the buffer's front may be sent at any time. */
static void pad(struct buffer *out, size_t start)
{
    static const char ZEROS[MESSAGE_ALIGNMENT];

    buffer_append(out, ZEROS, (start - out->length) % MESSAGE_ALIGNMENT);
}

static void write_text(struct buffer *out, const char *text)
{
    buffer_append_text(out, text_or_empty(text));
    buffer_append_byte(out, '\0');
}

static void write_count(struct buffer *out, size_t count)
{
    const uint32_t narrow = (uint32_t)count;

    buffer_append(out, &narrow, sizeof narrow);
}

static void write_settings(struct buffer *out, const struct settings *settings)
{
    write_count(out, settings->count);
    for (size_t i = 0; i < settings->count; i++) {
        write_text(out, settings->items[i].key);
        write_text(out, settings->items[i].value);
    }
}

static void write_words(struct buffer *out, const struct strings *words)
{
    write_count(out, words->count);
    for (size_t i = 0; i < words->count; i++) {
        write_text(out, words->items[i]);
    }
}

static void write_array(struct buffer *out, size_t start, const char *base,
                        const struct member *member)
{
    const void *items = NULL;
    uint32_t count = 0;

    memcpy(&items, base + member->offset, sizeof items);
    memcpy(&count, base + member->count_offset, sizeof count);

    buffer_append_byte(out, (char)(items != NULL));
    if (items != NULL) {
        pad(out, start);
        buffer_append(out, items, (size_t)count * member->size);
    }
}

static void write_levels(struct buffer *out, const struct message_levels *levels)
{
    const uint32_t count = message_level_count(levels);

    write_count(out, count);
    buffer_append(out, levels->levels, count);
}

static void write_member(struct buffer *out, size_t start, const struct message *message,
                         const struct member *member)
{
    const void *place = (const char *)message + member->offset;

    switch (member->kind) {
    case MEMBER_NUMBER:
        buffer_append(out, place, member->size);
        break;
    case MEMBER_BOOLEAN:
        buffer_append_byte(out, (char)*(const bool *)place);
        break;
    case MEMBER_TEXT:
        write_text(out, *(const char *const *)place);
        break;
    case MEMBER_JSON:
        json_print(out, *(json_t *const *)place);
        buffer_append_byte(out, '\0');
        break;
    case MEMBER_SETTINGS:
        write_settings(out, place);
        break;
    case MEMBER_WORDS:
        write_words(out, place);
        break;
    case MEMBER_LEVELS:
        write_levels(out, place);
        break;
    default:
        write_array(out, start, (const char *)message, member);
        break;
    }
}

void message_write(struct buffer *out, const struct message *message)
{
    const size_t start = out->length;
    struct message_head head = {0, message->type, message->device, message->command};

    buffer_append(out, &head, sizeof head);
    for (const struct member *member = message_layout(message->type); member->kind != MEMBER_END;
         member++) {
        write_member(out, start, message, member);
    }
    pad(out, start);

    head.size = (uint32_t)(out->length - start);
    memcpy(out->data + start, &head, sizeof head);
}
