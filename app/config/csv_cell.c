#include "config/csv_cell.h"

#include "config/formula.h"
#include "config/syntax.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

void csv_cell_write(struct buffer *out, const char *text)
{
    char *trimmed = syntax_copy_trimmed(text, strlen(text));
    struct buffer cell = {0};

    formula_guard(&cell, trimmed);

    if (strpbrk(buffer_text(&cell), CSV_DELIMITERS "\"") == NULL) {
        buffer_append_text(out, buffer_text(&cell));
    } else {
        const size_t length = csv_write(NULL, 0, cell.data, cell.length);

        csv_write(buffer_reserve(out, length), length, cell.data, cell.length);
        buffer_extend(out, length);
    }

    buffer_free(&cell);
    free(trimmed);
}
