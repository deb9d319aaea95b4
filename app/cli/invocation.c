#include "cli/invocation.h"

#include "base/suggest.h"
#include "base/text.h"
#include "cli/commands.h"
#include "language/words.h"

#include <stdio.h>
#include <string.h>

#define ALL_FLAGS (FLAG(FLAG_COUNT) - 1)

/* The arguments that are not yet read. */
struct arguments {
    char *const *next;
    size_t count;
};

static const char *take(struct arguments *arguments)
{
    arguments->count--;
    return *arguments->next++;
}

static bool looks_like_flag(const char *word)
{
    return word[0] == '-' && word[1] != '\0';
}

static bool take_flag(struct invocation *invocation, enum flag_id id, struct arguments *arguments,
                      struct error *error)
{
    const struct flag *flag = flag_by_id(id);
    const char *equals = strchr(take(arguments), '=');

    if (flag->value == NULL) {
        invocation->flags[id] = "";
        return equals == NULL || error_set(error, ERROR_WRONG, "%s takes no value", flag->name);
    }

    const char *value = equals != NULL ? equals + 1 : arguments->count > 0 ? take(arguments) : "";

    invocation->flags[id] = value;
    return value[0] != '\0' ||
           error_set(error, ERROR_WRONG, "%s must be followed by %s", flag->name, flag->value);
}

static bool refuse_misplaced(enum flag_id id, struct error *error)
{
    return error_set(error, ERROR_WRONG, "this command does not take %s", flag_by_id(id)->name);
}

static bool refuse_flag(const char *word, uint32_t set, struct error *error)
{
    const enum flag_id elsewhere = flag_find(word, ALL_FLAGS);
    struct suggestion suggestion = {.typed = word};

    if (elsewhere != FLAG_COUNT) {
        return refuse_misplaced(elsewhere, error);
    }

    for (enum flag_id id = 0; id < FLAG_COUNT; id++) {
        if ((set & FLAG(id)) != 0 && flag_by_id(id)->help != NULL) {
            suggest_consider(&suggestion, flag_by_id(id)->name);
        }
    }

    error_write(error, ERROR_WRONG, "unknown option \"%s\"", word);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; --help lists the options");
    }
    return false;
}

/* Takes the words after "--". With `tells_grammar`, passes the "--" on, so that the engine does not
 * read them as options either. */
static void take_plain_words(struct invocation *invocation, const struct arguments *arguments,
                             bool tells_grammar)
{
    for (size_t i = 1; i < arguments->count; i++) {
        if (tells_grammar && text_starts(arguments->next[i], "--")) {
            strings_add(&invocation->words, WORDS_END_OF_OPTIONS);
            tells_grammar = false;
        }
        strings_add(&invocation->words, arguments->next[i]);
    }
}

/* With `passes_options`, what is not in the set stays a word: the grammar has options too. */
static bool take_rest(struct invocation *invocation, struct arguments *arguments, uint32_t set,
                      bool passes_options, struct error *error)
{
    while (arguments->count > 0 && !text_equal(*arguments->next, "--")) {
        const enum flag_id id = flag_find(*arguments->next, set);

        if (id != FLAG_COUNT) {
            if (!take_flag(invocation, id, arguments, error)) {
                return false;
            }
        } else if (looks_like_flag(*arguments->next) && !passes_options) {
            return refuse_flag(*arguments->next, set, error);
        } else {
            strings_add(&invocation->words, take(arguments));
        }
    }

    take_plain_words(invocation, arguments, passes_options);
    return true;
}

static bool take_leading_flags(struct invocation *invocation, struct arguments *arguments,
                               struct error *error)
{
    while (arguments->count > 0 && looks_like_flag(*arguments->next)) {
        const enum flag_id id = flag_find(*arguments->next, ALL_FLAGS);

        if (id == FLAG_COUNT) {
            return refuse_flag(*arguments->next, ALL_FLAGS, error);
        }
        if (!take_flag(invocation, id, arguments, error)) {
            return false;
        }
    }
    return true;
}

static bool refuse_words(const struct invocation *invocation, struct error *error)
{
    const struct subcommand *subcommand = invocation->subcommand;
    const char *extra = invocation_word(invocation, subcommand->most);

    error_write(error, ERROR_WRONG, "usage: boardop %s%s%s", subcommand->name,
                subcommand->usage[0] != '\0' ? " " : "", subcommand->usage);
    if (extra != NULL) {
        error_prefix(error, "\"%.100s\" does not fit here; ", extra);
    }
    if (extra != NULL && text_equal_ignoring_case(text_or_empty(strrchr(extra, '.')), ".ini")) {
        error_append(error, "; a site file is named with -c FILE");
    }
    return false;
}

static bool check_against_subcommand(const struct invocation *invocation, struct error *error)
{
    const struct subcommand *subcommand = invocation->subcommand;

    for (enum flag_id id = 0; id < FLAG_COUNT; id++) {
        if (invocation_has(invocation, id) && (commands_flags(subcommand) & FLAG(id)) == 0) {
            return refuse_misplaced(id, error);
        }
    }

    return (invocation->words.count >= subcommand->least &&
            invocation->words.count <= subcommand->most) ||
           refuse_words(invocation, error);
}

bool invocation_parse(struct invocation *invocation, char *const *arguments, size_t count,
                      struct error *error)
{
    struct arguments rest = {arguments, count};
    size_t used = 0;

    if (!take_leading_flags(invocation, &rest, error)) {
        return false;
    }

    invocation->is_default = rest.count == 0;

    const struct subcommand *subcommand = commands_find(rest.next, rest.count, &used, error);

    rest = (struct arguments){rest.next + used, rest.count - used};
    if (subcommand == NULL) {
        take_rest(invocation, &rest, FLAGS_EVERYWHERE, true, NULL);
        return false;
    }

    invocation->subcommand = subcommand;
    return take_rest(invocation, &rest, commands_flags(subcommand), subcommand->passes_options,
                     error) &&
           check_against_subcommand(invocation, error);
}

bool invocation_parse_line(struct invocation *invocation, const struct strings *words,
                           struct error *error)
{
    struct arguments rest = {words->items, words->count};

    return take_rest(invocation, &rest, FLAGS_OF_LINES, true, error);
}

void invocation_free(struct invocation *invocation)
{
    strings_free(&invocation->words);
}

bool invocation_has(const struct invocation *invocation, enum flag_id flag)
{
    return invocation->flags[flag] != NULL;
}

bool invocation_has_only_socket(const struct invocation *invocation)
{
    return invocation_has(invocation, FLAG_SOCKET) && !invocation_has(invocation, FLAG_CONFIG);
}

const char *invocation_word(const struct invocation *invocation, size_t position)
{
    return position < invocation->words.count ? invocation->words.items[position] : NULL;
}

int invocation_fail(const struct error *error)
{
    fflush(stdout);
    fprintf(stderr, "boardop: %s\n", error->message);
    return (int)error->code;
}
