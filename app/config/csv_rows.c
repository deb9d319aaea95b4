#include "config/csv_rows.h"

#include "base/memory.h"
#include "config/encoding.h"
#include "config/syntax.h"

#include <string.h>

enum {
    LENIENT = CSV_APPEND_NULL | CSV_REPALL_NL,
    STRICT = LENIENT | CSV_STRICT,
};

/* libcsv would trim tabs too, but they may be the delimiter. */
static int is_padding(unsigned char byte)
{
    return byte == ' ';
}

static void on_cell(void *text, size_t length, void *context)
{
    struct csv_rows *rows = context;

    *ARRAY_APPEND(rows->cells.items, rows->cells.count) =
        syntax_copy_trimmed(text != NULL ? text : "", length);
}

static void on_row_end(int terminator, void *context)
{
    struct csv_rows *rows = context;

    (void)terminator;
    rows->row_ended = true;
}

void csv_rows_open(struct csv_rows *rows, const char *text, unsigned first_line, char delimiter)
{
    *rows = (struct csv_rows){.rest = text, .next_line = first_line};

    csv_init(&rows->parser, STRICT);
    csv_set_delim(&rows->parser, (unsigned char)delimiter);
    csv_set_space_func(&rows->parser, is_padding);
}

void csv_rows_close(struct csv_rows *rows)
{
    strings_free(&rows->cells);
    csv_free(&rows->parser);
}

static bool has_quoted_cell(const char *line, size_t length, char delimiter)
{
    bool at_cell_start = true;

    for (size_t i = 0; i < length; i++) {
        if (at_cell_start && line[i] == '"') {
            return true;
        }
        at_cell_start = line[i] == delimiter || (at_cell_start && line[i] == ' ');
    }
    return false;
}

/* People type inch marks into bare cells, which does no harm. But a lenient parser lets a stray
 * quote in a quoted cell swallow the rows after it, so rows with such cells are read strictly. */
static void choose_strictness(struct csv_rows *rows)
{
    const char delimiter = (char)csv_get_delim(&rows->parser);
    const bool is_strict = has_quoted_cell(rows->rest, strcspn(rows->rest, "\n"), delimiter);

    csv_set_opts(&rows->parser, is_strict ? STRICT : LENIENT);
}

static bool feed(struct csv_rows *rows, const char *text, size_t length)
{
    return csv_parse(&rows->parser, text, length, on_cell, on_row_end, rows) == length;
}

static bool refuse_quote(struct error *error)
{
    return error_set(error, ERROR_WRONG,
                     "a quote in this row is not closed; put the whole cell in quotes, and double "
                     "each quote inside it");
}

static bool read_row(struct csv_rows *rows, struct error *error)
{
    const char *start = rows->rest;

    while (!rows->row_ended) {
        const char *line = rows->rest;
        const size_t length = strcspn(line, "\n");

        if (line == start && length > CONFIG_MAX_LINE) {
            return error_set(error, ERROR_WRONG,
                             "this row is longer than the limit of %d bytes; shorten it",
                             CONFIG_MAX_LINE);
        }
        if (*line == '\0' || (size_t)(line - start) + length > CONFIG_MAX_LINE ||
            !feed(rows, line, length) || !feed(rows, "\n", 1)) {
            return refuse_quote(error);
        }

        rows->rest += line[length] == '\n' ? length + 1 : length;
        rows->next_line++;
    }
    return true;
}

enum csv_rows_result csv_rows_next(struct csv_rows *rows, struct error *error)
{
    strings_free(&rows->cells);
    rows->line = rows->next_line;
    rows->row_ended = false;

    if (*rows->rest == '\0') {
        return CSV_ROWS_END;
    }

    choose_strictness(rows);
    return read_row(rows, error) ? CSV_ROWS_ROW : CSV_ROWS_ERROR;
}
