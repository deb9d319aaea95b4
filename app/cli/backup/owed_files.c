#include "cli/backup/owed_files.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

enum {
    MAX_JOURNAL = 256 * 1024 * 1024,
    FILE_MODE = 0600,
};

static bool edit_file(const char *path, owed_record_edit *edit, void *context, struct error *error)
{
    struct buffer content = {0};
    struct buffer edited = {0};
    const bool is_read = file_read(path, MAX_JOURNAL, &content, error);

    for (char *rest = is_read ? content.data : NULL; rest != NULL;) {
        json_t *record = json_loads(strsep(&rest, "\n"), 0, NULL);

        if (json_is_object(record)) {
            edit(record, context);
            json_print(&edited, record);
            buffer_append_byte(&edited, '\n');
        }
        json_decref(record);
    }

    const bool is_done =
        is_read && file_replace(path, &edited, FILE_MODE, FILE_FORGET_PREVIOUS, error);

    buffer_free(&edited);
    buffer_free(&content);
    return is_done;
}

bool owed_files_edit(const char *folder, owed_record_edit *edit, void *context, struct error *error)
{
    static const char *const names[] = {"owed.1.jsonl", "owed.jsonl"};
    bool is_done = true;

    for (size_t i = 0; is_done && i < ARRAY_COUNT(names); i++) {
        char *path = text_format("%s/%s", folder, names[i]);

        is_done = !file_exists(path) || edit_file(path, edit, context, error);
        free(path);
    }
    return is_done;
}
