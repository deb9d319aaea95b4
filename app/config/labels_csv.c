#include "config/labels_csv.h"

#include "base/file.h"
#include "base/map.h"
#include "base/memory.h"
#include "base/text.h"
#include "config/csv_cell.h"
#include "config/csv_rows.h"
#include "config/encoding.h"
#include "config/formula.h"
#include "config/syntax.h"

#include <string.h>

enum {
    MAX_TITLE_LINES = 100,
    MAX_ROWS = 1000000,
    FIRST_NON_ASCII = 0x80,
};

#define UTF8_MARK "\xEF\xBB\xBF"

struct label_table {
    const struct label_columns *columns;
    struct csv_rows rows;
    size_t point_column;
    size_t label_column;
    size_t width;     /* up to the last column that has a head */
    struct map known; /* the points so far */
};

static const char *cell_at(const struct label_table *table, size_t column)
{
    return column < table->rows.cells.count ? table->rows.cells.items[column] : "";
}

/* How many cells hold `head`, and the column of the last. */
static size_t find_column(const struct label_table *table, const char *head, size_t *column)
{
    size_t count = 0;

    for (size_t i = 0; i < table->rows.cells.count; i++) {
        if (text_equal_ignoring_case(cell_at(table, i), head)) {
            *column = i;
            count++;
        }
    }
    return count;
}

static size_t filled_width(const struct label_table *table)
{
    size_t width = table->rows.cells.count;

    while (width > 0 && cell_at(table, width - 1)[0] == '\0') {
        width--;
    }
    return width;
}

/* Leaves the rows open, at the header, when this line is one. */
static bool try_header(struct label_table *table, const char *text, unsigned line)
{
    for (const char *delimiter = CSV_DELIMITERS; *delimiter != '\0'; delimiter++) {
        csv_rows_open(&table->rows, text, line, *delimiter);

        if (csv_rows_next(&table->rows, NULL) == CSV_ROWS_ROW &&
            find_column(table, table->columns->point_head, &table->point_column) > 0 &&
            find_column(table, table->columns->text_head, &table->label_column) > 0) {
            table->width = filled_width(table);
            return true;
        }
        csv_rows_close(&table->rows);
    }
    return false;
}

static bool find_header(struct label_table *table, const char *text)
{
    for (unsigned line = 1; line <= MAX_TITLE_LINES; line++) {
        if (try_header(table, text, line)) {
            return true;
        }

        text = strchr(text, '\n');
        if (text == NULL) {
            break;
        }
        text++;
    }
    return false;
}

static bool check_header(const struct label_table *table, struct error *error)
{
    const char *const heads[] = {table->columns->point_head, table->columns->text_head};

    for (size_t i = 0; i < ARRAY_COUNT(heads); i++) {
        size_t column = 0;

        if (find_column(table, heads[i], &column) > 1) {
            return error_set(error, ERROR_WRONG, "two columns are called %s; rename or remove one",
                             heads[i]);
        }
    }
    return true;
}

static bool check_shape(const struct label_table *table, struct error *error)
{
    const size_t count = table->rows.cells.count;

    if (filled_width(table) > table->width) {
        return error_set(error, ERROR_WRONG,
                         "\"%.60s\" is beyond the last column; if it is part of the %s, put the "
                         "%s in quotes",
                         cell_at(table, filled_width(table) - 1), table->columns->text,
                         table->columns->text);
    }
    if (count <= table->point_column || count <= table->label_column) {
        return error_set(error, ERROR_WRONG,
                         "the row \"%.60s\" has no %s cell; part its cells as in the header, or "
                         "remove it",
                         cell_at(table, 0),
                         count <= table->point_column ? table->columns->point_head
                                                      : table->columns->text_head);
    }
    return true;
}

static bool refuse_repeat(const struct label_table *table, const struct label_list *labels,
                          const char *point, struct error *error)
{
    size_t earlier = 0;

    while (!text_equal_ignoring_case(labels->items[earlier].point, point)) {
        earlier++;
    }
    return error_set(error, ERROR_WRONG, "%.100s is %s twice, here and on line %u; remove one",
                     point, table->columns->verb, labels->items[earlier].line);
}

