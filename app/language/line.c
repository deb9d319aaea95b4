#include "language/line.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/suggest.h"
#include "language/chan.h"
#include "language/words.h"

#include <string.h>

bool line_append_usage(const struct command *command, struct error *error)
{
    struct buffer usage = {0};

    verb_print_usage(&usage, verb_by_id(command->verb));
    error_append(error, "; write: %s", buffer_text(&usage));
    buffer_free(&usage);
    return false;
}

bool line_parse_seconds(const char *name, const char *text, double *seconds, struct error *error)
{
    if (!number_parse_seconds(text, seconds) || *seconds > COMMAND_MAX_SECONDS) {
        return error_set(error, ERROR_WRONG,
                         "%s takes 0 to %d seconds, not \"%s\"; write 90, 15m or 1h30m", name,
                         COMMAND_MAX_SECONDS, text);
    }
    return true;
}

static bool parse_duration(const char *name, const char *text, double *seconds, struct error *error)
{
    return (number_parse_seconds(text, seconds) &&
            *seconds <= COMMAND_MAX_DAYS * CLOCK_DAY_SECONDS) ||
           error_set(error, ERROR_WRONG,
                     "%s takes up to %d days, not \"%s\"; write 90s, 15m, 1h30m or 7d", name,
                     COMMAND_MAX_DAYS, text);
}

static bool refuse_second_word(const char *first, struct error *error)
{
    struct buffer choices = {0};
    struct buffer list = {0};

    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        if (text_equal_ignoring_case(verb_word(verb_by_id(id), 0).text, first)) {
            buffer_separate(&choices, "|");
            buffer_append_text(&choices, verb_word(verb_by_id(id), 1).text);
        }
    }

    choices_print(&list, buffer_text(&choices));
    error_write(error, ERROR_WRONG, "\"%s\" goes on with %s", first, buffer_text(&list));
    buffer_free(&list);
    buffer_free(&choices);
    return false;
}

static bool refuse_verb(const char *word, struct error *error)
{
    struct suggestion suggestion = {.typed = word};

    if (verb_is_first_word(word)) {
        return refuse_second_word(word, error);
    }
    if (chan_starts_short_line(word)) {
        return error_set(error, ERROR_WRONG,
                         "a keypad line needs a group, as in: keypad DEVICE.dmx 1 thru 10 @ 50");
    }

    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        suggest_consider(&suggestion, verb_word(verb_by_id(id), 0).text);
    }

    error_write(error, ERROR_WRONG, "unknown command \"%s\"", word);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; \"help\" lists them");
    }
    return false;
}

/* The option that a word such as "--fade" or "--fade=3" names, if the verb takes it; or
 * OPTION_COUNT. */
static enum option option_of(const struct verb *verb, const char *word)
{
    if (word[0] != '-') {
        return OPTION_COUNT;
    }

    char *name = text_copy_part(word, strcspn(word, "="));
    const enum option id = option_find(name);

    free(name);
    return id != OPTION_COUNT && verb_takes(verb, id) ? id : OPTION_COUNT;
}

static bool store_option(struct command *command, enum option id, const char *value,
                         struct error *error)
{
    const struct verb_option *option = option_by_id(id);

    if (value == NULL) {
        error_write(error, ERROR_WRONG, "%s needs a value", option->name);
        return line_append_usage(command, error);
    }

    if (option->text_offset != 0) {
        text_replace((char **)((char *)command + option->text_offset), value);
        return true;
    }
    if (option->value == OPTION_TAKES_DURATION) {
        return parse_duration(option->name, value, &command->seconds[id], error);
    }
    if (option->value == OPTION_TAKES_SECONDS_OR_NONE && text_equal_ignoring_case(value, "none")) {
        command->seconds[id] = -1;
        return true;
    }
    return line_parse_seconds(option->name, value, &command->seconds[id], error);
}

/* Reads the option at `*position`, and leaves that on its last word. */
static bool read_option(struct command *command, enum option id, const struct strings *all,
                        size_t *position, struct error *error)
{
    const struct verb_option *option = option_by_id(id);
    const char *value = strchr(all->items[*position], '=');

    command->options |= OPTION_BIT(id);
    if (option->value == OPTION_TAKES_NOTHING) {
        return value == NULL || error_set(error, ERROR_WRONG, "%s takes no value", option->name);
    }

    if (value != NULL) {
        value++;
    } else if (*position + 1 < all->count) {
        value = all->items[++*position];
    }
    return store_option(command, id, value, error);
}

static bool is_unknown_option(const struct command *command, const char *word)
{
    /* An action's arguments may be written --name=value, and are checked with the action. */
    const bool may_be_argument = command->verb == VERB_DO && strchr(word, '=') != NULL;

    return strncmp(word, "--", 2) == 0 && text_is_name(choices_at(word + 2, 0).text) &&
           !may_be_argument;
}

/* "--" ends the options only before a word that looks like one. Elsewhere it is plain text, since
 * labels and reasons contain dashes. */
static bool ends_options(const struct strings *all, size_t position)
{
    return text_equal(all->items[position], WORDS_END_OF_OPTIONS) && position + 1 < all->count &&
           text_starts(all->items[position + 1], "--");
}

static bool sort_words(struct command *command, const struct strings *all, size_t first,
                       struct strings *words, struct error *error)
{
    size_t i = first;

    for (; i < all->count && !ends_options(all, i); i++) {
        const char *word = all->items[i];
        const enum option option = option_of(verb_by_id(command->verb), word);

        if (option != OPTION_COUNT) {
            if (!read_option(command, option, all, &i, error)) {
                return false;
            }
        } else if (is_unknown_option(command, word)) {
            error_write(error, ERROR_WRONG, "unknown option \"%s\"", word);
            return line_append_usage(command, error);
        } else {
            strings_add(words, word);
        }
    }

    for (i++; i < all->count; i++) {
        strings_add(words, all->items[i]);
    }
    return true;
}

/* "net.dmx 1 thru 10 @ 50" is short for a keypad line, and "cue go" for "go". */
static enum verb_id find_verb(const struct strings *all, size_t *used)
{
    const enum verb_id verb = verb_find(all->items, all->count, used);

    if (verb != VERB_COUNT || all->count < 2) {
        return verb;
    }
    if (strchr(all->items[0], '.') != NULL) {
        return VERB_KEYPAD;
    }

    const enum verb_id playback = verb_find(all->items + 1, all->count - 1, used);

    if (playback == VERB_COUNT || !verb_by_id(playback)->may_follow_cue ||
        !text_equal_ignoring_case(all->items[0], "cue")) {
        return VERB_COUNT;
    }

    *used = 2;
    return playback;
}

static bool read_words(const struct strings *all, struct command *command, struct strings *words,
                       struct error *error)
{
    size_t used = 0;

    if (all->count == 0) {
        return error_set(error, ERROR_WRONG, "the line is empty; \"help\" lists the commands");
    }

    const enum verb_id verb = find_verb(all, &used);

    if (verb == VERB_COUNT) {
        return refuse_verb(all->items[0], error);
    }

    command->verb = verb;
    return sort_words(command, all, used, words, error);
}

bool line_read(const char *line, struct command *command, struct strings *words,
               struct error *error)
{
    struct strings all = {0};

    *command = (struct command){.verb = VERB_HELP};

    const bool read = words_split(line, &all, error) && read_words(&all, command, words, error);

    strings_free(&all);
    return read;
}
