#include "cli/help.h"

#include "base/memory.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/page.h"
#include "language/verbs.h"
#include "language/words.h"

#include <stdio.h>

static const char points_meaning[] =
    "An address such as rack.relay.3, rack.relay.1-8,12 or walls.led.12/3; a label; or a named "
    "group.";
static const char value_meaning[] =
    "on or off; a level such as 50%, full, or the raw 128; an LED's colour, as in blue 25% slow; "
    "open, close or stop; a choice's word; or a number.";
static const char keypad_meaning[] =
    "As in stage.dmx 2 thru 8 - 5 + 12 @ 50 time 3. A level is percent, full, out, +10, -10, the "
    "raw //200, or a spread: 10 thru 90. The word keypad can be left out.";

/* For the words of a usage line that do not explain themselves. */
static const char *const meanings[PARAMETER_COUNT] = {
    [PARAMETER_POINTS] = points_meaning,
    [PARAMETER_MANY_POINTS] = points_meaning,
    [PARAMETER_POINT] = "An address such as rack.relay.3, or a label.",
    [PARAMETER_VALUE] = value_meaning,
    [PARAMETER_KEYPAD] = keypad_meaning,
    [PARAMETER_LEVEL] = "50%, full, or the raw 128.",
    [PARAMETER_CUE] = "As in 2.5 or act2/1. The usual list is main.",
    [PARAMETER_CUE_OR_0] = "As in 2.5 or act2/1. 0 takes the list out, and starts it afresh.",
};

static void print_meanings(const struct verb *verb)
{
    for (size_t i = 0; i < VERB_MAX_PARAMETERS; i++) {
        if (meanings[verb->parameters[i]] != NULL) {
            page_entry(verb_placeholder(verb->parameters[i]), meanings[verb->parameters[i]]);
        }
    }
}

static void print_flags(uint32_t set)
{
    struct buffer usage = {0};

    puts("\nOptions:");
    for (enum flag_id id = 0; id < FLAG_COUNT; id++) {
        const struct flag *flag = flag_by_id(id);

        if ((set & FLAG(id)) != 0 && flag->help != NULL) {
            buffer_truncate(&usage, 0);
            flag_print_usage(&usage, flag);
            page_entry(buffer_text(&usage), flag->help);
        }
    }
    buffer_free(&usage);
}

static void print_subcommands(void)
{
    const struct subcommand *subcommand;

    for (size_t i = 0; (subcommand = commands_at(i)) != NULL; i++) {
        char *usage = text_format("%s %s", subcommand->name, subcommand->usage);

        page_entry(usage, subcommand->help);
        free(usage);
    }
}

static void print_verbs(enum verb_section section)
{
    struct buffer usage = {0};

    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        if (verb_by_id(id)->section == section) {
            buffer_truncate(&usage, 0);
            verb_print_usage(&usage, verb_by_id(id));
            page_entry(buffer_text(&usage), verb_by_id(id)->help);
        }
    }
    buffer_free(&usage);
}

static int print_overview(void)
{
    puts("Usage: boardop [-c FILE] [-S SOCKET] [COMMAND]\n");
    page_paragraph("A terminal console for the relays, inputs, DMX channels and wall stations of a "
                   "building or a stage. To see it without hardware: boardop demo");

    puts("\nThe program:");
    print_subcommands();
    puts("\nPoints and devices:");
    print_verbs(VERBS_FOR_POINTS);
    puts("\nLighting and rules:");
    print_verbs(VERBS_FOR_LIGHTING);
    print_flags(FLAGS_EVERYWHERE | FLAG(FLAG_JSON) | FLAG(FLAG_YES));

    puts("\nExamples:");
    page_entry("set rack.relay.1-4 on", "Switch four relays on.");
    page_entry("set stage.dmx.7 50% --fade 3", "Fade a channel to half.");
    page_entry("get Porch --json", "Read a point by its label.");

    putchar('\n');
    page_paragraph("Exit status: 0 done; 1 refused, timed out or offline; 2 a wrong command, "
                   "address, value or file; 3 no engine.");
    return ERROR_NONE;
}

static void print_one(const char *usage, const char *help, const char *more)
{
    char *heading = text_format("Usage: boardop %s", usage);
    char *text = text_format("%s %s", help, text_or_empty(more));

    page_hanging(heading);
    page_indented(text);
    free(heading);
    free(text);
}

/* A topic is a whole name, or the first word of several. */
static bool is_about(const char *name, const char *topic)
{
    return text_equal(name, topic) || commands_name_starts(name, topic);
}

/* These two return the flags of what they described, or 0 when nothing fits the topic. */

static uint32_t describe_subcommands(const char *topic)
{
    const struct subcommand *subcommand;
    uint32_t flags = 0;

    for (size_t i = 0; (subcommand = commands_at(i)) != NULL; i++) {
        if (is_about(subcommand->name, topic)) {
            char *usage = text_format("%s %s", subcommand->name, subcommand->usage);

            print_one(usage, subcommand->help, subcommand->more);
            flags |= commands_flags(subcommand);
            free(usage);
        }
    }
    return flags;
}

static uint32_t describe_verbs(const char *topic)
{
    uint32_t flags = 0;

    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        const struct verb *verb = verb_by_id(id);
        struct buffer usage = {0};

        if (is_about(verb->name, topic) && verb->section != VERBS_UNLISTED) {
            verb_print_usage(&usage, verb);
            print_one(buffer_text(&usage), verb->help, verb->more_help);
            if (text_equal(verb->name, topic)) {
                print_meanings(verb);
            }
            flags |= FLAG(FLAG_CONFIG) | FLAG(FLAG_JSON) | FLAG(FLAG_YES);
            flags |= verb->takes_files ? FLAG(FLAG_OUTPUT) : 0;
        }
        buffer_free(&usage);
    }
    return flags;
}

static bool describe(const char *topic)
{
    uint32_t flags = describe_subcommands(topic);

    flags |= describe_verbs(topic);
    if (flags != 0) {
        print_flags((flags & ~FLAGS_EVERYWHERE) | FLAG(FLAG_CONFIG) | FLAG(FLAG_SOCKET));
    }
    return flags != 0;
}

static int describe_words(const struct strings *words)
{
    const struct strings pair = {words->items, words->count < 2 ? words->count : 2};
    char *topic = words_join(&pair, 0);
    const bool described = describe(topic) || describe(words->items[0]);
    struct error error = {0};
    size_t used;

    free(topic);
    if (described) {
        return ERROR_NONE;
    }

    error_write(&error, ERROR_WRONG, "there is no help on \"%s\"", words->items[0]);
    commands_find(words->items, 1, &used, &error);
    return invocation_fail(&error);
}

int help_run(const struct invocation *invocation)
{
    return invocation->words.count == 0 ? print_overview() : describe_words(&invocation->words);
}

int help_for(const struct invocation *invocation)
{
    if (!invocation->is_default && invocation->subcommand != NULL &&
        describe(invocation->subcommand->name)) {
        return ERROR_NONE;
    }
    return help_run(invocation);
}
