/* Every fenced block of the manual has a tag, which says how it is checked:
 *
 *     ini      A site file or some of its sections, a show, a theme or console.ini. It starts with
 *              a heading. test_files.c reads it, beside what it names of site.ini in this folder.
 *     sh       Shell lines. test_commands.c parses the arguments of each `boardop` in them.
 *     console  The same after "$ ", among their output.
 *     boardop  Lines for the console's prompt, a script or a rule, parsed likewise.
 *     json     One object a line.
 *     csv      Labels or bindings.
 *     text     Output, a diagram or a form with placeholders: nothing to type as it stands.
 *
 * c, cmake, diff and yaml are for other programs to read. test_starts.c also runs the blocks of the
 * ten-minute starts, and test_tables.c checks the generated tables. `./dev test manual` runs all.
 */
#include "manual/pages.h"

#include "base/buffer.h"
#include "base/choices.h"
#include "base/text.h"
#include "support/check.h"

#include <ctype.h>
#include <libgen.h>
#include <string.h>

#define TAGS "ini|sh|console|boardop|json|csv|text|diff|c|cmake|yaml"

static bool looks_like_input(const char *text)
{
    const char *after_heading = strstr(text, "]\n");

    return text_starts(text, "$ ") || strstr(text, "\n$ ") != NULL ||
           (text[0] == '[' && after_heading != NULL && strstr(after_heading, " = ") != NULL);
}

static void check_tag(const struct passage *passage)
{
    if (passage->tag != NULL && choices_find(TAGS, passage->tag) < 0) {
        pages_complain(passage, "give this block one of the tags " TAGS);
    } else if (text_equal(passage->tag, "text") && looks_like_input(passage->text)) {
        pages_complain(passage, "this is not output; tag it console or ini");
    } else if (passage->tag == NULL && passage->line > 1 && passage[-1].text[0] == '\0' &&
               (text_starts(passage->text, "    ") || text_starts(passage->text, "~~~"))) {
        pages_complain(passage, "put this block between fences of ```, with a tag");
    }
}

TEST(every_block_has_a_tag_that_says_how_it_is_checked)
{
    pages_check("*", check_tag);
}

/* As GitHub makes it. */
static const char *anchor_of(const char *heading)
{
    struct buffer anchor = {0};

    for (const char *at = heading + strspn(heading, "#") + 1; *at != '\0'; at++) {
        if (isalnum((unsigned char)*at) || *at == '-' || *at == '_') {
            buffer_append_byte(&anchor, (char)tolower((unsigned char)*at));
        } else if (*at == ' ') {
            buffer_append_byte(&anchor, '-');
        }
    }
    return sandbox_keep(buffer_release(&anchor));
}

static bool has_anchor(const char *path, const char *anchor)
{
    const struct page page = page_read(path);

    for (const struct passage *at = page.passages; at < page.passages + page.count; at++) {
        if (at->tag == NULL && at->text[0] == '#' && at->text[strspn(at->text, "#")] == ' ' &&
            text_equal(anchor_of(at->text), anchor)) {
            return true;
        }
    }
    return false;
}

static void check_link(const struct passage *passage, const char *link)
{
    const int length = (int)strcspn(link, "#");
    const char *folder = dirname(sandbox_keep(text_copy(passage->page)));
    const char *path = length == 0 ? passage->page : sandbox_text("%s/%.*s", folder, length, link);

    if (!sandbox_has(sandbox_text("%s/%s", HARNESS_SOURCE_DIR, path))) {
        pages_complain(passage, "the link %s leads to no file", link);
    } else if (link[length] == '#' && !has_anchor(path, link + length + 1)) {
        pages_complain(passage, "the link %s leads to no heading", link);
    }
}

static void check_links(const struct passage *passage)
{
    for (const char *at = strstr(passage->text, "]("); at != NULL; at = strstr(at, "](")) {
        at += strlen("](");

        const char *link = sandbox_text("%.*s", (int)strcspn(at, ")"), at);

        if (strstr(link, "://") == NULL) {
            check_link(passage, link);
        }
    }
}

TEST(every_relative_link_leads_to_a_file_and_its_heading)
{
    pages_check(NULL, check_links);
}
