#include "language/verbs.h"

#include "base/choices.h"

#include <string.h>

#define OPTIONS_OF_CUES                                                                            \
    (OPTION_BIT(OPTION_FADE) | OPTION_BIT(OPTION_UP) | OPTION_BIT(OPTION_DOWN) |                   \
     OPTION_BIT(OPTION_DELAY) | OPTION_BIT(OPTION_FOLLOW) | OPTION_BIT(OPTION_LABEL) |             \
     OPTION_BIT(OPTION_LINK) | OPTION_BIT(OPTION_LOOP))

static const struct verb verbs[VERB_COUNT] = {
#define VERB(id, handler, ...) [VERB_##id] = {__VA_ARGS__},
#include "language/verbs.inc"
#undef VERB
};

static const char *const placeholders[PARAMETER_COUNT] = {
    [PARAMETER_POINTS] = "POINTS",
    [PARAMETER_POINT] = "POINT",
    [PARAMETER_MANY_POINTS] = "POINTS...",
    [PARAMETER_VALUE] = "VALUE",
    [PARAMETER_AMOUNT] = "AMOUNT",
    [PARAMETER_KEYPAD] = "DEVICE.GROUP LINE",
    [PARAMETER_CHANNELS] = "CHANNELS [SETTING...]",
    [PARAMETER_NUMBERS] = "CHANNELS",
    [PARAMETER_PATCH] = "CHANNELS [PROFILE]",
    [PARAMETER_PALETTE] = "colour|position|beam [CHANNELS]",
    [PARAMETER_FILES] = "FILE...",
    [PARAMETER_SEARCH] = "WORD...",
    [PARAMETER_TARGET] = "DEVICE|POINTS",
    [PARAMETER_ACTION] = "ACTION [ARG...]",
    [PARAMETER_LEVEL] = "LEVEL",
    [PARAMETER_SWITCH] = "on|off|toggle",
    [PARAMETER_DIRECTION] = DIRECTION_NAMES,
    [PARAMETER_SECONDS] = "SECONDS",
    [PARAMETER_TEXT] = "TEXT",
    [PARAMETER_NEW_NAME] = "NAME",
    [PARAMETER_SCENE] = "SCENE",
    [PARAMETER_GROUP] = "GROUP",
    [PARAMETER_RULE] = "RULE",
    [PARAMETER_CUE_LIST] = "LIST",
    [PARAMETER_CUE] = "[LIST/]NUMBER",
    [PARAMETER_CUE_OR_0] = "[LIST/]NUMBER",
    [PARAMETER_NEW_CUE] = "[LIST/]NEW",
    [PARAMETER_SUBMASTER] = "SUB",
    [PARAMETER_PALETTE_NAME] = "NAME",
    [PARAMETER_EFFECT] = "EFFECT",
    [PARAMETER_PATTERN] = PATTERN_NAMES,
    [PARAMETER_VERB] = "COMMAND",
};

const struct verb *verb_by_id(enum verb_id id)
{
    return &verbs[id];
}

struct choice verb_word(const struct verb *verb, size_t position)
{
    const char *space = strchr(verb->name, ' ');
    struct choice word = {""};

    if (position == 0) {
        text_store(word.text, strcspn(verb->name, " ") + 1, verb->name);
    } else if (space != NULL) {
        text_store(word.text, sizeof word.text, space + 1);
    }
    return word;
}

bool verb_is_first_word(const char *word)
{
    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        if (text_equal_ignoring_case(verb_word(&verbs[id], 0).text, word)) {
            return true;
        }
    }
    return false;
}

enum verb_id verb_find(char *const *words, size_t count, size_t *used)
{
    for (enum verb_id id = 0; id < VERB_COUNT && count > 0; id++) {
        if (!text_equal_ignoring_case(verb_word(&verbs[id], 0).text, words[0])) {
            continue;
        }

        const struct choice second = verb_word(&verbs[id], 1);

        *used = second.text[0] != '\0' ? 2 : 1;
        if (*used == 1 || (count > 1 && text_equal_ignoring_case(second.text, words[1]))) {
            return id;
        }
    }

    *used = 0;
    return VERB_COUNT;
}

bool verb_takes(const struct verb *verb, enum option option)
{
    return option_by_id(option)->is_universal || (verb->options & OPTION_BIT(option)) != 0;
}

const char *verb_placeholder(enum parameter parameter)
{
    return placeholders[parameter];
}

void verb_print_usage(struct buffer *out, const struct verb *verb)
{
    buffer_append_text(out, verb->name);
    for (size_t i = 0; i < VERB_MAX_PARAMETERS && verb->parameters[i] != PARAMETER_END; i++) {
        buffer_print(out, i < verb->required ? " %s" : " [%s]", placeholders[verb->parameters[i]]);
    }

    for (enum option option = 0; option < OPTION_COUNT; option++) {
        if ((verb->options & OPTION_BIT(option)) != 0) {
            buffer_append_byte(out, ' ');
            option_print_usage(out, option_by_id(option));
        }
    }
}
