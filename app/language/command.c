#include "language/command.h"

#include "base/memory.h"
#include "base/number.h"
#include "language/action.h"
#include "language/assign.h"
#include "language/chan.h"
#include "language/keypad.h"
#include "language/line.h"
#include "language/phrase.h"
#include "language/words.h"
#include "model/channel.h"
#include "model/field.h"
#include "model/value.h"

#include <math.h>
#include <string.h>

struct parser {
    const struct site *site;
    const char *selected;
    struct command *command;
    struct strings words;
    bool has_phrase; /* its first word is a label joined from several */
    size_t at;       /* the first word of the parameter being read */
    struct error *error;
};

static bool read_points(struct parser *parser, const char *text)
{
    return address_resolve_typed(parser->site, &text, 1, &parser->command->points, parser->error);
}

static bool read_point(struct parser *parser, const char *text)
{
    struct span point;

    if (!address_resolve_one(parser->site, text, &point, parser->error)) {
        return false;
    }

    selection_add(&parser->command->points, point);
    return true;
}

/* The words are either one label with spaces, or one address each. */
static bool read_many_points(struct parser *parser, const char *text)
{
    struct selection *points = &parser->command->points;

    if (address_resolve_typed(parser->site, &text, 1, points, NULL)) {
        return true;
    }

    selection_free(points);
    return address_resolve_typed(parser->site,
                                 (const char *const *)parser->words.items + parser->at,
                                 parser->words.count - parser->at, points, parser->error);
}

static bool read_value(struct parser *parser, const char *text)
{
    return assign_value(parser->command, text, parser->error);
}

static bool read_amount(struct parser *parser, const char *text)
{
    return assign_step(parser->command, text, parser->error);
}

static bool read_keypad(struct parser *parser, const char *text)
{
    struct buffer line = {0};

    (void)text;
    for (size_t i = parser->at + 1; i < parser->words.count; i++) {
        const bool is_name = text_equal_ignoring_case(parser->words.items[i - 1], "group");

        buffer_print(&line, is_name ? " \"%s\"" : " %s", parser->words.items[i]);
    }

    const bool read =
        keypad_parse(parser->site, parser->words.items[parser->at], buffer_text(&line),
                     parser->selected, parser->command, parser->error);

    buffer_free(&line);
    return read;
}

static bool read_channels(struct parser *parser, const char *text)
{
    const struct strings rest = {parser->words.items + parser->at,
                                 parser->words.count - parser->at};

    (void)text;
    return chan_parse(parser->site, &rest, parser->selected, parser->command, parser->error);
}

static bool read_words(struct parser *parser, const char *text)
{
    (void)text;
    for (size_t i = parser->at; i < parser->words.count; i++) {
        strings_add(&parser->command->arguments, parser->words.items[i]);
    }
    return true;
}

static bool read_target(struct parser *parser, const char *text)
{
    parser->command->device = site_find_device(parser->site, text);
    return parser->command->device != NULL || read_points(parser, text);
}

static bool read_action(struct parser *parser, const char *text)
{
    (void)text;
    return action_parse(parser->command, parser->words.items + parser->at,
                        parser->words.count - parser->at, parser->error);
}

static bool read_level(struct parser *parser, const char *text)
{
    struct command *command = parser->command;
    const struct selection *points = &command->points;
    bool is_fine = command->verb == VERB_PARK && points->span_count > 0;

    /* Attributes can be parked between two steps. */
    for (size_t i = 0; i < points->span_count; i++) {
        is_fine &= channel_is_group(points->spans[i].group);
    }
    return is_fine
               ? value_parse(&points->spans[0].group->shape, text, &command->number, parser->error)
               : value_parse_level(text, &command->number, parser->error);
}

static bool refuse_word(struct parser *parser, const char *text)
{
    error_write(parser->error, ERROR_WRONG, "\"%s\" does not fit here", text);
    return line_append_usage(parser->command, parser->error);
}

static bool read_switch(struct parser *parser, const char *text)
{
    const int position = choices_find("toggle|off|on", text);

    parser->command->number = position - 1;
    return position >= 0 || refuse_word(parser, text);
}

static bool read_direction(struct parser *parser, const char *text)
{
    parser->command->number = choices_find(DIRECTION_NAMES, text);
    return parser->command->number >= 0 || refuse_word(parser, text);
}

