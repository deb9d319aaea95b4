#include "base/strings.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

void strings_free(struct strings *strings)
{
    for (size_t i = 0; i < strings->count; i++) {
        free(strings->items[i]);
    }

    free(strings->items);
    *strings = (struct strings){0};
}

void strings_add(struct strings *strings, const char *text)
{
    *ARRAY_APPEND(strings->items, strings->count) = text_copy(text);
}

bool strings_has(const struct strings *strings, const char *text)
{
    for (size_t i = 0; i < strings->count; i++) {
        if (text_equal_ignoring_case(strings->items[i], text)) {
            return true;
        }
    }
    return false;
}

static int compare(const void *left, const void *right)
{
    return strverscmp(*(char *const *)left, *(char *const *)right);
}

void strings_sort(struct strings *strings)
{
    if (strings->count > 1) {
        qsort(strings->items, strings->count, sizeof *strings->items, compare);
    }
}
