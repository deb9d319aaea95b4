/* Fills the tables of a man page or a Markdown page from the program's own.
 *
 *     reference roff|markdown PAGE OUTPUT
 *
 * A table goes behind a comment line with "table: NAME", in place of all up to the next empty line.
 * tables.c lists the names. BOARDOP_PLUGIN_PATH must lead to any plugin that one of them needs.
 */
#include "tables.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/invocation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROFF_MARKER ".\\\" table: "
#define MARKDOWN_MARKER "<!-- table: "
#define MARKDOWN_MARKER_END " -->"

enum {
    MAX_PAGE = 1024 * 1024,
    FILE_MODE = 0644,
};

static bool add_table(struct manual_page *page, const char *marker, struct error *error)
{
    const char *end = strstr(marker, MARKDOWN_MARKER_END);
    char *name = text_copy_part(marker, end != NULL ? (size_t)(end - marker) : strlen(marker));
    const bool is_added = tables_add(page, name, error);

    free(name);
    return is_added;
}

static bool fill(struct manual_page *page, char *source, struct error *error)
{
    const char *opening = page->is_roff ? ROFF_MARKER : MARKDOWN_MARKER;
    bool in_old_table = false;

    for (const char *line; (line = strsep(&source, "\n")) != NULL && source != NULL;) {
        if (in_old_table && line[0] != '\0') {
            continue;
        }

        /* In roff an empty line is a gap on the page, and here it only ends a table. */
        if (line[0] != '\0' || !page->is_roff) {
            buffer_print(&page->text, "%s\n", line);
        }

        in_old_table = text_starts(line, opening);
        if (in_old_table && !add_table(page, line + strlen(opening), error)) {
            return false;
        }
    }
    return true;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fputs("Usage: reference roff|markdown PAGE OUTPUT\n", stderr);
        return ERROR_WRONG;
    }

    struct manual_page page = {.is_roff = text_equal(argv[1], "roff")};
    struct buffer source = {0};
    struct error error = {0};
    const bool is_written =
        file_read(argv[2], MAX_PAGE, &source, &error) && fill(&page, source.data, &error) &&
        file_replace(argv[3], &page.text, FILE_MODE, FILE_FORGET_PREVIOUS, &error);

    buffer_free(&source);
    buffer_free(&page.text);
    return is_written ? ERROR_NONE : invocation_fail(&error);
}
