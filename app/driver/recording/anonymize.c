#include "driver/recording/anonymize.h"

#include "base/text.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SERIAL_PORT "/dev/port"
#define EXAMPLE_ADDRESS "192.0.2.1"

/* How surely a word must be the host's name. A device may well be called "relay", and replacing
 * that word in its frames would make them useless. */
enum strictness {
    IN_PROSE,
    IN_DATA,
};

static bool is_in_name(char character)
{
    return isalnum((unsigned char)character) || character == '-' || character == '_';
}

static bool ends_with(const struct buffer *text, const char *end)
{
    return text->length >= strlen(end) &&
           strcasecmp(text->data + text->length - strlen(end), end) == 0;
}

/* `rest` is a C string too, though it may hold further NULs. */
static bool starts_with_word(const char *rest, const char *word)
{
    return word[0] != '\0' && strncasecmp(rest, word, strlen(word)) == 0 &&
           !is_in_name(rest[strlen(word)]);
}

static bool can_only_be_a_host(const char *name)
{
    return strpbrk(name, ".:-") != NULL;
}

static bool is_host_at(const char *rest, const struct buffer *before, const char *host,
                       enum strictness strictness)
{
    return starts_with_word(rest, host) &&
           (strictness == IN_PROSE || can_only_be_a_host(host) || ends_with(before, "host: ") ||
            ends_with(before, "//") || ends_with(before, "@"));
}

/* 0 when no IPv4 address starts here. */
static size_t address_length(const char *rest)
{
    char text[INET_ADDRSTRLEN + 1];
    size_t length = strspn(rest, "0123456789.");

    length -= length > 0 && rest[length - 1] == '.';
    if (length >= sizeof text) {
        return 0;
    }

    memcpy(text, rest, length);
    text[length] = '\0';
    return inet_pton(AF_INET, text, &(struct in_addr){0}) == 1 ? length : 0;
}

/* Appends what stands for the start of `rest`, and returns the length of that; 0 for nothing. */
static size_t replace_at(struct buffer *out, const char *rest, const struct link_address *link,
                         enum strictness strictness)
{
    if (link->kind != BOP_LINK_MULTICAST && is_host_at(rest, out, link->host, strictness)) {
        buffer_append_text(out, CAPTURE_HOST);
        return strlen(link->host);
    }
    if (link->kind == BOP_LINK_SERIAL && starts_with_word(rest, link->path)) {
        buffer_append_text(out, SERIAL_PORT);
        return strlen(link->path);
    }

    /* In a frame such numbers may as well be a version, on which a plugin depends. */
    const size_t length = strictness == IN_PROSE ? address_length(rest) : 0;

    if (length > 0) {
        buffer_append_text(out, EXAMPLE_ADDRESS);
    }
    return length;
}

static struct buffer replace_all(const char *data, size_t length, const struct link_address *link,
                                 enum strictness strictness)
{
    struct buffer out = {0};

    for (size_t at = 0; at < length;) {
        const bool starts_word = at == 0 || (!is_in_name(data[at - 1]) && data[at - 1] != '.');
        const size_t replaced = starts_word ? replace_at(&out, data + at, link, strictness) : 0;

        if (replaced == 0) {
            buffer_append_byte(&out, data[at]);
        }
        at += replaced > 0 ? replaced : 1;
    }
    return out;
}

static void anonymize_text(char **text, const struct link_address *link, enum strictness strictness)
{
    if (*text != NULL) {
        struct buffer out = replace_all(*text, strlen(*text), link, strictness);

        free(*text);
        *text = buffer_release(&out);
    }
}

static void anonymize_frame(struct capture_event *frame, const struct link_address *link)
{
    const struct buffer out =
        replace_all(buffer_text(&frame->bytes), frame->bytes.length, link, IN_DATA);

    buffer_free(&frame->bytes);
    frame->bytes = out;
}

static char *anonymous_link(const char *text, const struct link_address *link)
{
    struct buffer out = {0};

    if (link->kind == BOP_LINK_MULTICAST) {
        return text_copy("multicast:");
    }
    if (link->kind == BOP_LINK_SERIAL) {
        return text_copy("serial:" SERIAL_PORT);
    }
    if (link->host[0] == '\0') {
        return text_copy(text);
    }

    buffer_print(&out, "%s://" CAPTURE_HOST, link->scheme);
    if (link->has_port) {
        buffer_print(&out, ":%u", link->port);
    }
    buffer_append_text(&out, link->path);
    return buffer_release(&out);
}

static void anonymize_setting(struct setting *setting, const struct link_address *link)
{
    if (text_equal_ignoring_case(setting->key, "link")) {
        char *anonymous = anonymous_link(setting->value, link);

        free(setting->value);
        setting->value = anonymous;
    } else if (strchr(setting->value, '.') != NULL) {
        anonymize_text(&setting->value, link, IN_PROSE);
    }
}

void anonymize_capture(struct capture *capture, const struct link_address *link)
{
    anonymize_text(&capture->model, link, IN_DATA);
    for (size_t i = 0; i < capture->settings.count; i++) {
        anonymize_setting(&capture->settings.items[i], link);
    }

    for (size_t i = 0; i < capture->event_count; i++) {
        struct capture_event *event = &capture->events[i];
        const bool is_command = event->kind == CAPTURE_SET || event->kind == CAPTURE_DO;

        anonymize_text(&event->text, link, is_command ? IN_DATA : IN_PROSE);
        if (capture_is_frame(event)) {
            anonymize_frame(event, link);
        }
    }
}
