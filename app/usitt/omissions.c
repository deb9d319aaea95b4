#include "usitt/omissions.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

enum {
    MAX_KINDS = 500
};

static void count(struct omissions *omissions, unsigned line, const char *text)
{
    for (size_t i = 0; i < omissions->count; i++) {
        if (text_equal_ignoring_case(omissions->items[i].text, text)) {
            omissions->items[i].count++;
            return;
        }
    }

    if (omissions->count > MAX_KINDS) {
        omissions->items[MAX_KINDS].count++;
        return;
    }

    char *copy =
        text_required_copy(omissions->count < MAX_KINDS ? text : "still more was left out");

    *ARRAY_APPEND(omissions->items, omissions->count) = (struct omission){copy, line, 1};
}

void omissions_add(struct omissions *omissions, unsigned line, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    count(omissions, line, buffer_text(&text));
    buffer_free(&text);
}

static int compare(const void *left, const void *right)
{
    const struct omission *first = left;
    const struct omission *second = right;

    if (first->line != second->line) {
        return first->line < second->line ? -1 : 1;
    }
    return strcmp(first->text, second->text);
}

void omissions_print(struct buffer *out, struct omissions *omissions, const char *file)
{
    if (omissions->count > 0) {
        qsort(omissions->items, omissions->count, sizeof *omissions->items, compare);
    }

    for (size_t i = 0; i < omissions->count; i++) {
        const struct omission *omission = &omissions->items[i];

        if (omission->line > 0) {
            buffer_print(out, "%s:%u: ", file, omission->line);
        }
        buffer_append_text(out, omission->text);
        if (omission->count > 1) {
            buffer_print(out, " (%zu times)", omission->count);
        }
        buffer_append_byte(out, '\n');
    }
}

void omissions_free(struct omissions *omissions)
{
    for (size_t i = 0; i < omissions->count; i++) {
        free(omissions->items[i].text);
    }
    free(omissions->items);
    *omissions = (struct omissions){0};
}
