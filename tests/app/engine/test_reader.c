/* Reading the audit log across its files, in both directions. */
#include "engine/core/audit_reader.h"

#include "harness/harness.h"

#include <fcntl.h>
#include <string.h>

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