static bool add_label(struct label_table *table, struct label_list *labels, struct error *error)
{
    char *point = table->rows.cells.items[table->point_column];
    char *label = table->rows.cells.items[table->label_column];

    formula_unguard(point);
    formula_unguard(label);

    if (point[0] == '\0') {
        return error_set(
            error, ERROR_WRONG, "the %s \"%.60s\" has no %s; fill in its %s, or remove the row",
            table->columns->text, label, table->columns->point, table->columns->point_head);
    }
    if (map_get(&table->known, point) != NULL) {
        return refuse_repeat(table, labels, point, error);
    }
    if (labels->count == MAX_ROWS) {
        return error_set(error, ERROR_WRONG, "the file has more than the limit of %d %ss", MAX_ROWS,
                         table->columns->noun);
    }

    map_put(&table->known, point, table);
    label_list_add(labels, point, label, table->rows.line);
    return true;
}

static bool read_row(struct label_table *table, struct label_list *labels, struct error *error)
{
    const char *point = cell_at(table, table->point_column);
    const char *label = cell_at(table, table->label_column);
    const bool repeats_header = text_equal_ignoring_case(point, table->columns->point_head) &&
                                text_equal_ignoring_case(label, table->columns->text_head);

    if (filled_width(table) == 0 || repeats_header) {
        return true;
    }
    if (!check_shape(table, error)) {
        return false;
    }
    return (point[0] == '\0' && label[0] == '\0') || add_label(table, labels, error);
}

static bool read_rows(struct label_table *table, struct label_list *labels, struct error *error)
{
    for (;;) {
        const enum csv_rows_result result = csv_rows_next(&table->rows, error);

        if (result != CSV_ROWS_ROW) {
            return result == CSV_ROWS_END;
        }
        if (!read_row(table, labels, error)) {
            return false;
        }
    }
}

static bool read_table(struct label_list *labels, const struct label_columns *columns,
                       const char *name, const char *text, struct error *error)
{
    struct label_table table = {.columns = columns};

    if (!find_header(&table, text)) {
        return error_set(error, ERROR_WRONG,
                         "%s:1: no row names the columns %s and %s; put %s,%s above the %ss", name,
                         columns->point_head, columns->text_head, columns->point_head,
                         columns->text_head, columns->noun);
    }

    const bool is_read = check_header(&table, error) && read_rows(&table, labels, error);

    if (!is_read) {
        error_prefix(error, "%s:%u: ", name, table.rows.line);
        label_list_free(labels);
    }

    csv_rows_close(&table.rows);
    map_free(&table.known);
    return is_read;
}

bool labels_csv_parse(struct label_list *labels, const struct label_columns *columns,
                      const char *name, const void *bytes, size_t length, struct error *error)
{
    struct buffer text = {0};
    const bool is_read = encoding_decode(name, bytes, length, &text, NULL, error) &&
                         read_table(labels, columns, name, buffer_text(&text), error);

    buffer_free(&text);
    return is_read;
}

bool labels_csv_read(struct label_list *labels, const struct label_columns *columns,
                     const char *path, struct error *error)
{
    struct buffer bytes = {0};
    const bool is_read = file_read(path, CONFIG_MAX_FILE, &bytes, error) &&
                         labels_csv_parse(labels, columns, path, bytes.data, bytes.length, error);

    buffer_free(&bytes);
    return is_read;
}

static bool is_ascii(const struct buffer *text)
{
    for (size_t i = 0; i < text->length; i++) {
        if ((unsigned char)text->data[i] >= FIRST_NON_ASCII) {
            return false;
        }
    }
    return true;
}

void labels_csv_write(struct buffer *out, const struct label_columns *columns,
                      const struct label_list *labels)
{
    struct buffer rows = {0};

    for (size_t i = 0; i < labels->count; i++) {
        csv_cell_write(&rows, labels->items[i].point);
        buffer_append_byte(&rows, ',');
        csv_cell_write(&rows, labels->items[i].label);
        buffer_append_byte(&rows, '\n');
    }

    /* A byte-order mark is written only for text beyond ASCII. Without it Excel assumes the local
     * code page, but it trips simple scripts. */
    buffer_print(out, "%s%s,%s\n%s", is_ascii(&rows) ? "" : UTF8_MARK, columns->point_head,
                 columns->text_head, buffer_text(&rows));
    buffer_free(&rows);
}
