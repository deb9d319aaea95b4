#include "page.h"

#include "base/choices.h"

#include <string.h>

void manual_page_add_head(struct manual_page *page, const char *titles)
{
    const size_t count = choices_count(titles);

    if (page->is_roff) {
        return;
    }

    for (size_t i = 0; i < count; i++) {
        buffer_print(&page->text, "| %s ", choices_at(titles, i).text);
    }
    buffer_append_text(&page->text, "|\n");
    for (size_t i = 0; i < count; i++) {
        buffer_append_text(&page->text, "|---");
    }
    buffer_append_text(&page->text, "|\n");
}

static void add_roff(struct buffer *out, const char *text)
{
    bool is_bold = false;

    for (; *text != '\0'; text++) {
        if (*text == '`') {
            is_bold = !is_bold;
            buffer_append_text(out, is_bold ? "\\fB" : "\\fR");
        } else if (*text == '\\' || *text == '-') {
            buffer_append_text(out, *text == '-' ? "\\-" : "\\e");
        } else {
            buffer_append_byte(out, *text);
        }
    }
}

static void add_roff_row(struct buffer *out, const char *const *cells, size_t count)
{
    buffer_append_text(out, ".TP\n\\fB");
    add_roff(out, cells[0]);
    buffer_append_text(out, "\\fR");

    for (size_t i = 1; i + 1 < count; i++) {
        if (cells[i][0] != '\0') {
            buffer_append_text(out, " (");
            add_roff(out, cells[i]);
            buffer_append_byte(out, ')');
        }
    }

    buffer_append_text(out, "\n\\&");
    add_roff(out, cells[count - 1]);
    buffer_append_byte(out, '\n');
}

static void add_markdown(struct buffer *out, const char *text)
{
    for (; *text != '\0'; text++) {
        buffer_print(out, "%s%c", *text == '|' ? "\\" : "", *text);
    }
}

static void add_markdown_row(struct buffer *out, const char *const *cells, size_t count)
{
    const bool has_quote = strchr(cells[0], '`') != NULL;

    buffer_append_text(out, has_quote ? "| `` " : "| `");
    add_markdown(out, cells[0]);
    buffer_append_text(out, has_quote ? " `` |" : "` |");

    for (size_t i = 1; i < count; i++) {
        buffer_append_text(out, cells[i][0] != '\0' ? " " : "");
        add_markdown(out, cells[i]);
        buffer_append_text(out, " |");
    }
    buffer_append_byte(out, '\n');
}

void manual_page_add_row(struct manual_page *page, const char *const *cells, size_t count)
{
    if (page->is_roff) {
        add_roff_row(&page->text, cells, count);
    } else {
        add_markdown_row(&page->text, cells, count);
    }
}
