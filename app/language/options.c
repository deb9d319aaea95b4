#include "language/options.h"

#include "base/text.h"
#include "language/command.h"

#include <limits.h>

_Static_assert(OPTION_COUNT <= sizeof(option_set) * CHAR_BIT, "option_set needs more bits");

static const struct verb_option options[OPTION_COUNT] = {
    [OPTION_FADE] = {.name = "--fade", .value = OPTION_TAKES_SECONDS},
    [OPTION_UP] = {.name = "--up", .value = OPTION_TAKES_SECONDS},
    [OPTION_DOWN] = {.name = "--down", .value = OPTION_TAKES_SECONDS},
    [OPTION_DELAY] = {.name = "--delay", .value = OPTION_TAKES_SECONDS},
    [OPTION_FOLLOW] = {.name = "--follow", .value = OPTION_TAKES_SECONDS_OR_NONE},
    [OPTION_LABEL] = {.name = "--label",
                      .value = OPTION_TAKES_TEXT,
                      .text_offset = offsetof(struct command, label)},
    [OPTION_LINK] = {.name = "--link",
                     .placeholder = " CUE",
                     .value = OPTION_TAKES_TEXT,
                     .text_offset = offsetof(struct command, link)},
    [OPTION_LOOP] = {.name = "--loop",
                     .placeholder = " TIMES",
                     .value = OPTION_TAKES_TEXT,
                     .text_offset = offsetof(struct command, loop)},
    [OPTION_CUE_ONLY] = {.name = "--cue-only"},
    [OPTION_PERIOD] = {.name = "--period", .value = OPTION_TAKES_SECONDS},
    [OPTION_FROM_INPUT] = {.name = "--from-input"},
    [OPTION_TOGETHER] = {.name = "--together"},
    [OPTION_FOR] = {.name = "--for", .value = OPTION_TAKES_DURATION},
    [OPTION_SINCE] = {.name = "--since",
                      .value = OPTION_TAKES_TIME,
                      .text_offset = offsetof(struct command, since)},
    [OPTION_UNTIL] = {.name = "--until",
                      .value = OPTION_TAKES_TIME,
                      .text_offset = offsetof(struct command, until)},
    [OPTION_TOTALS] = {.name = "--totals"},
    [OPTION_PARTS] = {.name = "--parts",
                      .value = OPTION_TAKES_COUNT,
                      .text_offset = offsetof(struct command, parts)},
    [OPTION_CSV] = {.name = "--csv"},
    [OPTION_FROM] = {.name = "--from",
                     .placeholder = " DATE",
                     .value = OPTION_TAKES_TEXT,
                     .text_offset = offsetof(struct command, from)},
    [OPTION_DAYS] = {.name = "--days",
                     .value = OPTION_TAKES_COUNT,
                     .text_offset = offsetof(struct command, days)},
    [OPTION_MODE] = {.name = "--mode",
                     .value = OPTION_TAKES_TEXT,
                     .text_offset = offsetof(struct command, mode)},
    [OPTION_AT] = {.name = "--at",
                   .value = OPTION_TAKES_TEXT,
                   .text_offset = offsetof(struct command, at)},
    [OPTION_AS] = {.name = "--as",
                   .value = OPTION_TAKES_TEXT,
                   .text_offset = offsetof(struct command, name)},
    [OPTION_YES] = {.name = "--yes", .is_universal = true},
    [OPTION_JSON] = {.name = "--json", .is_universal = true},
};

const struct verb_option *option_by_id(enum option id)
{
    return &options[id];
}

enum option option_find(const char *name)
{
    enum option id = 0;

    while (id < OPTION_COUNT && !text_equal_ignoring_case(options[id].name, name)) {
        id++;
    }
    return id;
}

void option_print_usage(struct buffer *out, const struct verb_option *option)
{
    static const char *const placeholders[] = {
        [OPTION_TAKES_NOTHING] = "",
        [OPTION_TAKES_SECONDS] = " SECONDS",
        [OPTION_TAKES_SECONDS_OR_NONE] = " SECONDS",
        [OPTION_TAKES_DURATION] = " DURATION",
        [OPTION_TAKES_TIME] = " TIME",
        [OPTION_TAKES_COUNT] = " COUNT",
        [OPTION_TAKES_TEXT] = " TEXT",
    };

    buffer_print(out, "[%s%s]", option->name,
                 option->placeholder != NULL ? option->placeholder : placeholders[option->value]);
}
