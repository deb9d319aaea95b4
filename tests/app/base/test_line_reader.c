#include "base/line_reader.h"
#include "support/check.h"

#include <string.h>

static struct line_reader reader;

static void release(void *unused)
{
    (void)unused;
    line_reader_free(&reader);
}

TEST(lines_are_the_same_however_the_stream_is_cut)
{
    static const char stream[] = "one\n\ntwo\0three\nlast";

    check_defer(release, NULL);
    for (size_t step = 1; step < sizeof stream; step++) {
        char seen[64] = "";
        size_t length = 0;
        struct text_line line;

        for (size_t at = 0; at < sizeof stream - 1; at += step) {
            const size_t rest = sizeof stream - 1 - at;

            buffer_append(line_reader_input(&reader), stream + at, rest < step ? rest : step);
            while (line_reader_next(&reader, &line)) {
                memcpy(seen + length, line.text, line.length + 1);
                length += line.length + 1;
            }
        }

        CHECK(length == 15 && memcmp(seen, "one\0\0two\0three", 15) == 0);
        CHECK_NUMBER(line_reader_next_length(&reader), 4);
        line_reader_finish(&reader);
        CHECK(line_reader_next(&reader, &line));
        CHECK_TEXT(line.text, "last");

        line_reader_finish(&reader);
        CHECK(!line_reader_has_line(&reader));
    }
}