static bool read_pattern(struct parser *parser, const char *text)
{
    parser->command->number = choices_find(PATTERN_NAMES, text);
    return parser->command->number >= 0 || refuse_word(parser, text);
}

static bool read_seconds(struct parser *parser, const char *text)
{
    return line_parse_seconds(verb_by_id(parser->command->verb)->name, text,
                              &parser->command->number, parser->error);
}

static bool read_text(struct parser *parser, const char *text)
{
    text_replace(&parser->command->text, text);
    return true;
}

bool command_check_name(const char *name, struct error *error)
{
    const size_t length = strlen(name);

    if (length == 0 || length > TEXT_MAX_NAME || !text_is_clean(name) || name[0] == ' ' ||
        name[length - 1] == ' ' || strpbrk(name, "[]\"=;#,./\\") != NULL) {
        return error_set(
            error, ERROR_WRONG,
            "\"%.80s\" cannot be a name; use up to %d letters, digits, spaces and hyphens", name,
            TEXT_MAX_NAME);
    }
    return true;
}

static bool read_name(struct parser *parser, const char *text)
{
    struct command *command = parser->command;

    text_replace(command->name == NULL ? &command->name : &command->text, text);
    return text[0] != '\0' || refuse_word(parser, text);
}

static bool read_new_name(struct parser *parser, const char *text)
{
    return command_check_name(text, parser->error) && read_name(parser, text);
}

bool command_parse_cue_number(const char *text, double *number, struct error *error)
{
    if (!number_parse_real(text, number) || *number <= 0 || *number > COMMAND_MAX_CUE ||
        fabs(*number * 1000 - round(*number * 1000)) > 1e-6) {
        return error_set(error, ERROR_WRONG,
                         "\"%.80s\" is no cue; write a number above 0 and up to %d with at most "
                         "three decimals, as in 2.5 or act1/2.5",
                         text, COMMAND_MAX_CUE);
    }
    return true;
}

/* What follows the list's name, or NULL when that cannot be a name. */
static const char *split_cue(const char *text, char **list, struct error *error)
{
    const char *slash = strrchr(text, '/');

    if (slash == NULL) {
        return text;
    }

    *list = text_copy_part(text, (size_t)(slash - text));
    return command_check_name(*list, error) ? slash + 1 : NULL;
}

bool command_parse_cue(const char *text, char **list, double *number, struct error *error)
{
    const char *rest = split_cue(text, list, error);

    return rest != NULL && command_parse_cue_number(rest, number, error);
}

bool command_parse_loop(const char *text, uint32_t *times, struct error *error)
{
    int64_t number = 0;

    if (!text_equal_ignoring_case(text, "forever") &&
        (!number_parse_integer(text, &number) || number < 1 || number > COMMAND_MAX_LOOP)) {
        return error_set(error, ERROR_WRONG, "a loop plays 1 to %d times or forever, not \"%.80s\"",
                         COMMAND_MAX_LOOP, text);
    }

    *times = (uint32_t)number;
    return true;
}

static bool read_cue(struct parser *parser, const char *text)
{
    return command_parse_cue(text, &parser->command->name, &parser->command->number, parser->error);
}

static bool read_cue_or_0(struct parser *parser, const char *text)
{
    struct command *command = parser->command;
    const char *rest = split_cue(text, &command->name, parser->error);

    return rest != NULL && (text_equal(rest, "0") ||
                            command_parse_cue_number(rest, &command->number, parser->error));
}

static bool read_new_cue(struct parser *parser, const char *text)
{
    struct command *command = parser->command;

    return command_parse_cue(text, &command->text, &command->new_number, parser->error);
}

