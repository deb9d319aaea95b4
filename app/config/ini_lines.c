#include "config/ini_lines.h"

#include "base/file.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

bool ini_lines_read(struct ini_lines *file, const char *path, struct error *error)
{
    struct buffer text = {0};
    const bool is_read =
        file_read(path, CONFIG_MAX_FILE, &file->bytes, error) &&
        ini_file_parse(&file->ini, path, file->bytes.data, file->bytes.length, error) &&
        encoding_decode(path, file->bytes.data, file->bytes.length, &text, NULL, error);

    for (char *rest = text.data; rest != NULL && *rest != '\0';) {
        strings_add(&file->lines, strsep(&rest, "\n"));
    }
    buffer_free(&text);
    return is_read;
}

void ini_lines_free(struct ini_lines *file)
{
    ini_file_free(&file->ini);
    strings_free(&file->lines);
    buffer_free(&file->bytes);
}

/* Takes the text over, and drops the line end that ini_write_entry gives it. */
static void put(struct ini_lines *file, unsigned line, struct buffer *text)
{
    if (text->length > 0 && text->data[text->length - 1] == '\n') {
        buffer_truncate(text, text->length - 1);
    }

    free(file->lines.items[line - 1]);
    file->lines.items[line - 1] = buffer_release(text);
    file->is_changed = true;
}

void ini_lines_replace(struct ini_lines *file, unsigned line, const char *text)
{
    struct buffer copy = {0};

    buffer_append_text(&copy, text);
    put(file, line, &copy);
}

void ini_lines_set(struct ini_lines *file, const struct ini_entry *entry, const char *value)
{
    struct buffer text = {0};

    ini_write_entry(&text, entry->key, value);
    put(file, entry->line, &text);
}

void ini_lines_add(struct ini_lines *file, unsigned line, const char *key, const char *value)
{
    struct buffer text = {0};

    buffer_print(&text, "%s\n", file->lines.items[line - 1]);
    ini_write_entry(&text, key, value);
    put(file, line, &text);
}

void ini_lines_render(const struct ini_lines *file, struct buffer *out)
{
    if (!file->is_changed) {
        buffer_append(out, buffer_text(&file->bytes), file->bytes.length);
        return;
    }
    for (size_t i = 0; i < file->lines.count; i++) {
        buffer_print(out, "%s\n", file->lines.items[i]);
    }
}

bool ini_next(const struct ini_file *file, struct ini_walk *walk)
{
    while (walk->section_position < file->section_count) {
        walk->section = &file->sections[walk->section_position];
        if (walk->next_entry < walk->section->entry_count) {
            walk->entry = &walk->section->entries[walk->next_entry++];
            return true;
        }

        walk->section_position++;
        walk->next_entry = 0;
    }
    return false;
}
