#include "config/encoding.h"
#include "harness/harness.h"

#include <stdlib.h>

/* The text of a literal's bytes, or "error: " and why there is none. */
#define DECODED(literal) decoded(literal, sizeof(literal) - 1)

static const char *decoded(const char *bytes, size_t length)
{
    struct buffer text = {0};
    struct error error;
    const bool is_text = encoding_decode("f", bytes, length, &text, NULL, &error);
    const char *result = sandbox_keep(buffer_release(&text));

    return is_text ? result : sandbox_text("error: %s", error.message);
}

TEST(every_unicode_form_gives_the_same_text)
{
    CHECK_TEXT(DECODED("K\xC3\xBC\n"), "Kü\n");
    CHECK_TEXT(DECODED("\xEF\xBB\xBFK\xC3\xBC\n"), "Kü\n");
    CHECK_TEXT(DECODED("\xFF\xFEK\0\xFC\0\r\0\n\0"), "Kü\n");
    CHECK_TEXT(DECODED("\xFE\xFF\0K\0\xFC\0\n"), "Kü\n");
    CHECK_TEXT(DECODED("\xFF\xFE\0\0K\0\0\0\xFC\0\0\0"), "Kü");
    CHECK_TEXT(DECODED("\xFF\xFE\x3D\xD8\xA1\xDC"), "\xF0\x9F\x92\xA1");
}

TEST(utf16_is_known_without_a_mark)
{
    CHECK_TEXT(DECODED("[\0K\0\xFC\0]\0"), "[Kü]");
    CHECK_TEXT(DECODED("\0[\0K\0\xFC\0]"), "[Kü]");
}

TEST(what_is_not_utf8_is_windows_1252)
{
    CHECK_TEXT(DECODED("B\xFChne \x80 21\xB0\n"), "Bühne € 21°\n");
}

TEST(all_line_ends_become_one)
{
    CHECK_TEXT(DECODED("a\r\nb\rc\n\r\nd"), "a\nb\nc\n\nd");
}

TEST(marks_of_joined_files_and_the_dos_end_are_dropped)
{
    CHECK_TEXT(DECODED("a\n\xEF\xBB\xBFz\n\x1A"), "a\nz\n");
}

TEST(an_empty_file_is_empty_text)
{
    CHECK_TEXT(decoded(NULL, 0), "");
    CHECK_TEXT(DECODED("\xFF\xFE"), "");
}

TEST(a_file_in_two_encodings_names_both_lines)
{
    CHECK_CONTAINS(DECODED("a\r\nK\xC3\xBC\r\nB\xFChne\r\n"),
                   "error: f:3: this line is not UTF-8, but line 2 is");
}

TEST(another_alphabets_code_page_is_not_guessed_at)
{
    CHECK_CONTAINS(DECODED("a\nb = \xD1\xF6\xE5\xED\xE0\n"), "error: f:2: this is neither UTF-8");
    CHECK_CONTAINS(DECODED("b = \xB9\xC0\xC1\xEB\xB2\xD9\n"), "error: f:1: this is neither UTF-8");
    CHECK_CONTAINS(DECODED("a\nB\x81hne\n"), "error: f:2: this line cannot be read");
}

TEST(damage_is_reported_with_its_line)
{
    CHECK_CONTAINS(DECODED("\xEF\xBB\xBFz\nB\xFChne"), "f:2: this line cannot be read as UTF-8");
    CHECK_CONTAINS(DECODED("\xFF\xFEz\0\n\0z"), "f:2: this line cannot be read as UTF-16LE");
    CHECK_CONTAINS(DECODED("one\ntwo\nth\0ree\n"), "f:3: there is a zero byte");
}

TEST(a_workbook_is_called_one)
{
    CHECK_CONTAINS(DECODED("PK\3\4\x14\0"), "a workbook or zip archive; save it as CSV");
}
