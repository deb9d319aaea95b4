/* Every profile of QLC+ imports, with the footprints that a plain count of its lines gives.
 *
 * Packages: qlcplus-data
 */
#include "harness/harness.h"

#include "base/file.h"
#include "profile/import.h"

#include <string.h>

/* "8 14 " for two modes. A mode without slots cannot be patched, and is not imported. */
static void count_in_text(const char *text, struct buffer *counts)
{
    for (const char *mode = text; (mode = strstr(mode, "<Mode ")) != NULL; mode++) {
        const char *end = strstr(mode, "</Mode>");
        unsigned count = 0;

        for (const char *at = mode; (at = strstr(at, "<Channel ")) != NULL && at < end; at++) {
            count++;
        }
        if (count > 0) {
            buffer_print(counts, "%u ", count);
        }
    }
}

static void check_file(const char *path)
{
    struct error error;
    struct profile *profile = import_file(path, &error);
    struct buffer text = {0};
    struct buffer expected = {0};
    struct buffer found = {0};

    if (profile == NULL) {
        FAIL("%s", error.message);
        return;
    }

    buffer_print(&expected, "%s: ", path);
    buffer_print(&found, "%s: ", path);
    CHECK(file_read(path, IMPORT_MAX_SIZE, &text, NULL));
    count_in_text(buffer_text(&text), &expected);
    for (size_t i = 0; i < profile->mode_count; i++) {
        buffer_print(&found, "%u ", profile->modes[i].slot_count);
    }
    CHECK_TEXT(found.data, expected.data);

    buffer_free(&found);
    buffer_free(&expected);
    buffer_free(&text);
    profile_release(profile);
}

TEST(every_profile_imports_with_the_right_footprints)
{
    struct strings paths = {0};

    import_list_library(&paths);
    if (paths.count == 0) {
        SKIP("qlcplus-data is not installed");
    }

    CHECK(paths.count >= 1358);
    for (size_t i = 0; i < paths.count; i++) {
        check_file(paths.items[i]);
    }
    strings_free(&paths);
}
