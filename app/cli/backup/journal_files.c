#include "cli/backup/journal_files.h"

#include "base/file.h"
#include "base/text.h"
#include "engine/core/journal.h"

#include <stdlib.h>
#include <unistd.h>

#define PATH "%s/%s.jsonl"
#define OLDER_PATH "%s/%s.1.jsonl"

enum {
    FILE_MODE = 0600
};

json_t *journal_files_read(const char *folder, const char *name, struct error *error)
{
    char *older_path = text_format(OLDER_PATH, folder, name);
    char *path = text_format(PATH, folder, name);
    json_t *records = json_array();

    if (!journal_read_file(older_path, records, error) ||
        !journal_read_file(path, records, error)) {
        json_decref(records);
        records = NULL;
    }
    free(path);
    free(older_path);
    return records;
}

bool journal_files_write(const char *folder, const char *name, const json_t *records,
                         struct error *error)
{
    char *older_path = text_format(OLDER_PATH, folder, name);
    char *path = text_format(PATH, folder, name);
    struct buffer content = {0};

    for (size_t i = 0; i < json_array_size(records); i++) {
        json_print(&content, json_array_get(records, i));
        buffer_append_byte(&content, '\n');
    }

    unlink(older_path);
    unlink(path);

    const bool is_written =
        content.length == 0 || file_replace(path, &content, FILE_MODE, FILE_FORGET_PREVIOUS, error);

    buffer_free(&content);
    free(path);
    free(older_path);
    return is_written;
}

bool journal_files_edit(const char *folder, const char *name, journal_record_edit *edit,
                        void *context, struct error *error)
{
    json_t *records = journal_files_read(folder, name, error);

    for (size_t i = 0; i < json_array_size(records); i++) {
        edit(json_array_get(records, i), context);
    }

    const bool is_done = records != NULL && journal_files_write(folder, name, records, error);

    json_decref(records);
    return is_done;
}
