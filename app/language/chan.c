#include "language/chan.h"

#include "base/memory.h"
#include "base/number.h"
#include "language/keypad.h"
#include "language/keypad_tokens.h"
#include "model/channel.h"
#include "model/colour.h"

#include <string.h>

bool chan_starts_short_line(const char *text)
{
    return strspn(text, "0123456789@") > 0;
}

static bool is_setting(const char *word)
{
    char *name = text_copy_part(word, strcspn(word, "."));
    const bool is_known = attribute_named(name) != ATTRIBUTE_COUNT ||
                          choices_find("home|colour|color|palette", word) >= 0;

    free(name);
    return is_known;
}

/* Reads the setting at `*position`, and leaves that on its last word. */
static bool read_setting(const struct strings *words, size_t *position, struct command *command,
                         struct error *error)
{
    const char *word = words->items[*position];
    const bool is_colour = choices_find("colour|color", word) >= 0;
    const bool is_home = text_equal_ignoring_case(word, "home");
    struct colour colour;

    if (!is_home && *position + 1 == words->count) {
        return error_set(error, ERROR_WRONG, "%s needs a value%s", word,
                         is_colour ? "; in a shell, quote a colour that starts with #" : "");
    }

    const char *value = is_home ? "" : words->items[++*position];

    strings_add(&command->arguments, is_colour ? "colour" : word);
    strings_add(&command->arguments, value);
    return !is_colour || colour_parse(value, &colour, error);
}

static bool check_points(const struct command *command, struct error *error)
{
    for (size_t i = 0; i < command->points.span_count; i++) {
        const struct span span = command->points.spans[i];

        if (!channel_is_group(span.group) || span.group->shape.id != ATTRIBUTE_INTENSITY) {
            return error_set(error, ERROR_WRONG, "%s is no channel; name channels by number",
                             address_of(span.group, span.first).text);
        }
    }
    return true;
}

bool chan_parse(const struct site *site, const struct strings *words, const char *selected,
                struct command *command, struct error *error)
{
    struct buffer line = {0};
    bool is_read = true;

    for (size_t i = 0; is_read && i < words->count; i++) {
        const bool is_name = i > 0 && text_equal_ignoring_case(words->items[i - 1], "group");

        if (!is_name && is_setting(words->items[i])) {
            is_read = read_setting(words, &i, command, error);
        } else {
            buffer_print(&line, is_name ? " \"%s\"" : " %s", words->items[i]);
        }
    }

    if (is_read && channel_device(site) == NULL) {
        is_read = error_set(error, ERROR_FAILED,
                            "nothing is patched; start with: patch 1 dimmer --at DEVICE.dmx.1");
    }
    is_read = is_read &&
              keypad_parse(site, CHANNEL_DEVICE ".intensity", buffer_text(&line), selected, command,
                           error) &&
              check_points(command, error);
    buffer_free(&line);
    return is_read;
}

static bool read_number(const char **rest, uint32_t *number, struct error *error)
{
    const struct token token = keypad_next_token(rest);
    const char *digits = token.text;

    if (token.kind != TOKEN_NUMBER) {
        return keypad_refuse_token(&token, "a channel number", error);
    }
    return (number_scan(&digits, number) && *digits == '\0' && *number >= 1 &&
            *number <= CHANNEL_MAX_NUMBER) ||
           error_set(error, ERROR_WRONG, "a channel is a whole number from 1 to %d, not %s",
                     CHANNEL_MAX_NUMBER, token.text);
}

static bool add_range(uint32_t from, uint32_t to, bool *is_taken, struct chan_numbers *numbers,
                      struct error *error)
{
    for (uint32_t number = from;; number = from < to ? number + 1 : number - 1) {
        if (is_taken[number]) {
            return error_set(error, ERROR_WRONG, "channel %u is named twice", number);
        }
        is_taken[number] = true;
        *ARRAY_APPEND(numbers->items, numbers->count) = number;
        if (number == to) {
            return true;
        }
    }
}

bool chan_parse_numbers(const char *text, struct chan_numbers *numbers, struct error *error)
{
    bool *is_taken = memory_allocate(CHANNEL_MAX_NUMBER + 1, sizeof *is_taken);
    struct token next = {.kind = TOKEN_PLUS};
    bool is_read = true;

    while (is_read && next.kind == TOKEN_PLUS) {
        uint32_t from = 0;

        is_read = read_number(&text, &from, error);
        next = keypad_next_token(&text);

        uint32_t to = from;

        if (is_read && next.kind == TOKEN_THRU) {
            is_read = read_number(&text, &to, error);
            next = keypad_next_token(&text);
        }
        is_read = is_read && add_range(from, to, is_taken, numbers, error);
    }

    free(is_taken);
    return is_read && (next.kind == TOKEN_END || keypad_refuse_token(&next, "thru or +", error));
}
