#include "config/site_file.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/suggest.h"
#include "base/text.h"
#include "config/site_sections.h"

#include <string.h>

static const struct site_section_kind *find_kind(const char *name)
{
    for (const struct site_section_kind *kind = site_section_kinds; kind->kind != NULL; kind++) {
        if (strcmp(kind->kind, name) == 0) {
            return kind;
        }
    }
    return NULL;
}

static void suggest_kind(const struct ini_section *section, struct error *error)
{
    /* Other programs write [device.rack] or [device:rack]. */
    char *typed = text_copy_part(section->kind, strcspn(section->kind, ".:"));
    const char *rest = section->kind + strlen(typed);
    struct suggestion suggestion = {.typed = typed};
    struct buffer kinds = {0};

    for (const struct site_section_kind *kind = site_section_kinds; kind->kind != NULL; kind++) {
        suggest_consider(&suggestion, kind->kind);
        buffer_separate(&kinds, ", ");
        buffer_append_text(&kinds, kind->kind);
    }

    if (*rest != '\0' && find_kind(typed) != NULL) {
        error_append(error, "; write [%s %s]", typed, rest[1] != '\0' ? rest + 1 : section->name);
    } else if (section->name[0] == '\0' && ini_find_entry(section, "plugin") != NULL) {
        error_append(error, "; for a device, write [device %s]", section->kind);
    } else if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; the sections are %s", buffer_text(&kinds));
    }

    buffer_free(&kinds);
    free(typed);
}

static bool check_name(const struct site_section_kind *kind, const struct ini_section *section,
                       struct error *error)
{
    const bool has_name = section->name[0] != '\0';

    if (kind->example_name == NULL) {
        return !has_name || error_set(error, ERROR_WRONG, "%s takes no name; write [%s]",
                                      ini_title_of(section).text, kind->kind);
    }
    if (!has_name) {
        return error_set(error, ERROR_WRONG, "[%s] lacks its name; write it like [%s %s]",
                         kind->kind, kind->kind, kind->example_name);
    }
    if (kind->naming == SITE_NAMING_NAME && !text_is_name(section->name)) {
        return error_set(error, ERROR_WRONG,
                         "\"%.80s\" cannot be a name; start with a letter, and use up to %d of "
                         "a-z, 0-9, - and _, as in [%s %s]",
                         section->name, TEXT_MAX_NAME, kind->kind, kind->example_name);
    }
    return true;
}

/* Notes the section in `seen`, and fails if its like is there. */
static bool claim_heading(struct map *seen, struct ini_section *section, struct error *error)
{
    char *heading = text_format("%s %s", section->kind, section->name);
    const struct ini_section *earlier = map_get(seen, heading);

    map_put(seen, heading, section);
    free(heading);

    return earlier == NULL ||
           error_set(error, ERROR_WRONG, "%s is also on line %u; %s", ini_title_of(section).text,
                     earlier->line,
                     section->name[0] != '\0' ? "rename one, or merge them" : "merge them");
}

static bool check_heading(const struct site_section_kind *kind, struct ini_section *section,
                          struct map *seen, struct error *error)
{
    if (kind == NULL) {
        error_write(error, ERROR_WRONG, "unknown section %s", ini_title_of(section).text);
        suggest_kind(section, error);
        return false;
    }

    return check_name(kind, section, error) &&
           (kind->naming == SITE_NAMING_NONE_AGAIN || claim_heading(seen, section, error));
}

static bool read_sections(struct site_file *file, const struct ini_file *ini, struct error *error)
{
    struct site_reading reading = {.file = file, .ini = ini, .error = error};
    struct map headings = {0};
    bool is_sound = true;

    for (size_t i = 0; is_sound && i < ini->section_count; i++) {
        struct ini_section *section = &ini->sections[i];
        const struct site_section_kind *kind = find_kind(section->kind);

        reading.section = section;
        is_sound = check_heading(kind, section, &headings, error)
                       ? kind->read(&reading)
                       : ini_blame(ini, section->line, error);
    }

    map_free(&headings);
    map_free(&reading.labelled);
    return is_sound;
}

/* Frees the INI file. */
static struct site_file *convert(struct ini_file *ini, struct error *error)
{
    struct site_file *file = memory_allocate(1, sizeof *file);

    file->path = text_copy(ini->name);
    site_sections_set_defaults(file);

    if (!read_sections(file, ini, error)) {
        site_file_free(file);
        file = NULL;
    }

    ini_file_free(ini);
    return file;
}

struct site_file *site_file_parse(const char *path, const void *bytes, size_t length,
                                  struct error *error)
{
    struct ini_file ini;
    struct site_file *file =
        ini_file_parse(&ini, path, bytes, length, error) ? convert(&ini, error) : NULL;

    if (file != NULL) {
        buffer_append(&file->source, bytes, length);
    }
    return file;
}

struct site_file *site_file_read(const char *path, struct error *error)
{
    struct buffer bytes = {0};
    struct site_file *file = file_read(path, CONFIG_MAX_FILE, &bytes, error)
                                 ? site_file_parse(path, bytes.data, bytes.length, error)
                                 : NULL;

    buffer_free(&bytes);
    return file;
}

void site_file_free(struct site_file *file)
{
    if (file == NULL) {
        return;
    }

    site_sections_free(file);
    buffer_free(&file->source);
    free(file->path);
    free(file);
}

bool site_file_blame(const struct site_file *file, unsigned line, struct error *error)
{
    if (line > 0) {
        error_prefix(error, "%s:%u: ", file->path, line);
    } else {
        error_prefix(error, "%s: ", file->path);
    }

    if (error != NULL) {
        error->code = ERROR_WRONG;
    }
    return false;
}
