/* Reading the audit log across its files, in both directions. */
#include "engine/core/audit_reader.h"

#include "harness/harness.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void add_file(struct audit_reader *reader, const char *name, const char *text, size_t size)
{
    audit_reader_add_file(reader, open(sandbox_write(name, "%s", text), O_RDONLY), size);
}

static const char *take(struct audit_reader *reader,
                        bool (*step)(struct audit_reader *reader, struct buffer *line))
{
    struct buffer line = {0};

    return step(reader, &line) ? sandbox_keep(buffer_release(&line)) : "(none)";
}

TEST(lines_come_in_order_from_files_and_memory_whatever_their_length)
{
    const char *const lines[] = {"one\n", sandbox_text("%40000s\n", "two"), "torn", "four\n",
                                 "five\n"};
    const char *oldest = sandbox_text("%s%s%s", lines[0], lines[1], lines[2]);
    struct audit_reader reader = {0};

    add_file(&reader, "oldest", oldest, strlen(oldest));
    add_file(&reader, "empty", "", 0);
    add_file(&reader, "present", "four\nwritten since\n", strlen("four\n"));
    buffer_append_text(&reader.unwritten, "five\n");

    for (size_t i = 0; i < 5; i++) {
        CHECK_TEXT(take(&reader, audit_reader_next), lines[i]);
    }
    CHECK_TEXT(take(&reader, audit_reader_next), "(none)");

    for (size_t i = 5; i-- > 0;) {
        CHECK_TEXT(take(&reader, audit_reader_previous), lines[i]);
    }
    CHECK_TEXT(take(&reader, audit_reader_previous), "(none)");
    audit_reader_close(&reader);
}

TEST(passing_over_old_entries_misses_none_from_before_the_clock_was_set_back)
{
    enum {
        LINES = 30000,
        RECENT = 20000
    };
    static const int64_t new_year_2026_ms = 1767225600000;
    FILE *file = tmpfile();
    struct audit_index index = {0};

    for (int i = 0; i < LINES; i++) {
        fprintf(file, "{\"format\":1,\"time\":\"%s-01-01T00:00:00.000Z\",\"n\":%d}\n",
                i == RECENT ? "2026" : "1970", i);
    }
    fflush(file);

    /* The second time, the index has the answer. */
    for (unsigned round = 0; round < 2; round++) {
        struct audit_reader reader = {0};
        struct buffer line = {0};
        unsigned calls = 1;
        unsigned lines = 0;

        audit_reader_add_file(&reader, dup(fileno(file)), (uint64_t)ftell(file));
        while (audit_reader_skip_older(&reader, &index, new_year_2026_ms)) {
            calls++;
        }
        do {
            buffer_truncate(&line, 0);
            lines++;
        } while (audit_reader_next(&reader, &line) && audit_line_is_older(&line, new_year_2026_ms));

        CHECK_CONTAINS(buffer_text(&line), "\"n\":20000}");
        CHECK(lines < 1000 && (calls > 1) == (round == 0));
        buffer_free(&line);
        audit_reader_close(&reader);
    }
    audit_index_free(&index);
    fclose(file);
}
