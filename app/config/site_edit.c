#include "config/site_edit.h"

#include "base/file.h"
#include "base/memory.h"
#include "config/ini.h"
#include "config/site_file.h"

enum {
    NEW_FOLDER_MODE = 0755,
    NEW_FILE_MODE = 0644,
};

bool site_edit_print_device(struct buffer *out, const char *name, const struct settings *settings,
                            struct error *error)
{
    bool fits = ini_write_section(out, "device", name);

    for (size_t i = 0; fits && i < settings->count; i++) {
        fits = ini_write_entry(out, settings->items[i].key, settings->items[i].value);
    }

    return fits ||
           error_set(error, ERROR_WRONG, "a setting is longer than the limit of %d bytes a line",
                     CONFIG_MAX_LINE);
}

/* The line ends to append so that the text ends in a blank line. */
static const char *gap_after(const struct buffer *text)
{
    if (text->length == 0) {
        return "";
    }
    if (text->data[text->length - 1] != '\n') {
        return "\n\n";
    }
    return text->length > 1 && text->data[text->length - 2] != '\n' ? "\n" : "";
}

static bool append_encoded(const char *path, struct buffer *content, const char *section,
                           struct error *error)
{
    struct buffer text = {0};
    struct encoding encoding;
    const bool appended =
        encoding_decode(path, content->data, content->length, &text, &encoding, error) &&
        encoding_encode(&encoding, gap_after(&text), content, error) &&
        encoding_encode(&encoding, section, content, error);

    buffer_free(&text);
    return appended;
}

static bool check_content(const char *path, const struct buffer *content, struct error *error)
{
    struct site_file *file = site_file_parse(path, content->data, content->length, error);
    const bool is_sound = file != NULL;

    site_file_free(file);
    return is_sound;
}

static bool save(const char *path, const struct buffer *content, struct error *error)
{
    char *folder = file_folder_of(path);
    const bool saved = file_make_folder(folder, NEW_FOLDER_MODE, error) &&
                       file_replace(path, content, NEW_FILE_MODE, FILE_FORGET_PREVIOUS, error);

    free(folder);
    return saved;
}

bool site_edit_add_device(const char *path, const char *name, const struct settings *settings,
                          struct error *error)
{
    struct buffer section = {0};
    struct buffer content = {0};
    const bool added = site_edit_print_device(&section, name, settings, error) &&
                       (!file_exists(path) || file_read(path, CONFIG_MAX_FILE, &content, error)) &&
                       append_encoded(path, &content, buffer_text(&section), error) &&
                       check_content(path, &content, error) && save(path, &content, error);

    buffer_free(&section);
    buffer_free(&content);
    return added;
}
