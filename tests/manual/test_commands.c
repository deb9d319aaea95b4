/* The commands that the manual shows, through the real parsers. Nothing is run. Verbs and options
 * are always checked; addresses, values and actions are, on the devices of site.ini. test_pages.c
 * says how blocks are tagged. */
#include "manual/sites.h"

#include "app/sample/sample.h"
#include "base/choices.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/demo/prompt.h"
#include "console/context.h"
#include "console/modes/own_commands.h"
#include "harness/harness.h"
#include "language/keypad.h"
#include "language/words.h"

#include <string.h>

#define BLANKS " \t"
#define SEPARATORS "&&|;|&"

/* Up to a comment: in a shell any word that starts with "#", and in a script a lone one. */
static const char *without_comment(const char *line, bool is_shell)
{
    const char *word = line + strspn(line, BLANKS);
    const char *first = word;

    while (*word != '\0' && !(*word == '#' && (is_shell || word == first || word[1] == ' '))) {
        word = words_end_of_first(word);
        word += strspn(word, BLANKS);
    }
    return sandbox_text("%.*s", (int)(word - first), first);
}

/* The console's own commands, and the demo's. */
static bool is_for_console(const char *line)
{
    static struct console console;
    static struct console_options options;
    struct strings words = {0};

    options = demo_prompt_options(NULL);
    console.options = &options;
    words_split(line, &words, NULL);

    const bool is_found = own_command_find(&console, &words) != NULL;

    strings_free(&words);
    return is_found;
}

/* `boardop check` parses a rule's lines against the site, so the line becomes one. */
static void check_on_site(const struct passage *block, const char *line, const struct verb *verb)
{
    struct strings words = {0};

    words_split(line, &words, NULL);

    const bool fits_rule = verb->right == RIGHT_OPERATE && !verb->needs_operator;
    const bool needs_shell = strpbrk(line, "$@") != NULL;

    if (fits_rule && !needs_shell && words.count > 1 && sites_has_device(words.items[1])) {
        sites_check(block, sandbox_text("[rule example]\nwhen = away on\ndo = %s --yes\n", line),
                    "");
    }
    strings_free(&words);
}

static void check_grammar(const struct passage *block, const char *line)
{
    struct command command = {0};
    struct error error;
    const bool is_parsed =
        strspn(line, "0123456789@") > 0
            ? keypad_parse(sample_site(), "net.dmx", line, "net.dmx.1/1", &command, &error)
            : command_parse(NULL, line, NULL, &command, &error);

    if (!is_parsed) {
        pages_complain(block, "%s: %s", line, error.message);
    } else {
        check_on_site(block, line, verb_by_id(command.verb));
    }
    command_free(&command);
}

static void check_prompt_line(const struct passage *block, const char *text)
{
    const char *line = without_comment(text + (text[0] == ':'), false);

    if (line[0] != '\0' && !is_for_console(line)) {
        check_grammar(block, line);
    }
}

static void check_prompt_lines(const struct passage *block)
{
    const struct strings lines = pages_lines(block->text);

    for (size_t i = 0; i < lines.count; i++) {
        check_prompt_line(block, lines.items[i]);
    }
}

TEST(every_line_for_the_prompt_is_parsed)
{
    pages_check("boardop", check_prompt_lines);
}

/* The line of the grammar that a subcommand passes on, or "". */
static const char *line_of(const struct invocation *invocation)
{
    const struct strings *words = &invocation->words;
    const bool is_run = text_equal(invocation->subcommand->name, "run");
    struct buffer line = {0};

    if (!invocation->subcommand->passes_options || invocation_has(invocation, FLAG_HELP)) {
        return "";
    }
    if (is_run && words->count == 1) {
        return text_equal(words->items[0], "-") ? "" : words->items[0];
    }

    buffer_append_text(&line, is_run ? "" : invocation->subcommand->name);
    for (size_t i = 0; i < words->count; i++) {
        words_append(&line, words->items[i]);
    }
    return sandbox_keep(buffer_release(&line));
}

static void check_arguments(const struct passage *block, char *const *words, size_t count)
{
    struct invocation invocation = {0};
    struct error error;

    if (!invocation_parse(&invocation, words, count, &error)) {
        pages_complain(block, "%s", error.message);
    } else if (line_of(&invocation)[0] != '\0') {
        check_grammar(block, line_of(&invocation));
    }
    invocation_free(&invocation);
}

static bool ends_command(const char *word)
{
    return word[0] == '|' || choices_find(SEPARATORS, word) >= 0;
}

static bool is_redirection(const char *word)
{
    return strspn(word + (word[0] == '2'), "<>") > 0;
}

/* What may stand before a command's name: sudo, a variable, or a prompt such as "old$". */
static bool is_prefix(const char *word)
{
    return text_equal(word, "sudo") || strchr(word, '=') != NULL ||
           text_equal(strchr(word, '$'), "$");
}

static void check_shell_line(const struct passage *block, const char *line)
{
    struct strings words = {0};
    bool starts_command = true;

    words_split(without_comment(line, true), &words, NULL);
    for (size_t at = 0; at < words.count; at++) {
        if (starts_command && text_equal(words.items[at], "boardop")) {
            size_t end = at + 1;

            while (end < words.count && !ends_command(words.items[end]) &&
                   !is_redirection(words.items[end])) {
                end++;
            }
            check_arguments(block, words.items + at + 1, end - at - 1);
        }
        starts_command =
            ends_command(words.items[at]) || (starts_command && is_prefix(words.items[at]));
    }
    strings_free(&words);
}

/* The here-document of `boardop run -` is a script, and ends with END. */
static void check_shell_lines(const struct passage *block)
{
    const bool has_output = text_equal(block->tag, "console");
    const struct strings lines = pages_lines(block->text);
    bool in_script = false;

    for (size_t i = 0; i < lines.count; i++) {
        const char *line = lines.items[i];

        while (text_equal(strrchr(line, '\\'), "\\") && i + 1 < lines.count) {
            line = sandbox_text("%.*s%s", (int)strlen(line) - 1, line, lines.items[++i]);
        }

        in_script = in_script && !text_equal(line, "END");
        if (in_script) {
            check_prompt_line(block, line);
        } else if (!has_output || text_starts(line, "$ ")) {
            check_shell_line(block, line);
            in_script = strstr(line, " run - <<") != NULL;
        }
    }
}

static void check_script(const struct passage *block)
{
    const struct run run = shell("sh -n '%s'", sandbox_write("example.sh", "%s", block->text));

    if (run.status != 0) {
        pages_complain(block, "%s", run.err);
    }
    check_shell_lines(block);
}

TEST(every_shell_line_is_parsed)
{
    pages_check("sh", check_script);
    pages_check("console", check_shell_lines);
}

/* A sentence may leave the arguments out, or put a placeholder or an option for the command. */
static void check_mentions(const struct passage *prose)
{
    static const char OPENING[] = "`boardop ";

    for (const char *at = strstr(prose->text, OPENING); at != NULL; at = strstr(at, OPENING)) {
        struct strings words = {0};
        struct error error;
        size_t used;

        at += strlen(OPENING);
        words_split(sandbox_text("%.*s", (int)strcspn(at, "`"), at), &words, NULL);
        if (*at >= 'a' && *at <= 'z' && strchr(at, '`') != NULL &&
            commands_find(words.items, words.count, &used, &error) == NULL) {
            pages_complain(prose, "%s", error.message);
        }
        strings_free(&words);
    }
}

TEST(every_command_that_a_sentence_names_exists)
{
    pages_check(NULL, check_mentions);
}
