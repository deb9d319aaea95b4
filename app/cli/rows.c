#include "cli/rows.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/json.h"

#include <stdio.h>

enum {
    MAX_WAITING = 10000,
    MAX_PADDED_WIDTH = 40, /* one long cell must not push every other row off the screen */
    GAP = 2,
};

void rows_print_json(const json_t *object)
{
    struct buffer line = {0};

    json_print(&line, object);
    puts(buffer_text(&line));
    buffer_free(&line);
}

static void measure(struct rows *rows, const struct strings *cells)
{
    for (size_t i = 0; i < cells->count && i < ROWS_MAX_ALIGNED; i++) {
        const size_t width = text_width(cells->items[i]);

        if (width > rows->widths[i] && width <= MAX_PADDED_WIDTH) {
            rows->widths[i] = width;
        }
    }
}

/* Padding is printed only when another cell follows, so that no line ends in spaces. */
static void print_row(const struct rows *rows, const struct strings *cells)
{
    size_t owed = 0;

    for (size_t i = 0; i < cells->count; i++) {
        const size_t width = text_width(cells->items[i]);
        const size_t column = i < ROWS_MAX_ALIGNED ? rows->widths[i] : 0;

        if (width > 0) {
            printf("%*s%s", (int)owed, "", cells->items[i]);
            owed = 0;
        }
        if (width > 0 || column > 0) {
            owed += (column > width ? column - width : 0) + GAP;
        }
    }
    putchar('\n');
}

/* Prints an action's single row as a list of names and values, or just the value if there is only
 * one. */
static void print_record(const struct strings *heads, const struct strings *cells)
{
    size_t width = 0;

    for (size_t i = 0; i < heads->count; i++) {
        const size_t head_width = text_width(heads->items[i]);

        width = head_width > width ? head_width : width;
    }

    for (size_t i = 0; i < heads->count && i < cells->count; i++) {
        if (heads->count == 1) {
            puts(cells->items[i]);
        } else if (cells->items[i][0] != '\0') {
            printf("%-*s%s\n", (int)(width + GAP), heads->items[i], cells->items[i]);
        }
    }
}

static void print_table(struct rows *rows)
{
    if (rows->heads.count > 0) {
        measure(rows, &rows->heads);
        print_row(rows, &rows->heads);
    }
    for (size_t i = 0; i < rows->waiting_count; i++) {
        print_row(rows, &rows->waiting[i]);
    }
}

void rows_flush(void *subject)
{
    struct rows *rows = subject;

    if (rows->heads.count > 0 && rows->waiting_count == 1) {
        print_record(&rows->heads, &rows->waiting[0]);
    } else {
        print_table(rows);
    }
    fflush(stdout);

    for (size_t i = 0; i < rows->waiting_count; i++) {
        strings_free(&rows->waiting[i]);
    }
    free(rows->waiting);
    strings_free(&rows->heads);
    rows->heads = (struct strings){0};
    rows->waiting = NULL;
    rows->waiting_count = 0;
}

/* Takes ownership of the cells. */
static void add_cells(struct rows *rows, struct strings *cells)
{
    measure(rows, cells);
    *ARRAY_APPEND(rows->waiting, rows->waiting_count) = *cells;
    *cells = (struct strings){0};

    if (rows->waiting_count == MAX_WAITING) {
        rows_flush(rows);
    }
}

static void read_texts(struct strings *texts, const json_t *array)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        strings_add(texts, text_or_empty(json_string_value(json_array_get(array, i))));
        text_clean(texts->items[texts->count - 1]);
    }
}

void rows_add_message(void *subject, const json_t *message)
{
    struct rows *rows = subject;
    const json_t *data = json_object_get(message, "data");
    struct strings cells = {0};

    if (rows->as_json) {
        if (data != NULL) {
            rows_print_json(data);
        }
        return;
    }

    if (rows->heads.count == 0) {
        read_texts(&rows->heads, json_object_get(message, "heads"));
    }
    read_texts(&cells, json_object_get(message, "cells"));
    add_cells(rows, &cells);
}