static const struct parameter_reader {
    bool (*read)(struct parser *parser, const char *text);
    bool takes_rest; /* of the words */
    bool needs_site;
    bool is_name; /* as the last parameter it takes the rest, and so needs no quotes */
} readers[PARAMETER_COUNT] = {
    [PARAMETER_POINTS] = {.read = read_points, .needs_site = true},
    [PARAMETER_POINT] = {.read = read_point, .needs_site = true},
    [PARAMETER_MANY_POINTS] = {.read = read_many_points, .takes_rest = true, .needs_site = true},
    [PARAMETER_VALUE] = {.read = read_value, .takes_rest = true, .needs_site = true},
    [PARAMETER_AMOUNT] = {.read = read_amount, .needs_site = true},
    [PARAMETER_KEYPAD] = {.read = read_keypad, .takes_rest = true, .needs_site = true},
    [PARAMETER_CHANNELS] = {.read = read_channels, .takes_rest = true, .needs_site = true},
    [PARAMETER_NUMBERS] = {.read = read_words, .takes_rest = true},
    [PARAMETER_PATCH] = {.read = read_words, .takes_rest = true},
    [PARAMETER_PALETTE] = {.read = read_words, .takes_rest = true},
    [PARAMETER_FILES] = {.read = read_words, .takes_rest = true},
    [PARAMETER_SEARCH] = {.read = read_words, .takes_rest = true},
    [PARAMETER_TARGET] = {.read = read_target, .needs_site = true},
    [PARAMETER_ACTION] = {.read = read_action, .takes_rest = true, .needs_site = true},
    [PARAMETER_LEVEL] = {.read = read_level},
    [PARAMETER_SWITCH] = {.read = read_switch},
    [PARAMETER_DIRECTION] = {.read = read_direction},
    [PARAMETER_SECONDS] = {.read = read_seconds},
    [PARAMETER_TEXT] = {.read = read_text, .takes_rest = true},
    [PARAMETER_NEW_NAME] = {.read = read_new_name, .is_name = true},
    [PARAMETER_SCENE] = {.read = read_name, .is_name = true},
    [PARAMETER_GROUP] = {.read = read_name, .is_name = true},
    [PARAMETER_RULE] = {.read = read_name, .is_name = true},
    [PARAMETER_CUE_LIST] = {.read = read_name, .is_name = true},
    [PARAMETER_CUE] = {.read = read_cue},
    [PARAMETER_CUE_OR_0] = {.read = read_cue_or_0},
    [PARAMETER_NEW_CUE] = {.read = read_new_cue},
    [PARAMETER_SUBMASTER] = {.read = read_name, .is_name = true},
    [PARAMETER_PALETTE_NAME] = {.read = read_new_name, .is_name = true},
    [PARAMETER_EFFECT] = {.read = read_name, .is_name = true},
    [PARAMETER_PATTERN] = {.read = read_pattern},
    [PARAMETER_VERB] = {.read = read_text, .takes_rest = true},
};

bool command_takes_rest(enum parameter parameter)
{
    return readers[parameter].takes_rest;
}

/* `cue set 5 chan 1 thru 8 colour amber` has a `chan` line in place of points and a value. */
static bool starts_blind_channels(const struct parser *parser)
{
    return parser->command->verb == VERB_CUE_SET && parser->at == 1 &&
           text_equal_ignoring_case(parser->words.items[1], CHANNEL_DEVICE);
}

static bool read_blind_channels(struct parser *parser)
{
    const struct command *command = parser->command;

    parser->at++;
    if (parser->site == NULL) {
        return true;
    }
    if (!read_channels(parser, NULL)) {
        return false;
    }
    if (command_has(command, OPTION_FADE)) {
        return error_set(parser->error, ERROR_WRONG, "a cue's times are set with cue edit");
    }
    return command->assignments.count + command->arguments.count > 0 ||
           error_set(parser->error, ERROR_WRONG, "give them a value, as in @ 50 or colour amber");
}

static bool read_parameter(struct parser *parser, const struct verb *verb, size_t position)
{
    const struct parameter_reader *reader = &readers[verb->parameters[position]];
    const bool is_last =
        position + 1 == VERB_MAX_PARAMETERS || verb->parameters[position + 1] == PARAMETER_END;
    const bool takes_rest = reader->takes_rest || (reader->is_name && is_last);
    char *text = takes_rest ? words_join(&parser->words, parser->at)
                            : text_copy(parser->words.items[parser->at]);
    const bool read = (reader->needs_site && parser->site == NULL) || reader->read(parser, text);

    if (!read && parser->command->verb == VERB_SCENE_SAVE && position > 0 &&
        strchr(text, '.') == NULL) {
        error_append(parser->error, "; a new name of several words needs quotes");
    }

    parser->at = takes_rest ? parser->words.count : parser->at + 1;
    free(text);
    return read;
}

