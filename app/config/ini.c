#include "config/ini.h"

#include "base/choices.h"
#include "base/map.h"
#include "base/memory.h"
#include "base/suggest.h"
#include "base/text.h"

static void free_section(struct ini_section *section)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        struct ini_entry *entry = &section->entries[i];

        free(entry->wording);
        free(entry->value);
        free(entry->key);
    }

    free(section->entries);
    free(section->kind);
    free(section->name);
}

void ini_file_free(struct ini_file *file)
{
    for (size_t i = 0; i < file->section_count; i++) {
        free_section(&file->sections[i]);
    }

    free(file->sections);
    free(file->name);
    *file = (struct ini_file){0};
}

static uint32_t next_folded(const char **cursor)
{
    const uint32_t character = text_next(cursor);

    return character == '-' || character == ' ' ? '_' : text_fold(character);
}

bool ini_is_key(const struct ini_entry *entry, const char *key)
{
    const char *typed = entry->key;

    while (*typed != '\0' || *key != '\0') {
        if (next_folded(&typed) != next_folded(&key)) {
            return false;
        }
    }
    return true;
}

const struct ini_section *ini_find_section(const struct ini_file *file, const char *kind)
{
    for (size_t i = 0; i < file->section_count; i++) {
        if (text_equal_ignoring_case(file->sections[i].kind, kind)) {
            return &file->sections[i];
        }
    }
    return NULL;
}

const struct ini_entry *ini_find_entry(const struct ini_section *section, const char *key)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        if (ini_is_key(&section->entries[i], key)) {
            return &section->entries[i];
        }
    }
    return NULL;
}

bool ini_blame(const struct ini_file *file, unsigned line, struct error *error)
{
    error_prefix(error, "%s:%u: ", file->name, line);
    return false;
}

struct ini_title ini_title_of(const struct ini_section *section)
{
    struct ini_title title;
    char *text = text_format("[%.20s%s%.100s]", section->kind, section->name[0] != '\0' ? " " : "",
                             section->name);

    text_store(title.text, sizeof title.text, text);
    free(text);
    return title;
}

/* The word of the list that the entry's key stands for, or "". */
static struct choice match_key(const struct ini_entry *entry, const char *keys)
{
    const size_t count = choices_count(keys);

    for (size_t i = 0; i < count; i++) {
        const struct choice key = choices_at(keys, i);

        if (ini_is_key(entry, key.text)) {
            return key;
        }
    }
    return (struct choice){""};
}

/* Notes that the entry gives `key`, and fails if an earlier one did. */
static bool claim_key(struct map *seen, const char *key, const struct ini_section *section,
                      struct ini_entry *entry, struct error *error)
{
    const struct ini_entry *earlier = map_get(seen, key);

    if (earlier != NULL) {
        return error_set(error, ERROR_WRONG,
                         "\"%.100s\" is given twice in %s, here and on line %u; remove one",
                         entry->key, ini_title_of(section).text, earlier->line);
    }

    map_put(seen, key, entry);
    return true;
}

static bool refuse_key(const struct ini_section *section, const struct ini_entry *entry,
                       const char *known, struct error *error)
{
    struct suggestion suggestion = {.typed = entry->key};
    struct buffer keys = {0};

    error_write(error, ERROR_WRONG, "unknown key \"%.60s\" in %s", entry->key,
                ini_title_of(section).text);
    suggest_consider_choices(&suggestion, known);

    if (!suggest_tell(&suggestion, error)) {
        choices_print(&keys, known);
        error_append(error, "; it takes %s", buffer_text(&keys));
        buffer_free(&keys);
    }
    return false;
}

static bool check_entry(struct map *seen, const struct ini_section *section,
                        struct ini_entry *entry, const char *known, struct error *error)
{
    if (known == NULL) {
        return claim_key(seen, entry->key, section, entry, error);
    }

    const struct choice key = match_key(entry, known);

    if (key.text[0] == '\0') {
        return refuse_key(section, entry, known, error);
    }
    return claim_key(seen, key.text, section, entry, error);
}

bool ini_check_keys(const struct ini_file *file, const struct ini_section *section,
                    const char *known, const char *repeatable, struct error *error)
{
    struct map seen = {0};
    bool is_sound = true;

    for (size_t i = 0; is_sound && i < section->entry_count; i++) {
        struct ini_entry *entry = &section->entries[i];

        is_sound = match_key(entry, repeatable).text[0] != '\0' ||
                   check_entry(&seen, section, entry, known, error) ||
                   ini_blame(file, entry->line, error);
    }

    map_free(&seen);
    return is_sound;
}

bool ini_check_unique(const struct ini_file *file, const struct ini_section *section,
                      const char *repeatable, struct error *error)
{
    return ini_check_keys(file, section, NULL, repeatable, error);
}
