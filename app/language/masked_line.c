#include "language/masked_line.h"

#include "base/text.h"
#include "language/line.h"
#include "language/words.h"
#include "model/field.h"

static void mask_arguments(const bop_action *action, bool are_in_order, struct strings *words,
                           size_t first)
{
    struct strings masked = {0};

    field_mask_words(action->arguments, words->items + first, words->count - first, &masked);
    for (size_t i = 0; i < masked.count; i++) {
        free(words->items[first + i]);
        words->items[first + i] = text_copy(are_in_order ? masked.items[i] : FIELD_MASK);
    }
    strings_free(&masked);
}

bool masked_line_hides_raw(const struct device *device, const char *action_name)
{
    return device != NULL && device->plugin != NULL && choices_find("raw", action_name) == 0 &&
           field_list_has_secret(device->plugin->declared.settings);
}

static bool mask_raw(const struct site *site, struct strings *words, size_t position)
{
    if (position == 0 || !masked_line_hides_raw(site_find_device(site, words->items[position - 1]),
                                                words->items[position])) {
        return false;
    }

    for (size_t i = position + 1; i < words->count; i++) {
        free(words->items[i]);
        words->items[i] = text_copy(FIELD_MASK);
    }
    return true;
}

/* The target is not looked up, since a line is logged even when that is wrong. */
static bool mask_after(const struct site *site, bool are_in_order, struct strings *words,
                       size_t position)
{
    bool has_secret = false;

    for (size_t i = 0; i < site->plugin_count; i++) {
        const bop_actions actions = site->plugins[i]->declared.actions;

        for (const bop_action *action = actions.items; action < actions.items + actions.count;
             action++) {
            if (choices_find(action->name, words->items[position]) == 0 &&
                field_list_has_secret(action->arguments)) {
                mask_arguments(action, are_in_order, words, position + 1);
                has_secret = true;
            }
        }
    }
    return has_secret;
}

/* With a command, the words are only those after its verb, and lack its options. */
static void print_words(struct buffer *out, const struct command *command,
                        const struct strings *words)
{
    if (command != NULL) {
        buffer_append_text(out, verb_by_id(command->verb)->name);
    }
    for (size_t i = 0; i < words->count; i++) {
        words_append(out, words->items[i]);
    }
    if (command != NULL && command_has(command, OPTION_YES)) {
        words_append(out, "--yes");
    }
}

static char *mask_action(const struct site *site, const char *line, struct strings *all_words)
{
    struct command command = {0};
    struct strings plain_words = {0};
    struct buffer masked = {0};
    bool has_secret = false;

    /* Where options cannot be told from arguments, every word after the action is masked. */
    const bool is_read = line_read(line, &command, &plain_words, NULL);
    struct strings *words = is_read ? &plain_words : all_words;

    for (size_t i = 0; i + 1 < words->count; i++) {
        has_secret |= mask_raw(site, words, i) || mask_after(site, is_read, words, i);
    }

    if (has_secret) {
        print_words(&masked, is_read ? &command : NULL, words);
    } else {
        buffer_append_text(&masked, line);
    }

    strings_free(&plain_words);
    command_free(&command);
    return buffer_release(&masked);
}

char *masked_line(const struct site *site, const char *line)
{
    struct strings words = {0};

    words_split(line, &words, NULL);

    char *masked = strings_has(&words, "do") ? mask_action(site, line, &words) : text_copy(line);

    strings_free(&words);
    return masked;
}