static bool read_parameters(struct parser *parser)
{
    struct command *command = parser->command;
    const struct verb *verb = verb_by_id(command->verb);

    if (parser->words.count < verb->required) {
        error_write(parser->error, ERROR_WRONG, "%s is missing",
                    verb_placeholder(verb->parameters[parser->words.count]));
        return line_append_usage(command, parser->error);
    }

    for (; parser->at < parser->words.count; command->given++) {
        if (command->given == VERB_MAX_PARAMETERS ||
            verb->parameters[command->given] == PARAMETER_END) {
            return refuse_word(parser, parser->words.items[parser->at]);
        }
        if (starts_blind_channels(parser)) {
            return read_blind_channels(parser);
        }
        if (!read_parameter(parser, verb, command->given)) {
            return false;
        }
    }
    return true;
}

/* A fade needs something to fade. Other points of a mixed group change at once. */
static bool check_fade(const struct command *command, struct error *error)
{
    for (size_t i = 0; i < command->assignments.count; i++) {
        if (command->assignments.items[i].span.group->shape.kind == BOP_KIND_LEVEL) {
            return true;
        }
    }

    return command->assignments.count == 0 || !command_has(command, OPTION_FADE) ||
           error_set(error, ERROR_WRONG, "only levels can fade, and none is named");
}

static bool parse(struct parser *parser, const char *line, bool joins_phrase)
{
    struct command *command = parser->command;
    const bool names_channels = parser->site != NULL && chan_starts_short_line(line) &&
                                channel_device(parser->site) != NULL;
    char *whole = names_channels ? text_format("chan %s", line) : NULL;
    bool parsed = line_read(whole != NULL ? whole : line, command, &parser->words, parser->error);

    free(whole);
    parser->has_phrase =
        parsed && joins_phrase && phrase_join(parser->site, command->verb, &parser->words);
    parsed = parsed && read_parameters(parser) &&
             (command->verb != VERB_TOGGLE || assign_toggle(command, parser->error)) &&
             check_fade(command, parser->error);

    strings_free(&parser->words);
    return parsed;
}

bool command_parse(const struct site *site, const char *line, const char *selected,
                   struct command *command, struct error *error)
{
    struct parser parser = {.site = site, .selected = selected, .command = command, .error = error};

    const bool parsed = parse(&parser, line, true);

    if (parsed || !parser.has_phrase) {
        return parsed;
    }

    /* The words may have matched a label by chance, so try them separately. If that fails too, the
     * first error is kept. */
    command_free(command);
    return parse(&(struct parser){.site = site, .selected = selected, .command = command}, line,
                 false);
}

void command_free(struct command *command)
{
    selection_free(&command->points);
    assignments_free(&command->assignments);
    strings_free(&command->arguments);
    field_free_all(command->values, command->value_count);
    free(command->name);
    free(command->text);
    free(command->label);
    free(command->since);
    free(command->parts);
    free(command->link);
    free(command->loop);
    free(command->until);
    free(command->mode);
    free(command->at);
    free(command->from);
    free(command->days);
    *command = (struct command){0};
}

bool command_has(const struct command *command, enum option option)
{
    return (command->options & OPTION_BIT(option)) != 0;
}

static bool is_risky(const struct command *command)
{
    bool risky = (command->action->flags & BOP_ACTION_RISKY) != 0;

    for (size_t i = 0; i < command->points.span_count; i++) {
        const struct group *group = command->points.spans[i].group;

        if (i == 0 || group != command->points.spans[i - 1].group) {
            const bop_action *action =
                catalog_find_action(group->device->plugin, group, command->action->name);

            risky = risky || (action->flags & BOP_ACTION_RISKY) != 0;
        }
    }
    return risky;
}

enum right command_right(const struct command *command)
{
    const struct verb *verb = verb_by_id(command->verb);
    const bool is_query = (command->verb == VERB_DO && command->action == NULL) ||
                          (verb->is_query_when_bare && command->given == 0) ||
                          ((command->verb == VERB_KEYPAD || command->verb == VERB_CHAN) &&
                           command->assignments.count + command->arguments.count == 0);

    if (is_query) {
        return RIGHT_VIEW;
    }
    if (command->verb == VERB_DO && is_risky(command)) {
        return RIGHT_ADMINISTER;
    }
    return verb->right;
}
