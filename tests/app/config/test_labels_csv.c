#include "base/text.h"
#include "config/labels_csv.h"
#include "harness/harness.h"

#include <stdlib.h>
#include <string.h>

/* "LINE:POINT=LABEL" for each row, with "|" between them, or else the error. */
static const char *rows_of(const char *text)
{
    struct label_list labels = {0};
    struct buffer rows = {0};
    struct error error;

    if (!labels_csv_parse(&labels, &label_columns, "l.csv", text, strlen(text), &error)) {
        CHECK_NUMBER(labels.count, 0);
        CHECK_NUMBER(error.code, ERROR_WRONG);
        return sandbox_text("%s", error.message);
    }

    for (size_t i = 0; i < labels.count; i++) {
        const struct label_entry *row = &labels.items[i];

        buffer_separate(&rows, "|");
        buffer_print(&rows, "%u:%s=%s", row->line, row->point, row->label);
    }

    label_list_free(&labels);
    return sandbox_keep(buffer_release(&rows));
}

static const char *exported(const char *label)
{
    struct label_list labels = {0};
    struct buffer out = {0};

    label_list_add(&labels, "a.b.1", label, 0);
    labels_csv_write(&out, &label_columns, &labels);
    label_list_free(&labels);
    return sandbox_keep(buffer_release(&out));
}

TEST(the_delimiter_and_the_order_of_columns_come_from_the_header)
{
    CHECK_TEXT(rows_of("Point,Label\na.b.1,x;y\n"), "2:a.b.1=x;y");
    CHECK_TEXT(rows_of("LABEL;Room;point\r\nx, y;Hall;a.b.1"), "2:a.b.1=x, y");
    CHECK_TEXT(rows_of("\t\"Point\"\t Label \n7\ta.b.1\t\"x\"\n"), "2:a.b.1=x");
}

TEST(titles_blank_rows_and_repeated_headers_are_passed_over)
{
    CHECK_TEXT(rows_of("sep=;\n\"Hall, \"labels\n;;\nPoint;Label;;\n\n;;;\na.b.1;x;;\n"
                       "Point;Label\n  \na.b.2;\n"),
               "7:a.b.1=x|10:a.b.2=");
}

TEST(quoted_cells_hold_anything_and_lines_are_still_counted)
{
    CHECK_TEXT(rows_of("Point,Label\na.b.1,\"Two\nlines, \"\"one\"\" cell\"\na.b.2,12\" screen\n"),
               "2:a.b.1=Two lines, \"one\" cell|4:a.b.2=12\" screen");
}

TEST(an_escape_sequence_becomes_text)
{
    CHECK_TEXT(rows_of("Point,Label\na.b.1,\x1B]0;x\a"), "2:a.b.1=?]0;x?");
}

TEST(what_is_doubtful_fails_the_whole_file)
{
    static const char *const cases[][2] = {
        {"", "l.csv:1: no row names the columns Point and Label"},
        {"a.b.1,x\n", "l.csv:1: no row names the columns"},
        {"Title\nPoint,Label,Label\n", "l.csv:2: two columns are called Label"},
        {"Point,Label\na.b.1,x\nA.B.1,y\n", "l.csv:3: A.B.1 is labelled twice, here and on line 2"},
        {"Point,Label\na.b.1,Porch, left\n", "l.csv:2: \"left\" is beyond the last column"},
        {"Point,Label\na.b.1;x\n", "l.csv:2: the row \"a.b.1;x\" has no Label cell"},
        {"Point,Label\n,x\n", "l.csv:2: the label \"x\" has no point"},
        {"Point,Label\na.b.1,\"x\na.b.2,y\n", "l.csv:2: a quote in this row is not closed"},
        {"Point,Label\na.b.1,\"Big\" room\na.b.2,\"y\"\n", "l.csv:2: a quote in this row"},
    };

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        CHECK_CONTAINS(rows_of(cases[i][0]), cases[i][1]);
    }
    CHECK_CONTAINS(rows_of(sandbox_text("Point,Label\na.b.1,%05000d\n", 0)),
                   "l.csv:2: this row is longer than the limit of 4096 bytes");
}

TEST(no_exported_cell_is_a_formula)
{
    CHECK_TEXT(exported("Porch"), "Point,Label\na.b.1,Porch\n");
    CHECK_TEXT(exported("=SUM(A1)"), "Point,Label\na.b.1,'=SUM(A1)\n");
    CHECK_TEXT(exported("\t+5 V"), "Point,Label\na.b.1,'+5 V\n");
    CHECK_TEXT(exported("-1,@"), "Point,Label\na.b.1,\"'-1,@\"\n");
    CHECK_TEXT(exported("x;@y"), "Point,Label\na.b.1,\"x;'@y\"\n");
}

TEST(an_apostrophe_before_a_space_is_the_labels_own)
{
    CHECK_TEXT(rows_of("Point,Label\na.b.1,' =x\n"), "2:a.b.1=' =x");
    CHECK_TEXT(rows_of("Point,Label\na.b.1,'' =x\n"), "2:a.b.1=' =x");
}

TEST(only_an_export_beyond_ascii_has_a_byte_order_mark)
{
    CHECK_TEXT(exported("Bühne"), "\xEF\xBB\xBFPoint,Label\na.b.1,Bühne\n");
}

TEST(whatever_is_exported_imports_unchanged)
{
    static const char *const parts[] = {" ", "\"", "'", ",", ";", "=", "-", "@", "a", "ü", "|"};
    unsigned seed = 1;

    for (int round = 0; round < 3000; round++) {
        struct buffer text = {0};

        for (int count = rand_r(&seed) % 8; count > 0; count--) {
            buffer_append_text(&text,
                               parts[(size_t)rand_r(&seed) % (sizeof parts / sizeof *parts)]);
        }

        const char *label = text_trim(sandbox_keep(buffer_release(&text)));

        CHECK_TEXT(rows_of(exported(label)), sandbox_text("2:a.b.1=%s", label));
    }
}

TEST(a_hundred_thousand_labels_make_the_round_trip)
{
    struct label_list labels = {0};
    struct buffer out = {0};

    for (unsigned i = 1; i <= 100000; i++) {
        char *point = text_format("a.b.%u", i);

        label_list_add(&labels, point, "Lamp", 0);
        free(point);
    }

    labels_csv_write(&out, &label_columns, &labels);
    label_list_free(&labels);
    CHECK(labels_csv_parse(&labels, &label_columns, "l.csv", out.data, out.length, NULL));
    CHECK_TEXT(labels.items[99999].point, "a.b.100000");

    label_list_free(&labels);
    buffer_free(&out);
}
