#include "cli/page.h"

#include <stdio.h>
#include <string.h>

enum {
    PAGE_WIDTH = 79,
    INDENT = 2,
    HANGING_INDENT = 6,
    MEANING_COLUMN = 28,
};

/* An option and its value, in brackets, count as one word. */
static size_t word_length(const char *text)
{
    const size_t bracketed = text[0] == '[' ? strcspn(text, "]") : 0;

    return bracketed + strcspn(text + bracketed, " ");
}

/* Goes on from `column`, starts at `start`, and starts each further line at `margin`. Returns the
 * column at which it ends. */
static size_t wrap(const char *text, size_t column, size_t start, size_t margin)
{
    size_t gap = start - column;

    for (text += strspn(text, " "); *text != '\0'; text += strspn(text, " ")) {
        const size_t length = word_length(text);

        if (column > margin && column + gap + length > PAGE_WIDTH) {
            putchar('\n');
            column = 0;
            gap = margin;
        }

        printf("%*s%.*s", (int)gap, "", (int)length, text);
        column += gap + length;
        text += length;
        gap = 1;
    }
    return column;
}

void page_paragraph(const char *text)
{
    wrap(text, 0, 0, 0);
    putchar('\n');
}

void page_indented(const char *text)
{
    wrap(text, 0, INDENT, INDENT);
    putchar('\n');
}

void page_hanging(const char *text)
{
    wrap(text, 0, 0, HANGING_INDENT);
    putchar('\n');
}

void page_bullet(const char *text)
{
    const size_t column = wrap("-", 0, INDENT, INDENT);

    wrap(text, column, column + 1, column + 1);
    putchar('\n');
}

void page_entry(const char *term, const char *meaning)
{
    size_t column = wrap(term, 0, INDENT, HANGING_INDENT);

    if (column + INDENT > MEANING_COLUMN) {
        putchar('\n');
        column = 0;
    }

    wrap(meaning, column, MEANING_COLUMN, MEANING_COLUMN);
    putchar('\n');
}
