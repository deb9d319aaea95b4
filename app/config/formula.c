#include "config/formula.h"

#include "base/text.h"

#include <string.h>

#define FORMULA_SIGNS "=+-@"
#define GUARD '\''

/* Skips the text's own leading apostrophes, so that formula_unguard restores them too. */
static bool needs_guard(const char *cell)
{
    cell += strspn(cell, "'\" ");
    return *cell != '\0' && strchr(FORMULA_SIGNS, *cell) != NULL;
}

void formula_guard(struct buffer *out, const char *text)
{
    for (bool starts_cell = true; *text != '\0'; text++) {
        if (starts_cell && needs_guard(text)) {
            buffer_append_byte(out, GUARD);
        }

        buffer_append_byte(out, *text);
        starts_cell = *text == ';';
    }
}

void formula_unguard(char *text)
{
    char *out = text;

    /* No text begins with a space, so an apostrophe in front of one is the text's own. */
    for (bool starts_cell = !text_starts(text, "' "); *text != '\0'; text++) {
        if (!starts_cell || *text != GUARD || !needs_guard(text)) {
            *out++ = *text;
        }
        starts_cell = *text == ';';
    }
    *out = '\0';
}
