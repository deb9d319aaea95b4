/* Fills the tables of a man page or a Markdown page from the program's own.
 *
 *     reference roff|markdown PAGE OUTPUT
 *
 * A table goes behind a comment line with "table: NAME", in place of all up to the next empty line.
 */
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/commands.h"
#include "language/verbs.h"
#include "model/field.h"
#include "model/setup.h"

#include <stdio.h>
#include <string.h>

#define MARKER "table: "

enum {
    MAX_PAGE = 1024 * 1024,
    FILE_MODE = 0644,
};

struct page {
    bool is_roff;
    struct buffer text;
};

static void add_escaped(struct page *page, const char *text)
{
    for (; *text != '\0'; text++) {
        if (page->is_roff && *text == '\\') {
            buffer_append_text(&page->text, "\\e");
        } else if (*text == (page->is_roff ? '-' : '|')) {
            buffer_print(&page->text, "\\%c", *text);
        } else {
            buffer_append_byte(&page->text, *text);
        }
    }
}

/* Empties both buffers, for the next row. */
static void add_row(struct page *page, struct buffer *term, struct buffer *meaning)
{
    buffer_append_text(&page->text, page->is_roff ? ".TP\n\\fB" : "| `");
    add_escaped(page, text_trim(term->data));
    buffer_append_text(&page->text, page->is_roff ? "\\fR\n\\&" : "` | ");
    add_escaped(page, text_trim(meaning->data));
    buffer_append_text(&page->text, page->is_roff ? "\n" : " |\n");

    buffer_free(term);
    buffer_free(meaning);
}

static void add_subcommands(struct page *page)
{
    const struct subcommand *subcommand;

    for (size_t i = 0; (subcommand = commands_at(i)) != NULL; i++) {
        struct buffer term = {0};
        struct buffer meaning = {0};

        buffer_print(&term, "%s %s", subcommand->name, subcommand->usage);
        buffer_print(&meaning, "%s %s", subcommand->help, text_or_empty(subcommand->more));
        add_row(page, &term, &meaning);
    }
}

static void add_verbs(struct page *page, enum verb_section section)
{
    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        const struct verb *verb = verb_by_id(id);
        struct buffer term = {0};
        struct buffer meaning = {0};

        if (verb->section == section) {
            verb_print_usage(&term, verb);
            buffer_append_text(&meaning, verb->help);
            add_row(page, &term, &meaning);
        }
    }
}

static void add_point_verbs(struct page *page)
{
    add_verbs(page, VERBS_FOR_POINTS);
}

static void add_desk_verbs(struct page *page)
{
    add_verbs(page, VERBS_FOR_LIGHTING);
}

/* Appends " For console, demo.": the subcommands that take a flag which no verb takes. */
static void add_takers(struct buffer *meaning, enum flag_id id)
{
    const struct subcommand *subcommand;
    const char *separator = " For ";

    for (size_t i = 0; (subcommand = commands_at(i)) != NULL; i++) {
        if ((subcommand->flags & FLAG(id)) != 0) {
            buffer_print(meaning, "%s%s", separator, subcommand->name);
            separator = ", ";
        }
    }
    buffer_append_byte(meaning, '.');
}

static void add_flags(struct page *page)
{
    for (enum flag_id id = 0; id < FLAG_COUNT; id++) {
        struct buffer term = {0};
        struct buffer meaning = {0};

        if (flag_by_id(id)->help == NULL) {
            continue;
        }

        flag_print_usage(&term, flag_by_id(id));
        buffer_append_text(&meaning, flag_by_id(id)->help);
        if (((FLAGS_EVERYWHERE | FLAGS_OF_LINES) & FLAG(id)) == 0) {
            add_takers(&meaning, id);
        }
        add_row(page, &term, &meaning);
    }
}

static void add_device_keys(struct page *page)
{
    const bop_fields fields = setup_host_fields();

    for (uint32_t i = 0; i < fields.count; i++) {
        struct buffer term = {0};
        struct buffer meaning = {0};

        buffer_append_text(&term, fields.items[i].name);
        buffer_append_text(&meaning, fields.items[i].help);
        add_row(page, &term, &meaning);
    }
}

static const struct table {
    const char *name;
    const char *head;
    void (*add_rows)(struct page *page);
} tables[] = {
    {"program", "Command", add_subcommands}, {"points", "Command", add_point_verbs},
    {"desk", "Command", add_desk_verbs},     {"options", "Option", add_flags},
    {"device", "Key", add_device_keys},
};

/* Adds the table that the line asks for. False when it asks for none. */
static bool add_table(struct page *page, const char *line)
{
    const char *marker = strstr(line, MARKER);

    for (size_t i = 0; marker != NULL && i < ARRAY_COUNT(tables); i++) {
        if (text_starts(marker + strlen(MARKER), tables[i].name)) {
            if (!page->is_roff) {
                buffer_print(&page->text, "| %s | What it does |\n|---|---|\n", tables[i].head);
            }
            tables[i].add_rows(page);
            return true;
        }
    }
    return false;
}

static void fill(struct page *page, char *source)
{
    bool in_old_table = false;

    for (const char *line; (line = strsep(&source, "\n")) != NULL && source != NULL;) {
        if (in_old_table && line[0] != '\0') {
            continue;
        }

        /* In roff an empty line is a gap on the page, and here it only ends a table. */
        if (line[0] != '\0' || !page->is_roff) {
            buffer_print(&page->text, "%s\n", line);
        }
        in_old_table = add_table(page, line);
    }
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fputs("Usage: reference roff|markdown PAGE OUTPUT\n", stderr);
        return ERROR_WRONG;
    }

    struct page page = {.is_roff = text_equal(argv[1], "roff")};
    struct buffer source = {0};
    struct error error = {0};

    if (file_read(argv[2], MAX_PAGE, &source, &error)) {
        fill(&page, source.data);
        file_replace(argv[3], &page.text, FILE_MODE, FILE_FORGET_PREVIOUS, &error);
    }

    buffer_free(&source);
    buffer_free(&page.text);
    return error.code == ERROR_NONE ? ERROR_NONE : invocation_fail(&error);
}
