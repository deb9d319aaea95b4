/* The ten-minute starts, done as they are written: each block in turn.
 *
 *     sh       Each line must succeed. One that ends in "&" runs on until "kill $!". One that opens
 *              the console runs on a terminal, until the next line that names no socket.
 *     console  Each command is repeated until it prints every line below it, up to any "...".
 *     boardop  Each line is typed into the demo's console, with its ":".
 *     diff     It is applied to the C file that has its unchanged lines.
 *
 * Keys that only the prose names are left to the tests of the screen. */
#include "manual/pages.h"

#include "base/buffer.h"
#include "base/text.h"
#include "harness/harness.h"
#include "language/verbs.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

struct reader {
    const char *setup; /* the `cd` and `export` lines so far */
    struct process *background;
    struct process *console;
};

static struct run run_line(const struct reader *reader, const char *line)
{
    /* Otherwise the console is held up by a full terminal. */
    if (reader->console != NULL) {
        process_output(reader->console);
    }
    return shell("%s%s", reader->setup, line);
}

static const char *script_of(const struct reader *reader, const char *name, const char *line)
{
    return sandbox_write(name, "%sexec %.*s\n", reader->setup, (int)strcspn(line, "&"), line);
}

static void leave_console(struct reader *reader)
{
    if (reader->console != NULL) {
        process_type(reader->console, "q");
        CHECK_NUMBER(process_finish(reader->console).status, 0);
        reader->console = NULL;
    }
}

/* A station's presses fire nothing in the first 250 ms of its link, when no person is ready yet. */
static bool demo_is_ready(const struct reader *reader)
{
    const char *led = run_line(reader, "boardop -S demo get walls.led.1/1 --json").out;

    return run_line(reader, "boardop -S demo health").status == 0 &&
           strstr(led, "assumed") != NULL && strtol(output_field(led, "age_ms"), NULL, 10) > 300;
}

static void do_shell_line(struct reader *reader, const char *line)
{
    if (strstr(line, " -S ") == NULL) {
        leave_console(reader);
    }

    if (text_starts(line, "cd ") || text_starts(line, "export ")) {
        reader->setup = sandbox_text("%s%s\n", reader->setup, line);
    } else if (text_equal(strrchr(line, '&'), "&")) {
        reader->background = process_start("sh '%s'", script_of(reader, "background.sh", line));
        process_await(reader->background, "ready");
    } else if (text_equal(line, "kill $!")) {
        process_stop(reader->background, SIGTERM);
    } else if (text_starts(line, "boardop open ") || text_starts(line, "boardop demo")) {
        reader->console = process_start_on_terminal("sh '%s'", script_of(reader, "open.sh", line));
        process_await(reader->console, "online");
        AWAIT(!text_starts(line, "boardop demo") || demo_is_ready(reader));
    } else {
        const struct run run = run_line(reader, line);

        if (run.status != 0) {
            FAIL("%s ended with status %d\n%s%s", line, run.status, run.out, run.err);
        }
    }
}

/* The first line of the expected output that the command does not print, or NULL. */
static const char *find_missing(struct run run, const struct strings *lines, size_t at)
{
    for (at++; at < lines->count && !text_starts(lines->items[at], "$ "); at++) {
        const char *whole = lines->items[at];
        const char *dots = strstr(whole, "...");
        const char *line = dots != NULL ? sandbox_text("%.*s", (int)(dots - whole), whole) : whole;

        if (strstr(run.out, line) == NULL && strstr(run.err, line) == NULL) {
            return line;
        }
    }
    return NULL;
}

static void await_answer(const struct reader *reader, const struct strings *lines, size_t at)
{
    for (struct patience patience = {0};;) {
        const struct run run = run_line(reader, lines->items[at] + strlen("$ "));
        const char *missing = find_missing(run, lines, at);

        if (missing == NULL) {
            return;
        }
        if (!patience_lasts(&patience)) {
            FAIL("%s never printed\n%s\nbut\n%s%s", lines->items[at], missing, run.out, run.err);
        }
    }
}

/* The text on one side of a diff, which lacks the lines with this sign. */
static const char *side_of(const struct strings *lines, char other_sign)
{
    struct buffer text = {0};

    for (size_t i = 0; i < lines->count; i++) {
        if (lines->items[i][0] != other_sign) {
            buffer_print(&text, "%s\n", lines->items[i] + 1);
        }
    }
    return sandbox_keep(buffer_release(&text));
}

static void apply_diff(const struct strings *lines)
{
    const struct strings paths = pages_lines(shell_ok("ls */*.c"));
    const char *before = side_of(lines, '+');

    for (size_t i = 0; i < paths.count; i++) {
        const char *text = sandbox_read(paths.items[i]);
        const char *place = strstr(text, before);

        if (place != NULL) {
            sandbox_write(paths.items[i], "%.*s%s%s", (int)(place - text), text,
                          side_of(lines, '-'), place + strlen(before));
            return;
        }
    }
    FAIL("no file has\n%s", before);
}

/* A person sees a command end before typing the next. The demo's own commands are not logged. */
static void do_prompt_line(const struct reader *reader, const char *line)
{
    const char *command = line + strlen(":");

    process_type(reader->console, "%s\r", line);
    if (verb_is_first_word(sandbox_text("%.*s", (int)strcspn(command, " "), command))) {
        AWAIT(strstr(run_line(reader, "boardop -S demo log --source console").out, command) !=
              NULL);
        AWAIT(strstr(run_line(reader, "boardop -S demo get rack").out, "pending") == NULL);
    }
}

static void do_block(struct reader *reader, const struct passage *block)
{
    const struct strings lines = pages_lines(block->text);

    if (text_equal(block->tag, "diff")) {
        apply_diff(&lines);
    }

    for (size_t i = 0; i < lines.count; i++) {
        if (text_equal(block->tag, "sh")) {
            do_shell_line(reader, lines.items[i]);
        } else if (text_equal(block->tag, "console") && text_starts(lines.items[i], "$ ")) {
            await_answer(reader, &lines, i);
        } else if (text_equal(block->tag, "boardop")) {
            do_prompt_line(reader, lines.items[i]);
        }
    }
}

static void follow(const char *path)
{
    const struct page page = page_read(path);
    struct reader reader = {.setup = ""};

    CHECK(page.count > 0);
    for (size_t i = 0; i < page.count; i++) {
        do_block(&reader, &page.passages[i]);
    }
    leave_console(&reader);
}

TEST(a_plugin_author_builds_drives_and_extends_a_plugin)
{
    sandbox_enter();
    setenv("CC", MANUAL_COMPILER, 1);
    setenv("CMAKE_PREFIX_PATH", HARNESS_BUILD_DIR, 1);
    follow("docs/start-plugin.md");
}

TEST(an_operator_explains_and_locks_a_light_and_loses_a_device)
{
    follow("docs/start-operator.md");
}

TEST(a_lighting_tech_runs_the_demos_show_and_adds_a_cue)
{
    follow("docs/start-lighting.md");
}
