#include "manual/pages.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "base/text.h"
#include "harness/process.h"
#include "support/check.h"

#include <string.h>

#define FENCE "```"

static struct buffer complaints;

struct strings pages_lines(const char *text)
{
    struct strings lines = {0};

    while (*text != '\0') {
        const size_t length = strcspn(text, "\n");

        *ARRAY_APPEND(lines.items, lines.count) = sandbox_keep(text_copy_part(text, length));
        text += length + (text[length] == '\n');
    }
    sandbox_keep(lines.items);
    return lines;
}

/* A fence in a list is indented, and so is its block. Returns the line of the closing fence. */
static size_t read_block(struct passage *block, const struct strings *lines, size_t opening)
{
    const size_t indent = strspn(lines->items[opening], " ");
    struct buffer text = {0};
    size_t at = opening + 1;

    for (; at < lines->count; at++) {
        const char *line = lines->items[at];
        const size_t spaces = strspn(line, " ");

        if (text_equal(line + spaces, FENCE)) {
            break;
        }
        buffer_print(&text, "%s\n", line + (spaces < indent ? spaces : indent));
    }

    block->line++;
    block->tag = lines->items[opening] + indent + strlen(FENCE);
    block->text = sandbox_keep(buffer_release(&text));
    if (at == lines->count) {
        FAIL("%s:%u: this block has no end", block->page, block->line);
    }
    return at;
}

struct page page_read(const char *path)
{
    const struct strings lines =
        pages_lines(sandbox_read(sandbox_text("%s/%s", HARNESS_SOURCE_DIR, path)));
    struct page page = {0};

    for (size_t at = 0; at < lines.count; at++) {
        const char *line = lines.items[at];
        struct passage *passage = ARRAY_APPEND(page.passages, page.count);

        *passage = (struct passage){.page = path, .line = (unsigned)at + 1, .text = line};
        if (text_starts(line + strspn(line, " "), FENCE)) {
            at = read_block(passage, &lines, at);
        }
    }
    sandbox_keep(page.passages);
    return page;
}

void pages_complain(const struct passage *passage, const char *format, ...)
{
    HARNESS_FORMATTED(complaint, format);

    buffer_print(&complaints, "\n%s:%u: %s", passage->page, passage->line, complaint);
}

void pages_check(const char *tag, void (*check)(const struct passage *passage))
{
    const struct strings paths = pages_lines(
        shell_ok("cd '%s' && ls README.md docs/*.md plugins/*/README.md", HARNESS_SOURCE_DIR));
    size_t checked = 0;

    buffer_free(&complaints);
    for (size_t p = 0; p < paths.count; p++) {
        const struct page page = page_read(paths.items[p]);

        for (size_t i = 0; i < page.count; i++) {
            if (text_equal(tag, "*") || text_equal(tag, page.passages[i].tag)) {
                check(&page.passages[i]);
                checked++;
            }
        }
    }

    if (complaints.length > 0) {
        FAIL("%s", (char *)sandbox_keep(buffer_release(&complaints)));
    }
    CHECK(checked > 0);
}
