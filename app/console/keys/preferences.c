#include "console/keys/preferences.h"

#include "base/file.h"
#include "base/number.h"
#include "base/suggest.h"
#include "base/text.h"
#include "config/ini.h"
#include "console/keys/repeat.h"
#include "console/terminal/theme.h"

#include <math.h>
#include <stdlib.h>

static void reset(struct preferences *preferences)
{
    *preferences =
        (struct preferences){.theme = THEME_DEFAULT, .repeat_gap_ms = REPEAT_USUAL_GAP_MS};
    keymap_reset(&preferences->keymap);
}

static bool read_repeat_gap(struct preferences *preferences, const char *text, struct error *error)
{
    double seconds = 0;

    if (!number_parse_seconds(text, &seconds) || seconds * 1000 > REPEAT_MAX_GAP_MS) {
        return error_set(error, ERROR_WRONG, "\"repeat_gap\" takes 0 to 1 seconds");
    }

    preferences->repeat_gap_ms = (uint32_t)lround(seconds * 1000);
    return true;
}

static bool read_console(struct preferences *preferences, const struct ini_file *file,
                         const struct ini_section *section, struct error *error)
{
    const struct ini_entry *theme = ini_find_entry(section, "theme");
    const struct ini_entry *mouse = ini_find_entry(section, "mouse");
    const struct ini_entry *gap = ini_find_entry(section, "repeat_gap");

    if (!ini_check_keys(file, section, "theme|mouse|repeat_gap", NULL, error)) {
        return false;
    }
    if (mouse != NULL && !number_parse_boolean(mouse->value, &preferences->mouse)) {
        error_write(error, ERROR_WRONG, "\"mouse\" takes yes or no");
        return ini_blame(file, mouse->line, error);
    }
    if (gap != NULL && !read_repeat_gap(preferences, gap->value, error)) {
        return ini_blame(file, gap->line, error);
    }

    if (theme != NULL) {
        char *name = theme_named_in(file->name, theme->value);

        text_store(preferences->theme, sizeof preferences->theme, name);
        preferences->theme_line = theme->line;
        free(name);
    }
    return true;
}

static bool read_binding(struct keymap *keymap, const struct ini_entry *entry, struct error *error)
{
    struct suggestion suggestion = {.typed = entry->key};

    for (enum action action = ACTION_UP; action < ACTION_COUNT; action++) {
        if (ini_is_key(entry, keymap_info(action)->name)) {
            return keymap_bind(keymap, action, entry->value, error);
        }
        suggest_consider(&suggestion, keymap_info(action)->name);
    }

    error_write(error, ERROR_WRONG, "unknown action \"%s\" in [keys]", entry->key);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "; write ACTION = KEYS, with an action from the manual's page on keys");
    }
    return false;
}

static bool read_keys(struct keymap *keymap, const struct ini_file *file,
                      const struct ini_section *section, struct error *error)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        if (!read_binding(keymap, &section->entries[i], error)) {
            return ini_blame(file, section->entries[i].line, error);
        }
    }
    return ini_check_unique(file, section, NULL, error);
}

static bool read_section(struct preferences *preferences, const struct ini_file *file,
                         const struct ini_section *section, struct error *error)
{
    if (ini_find_section(file, section->kind) != section) {
        error_write(error, ERROR_WRONG, "[%s] is there twice; join the two", section->kind);
    } else if (text_equal(section->kind, "console") && section->name[0] == '\0') {
        return read_console(preferences, file, section, error);
    } else if (text_equal(section->kind, "keys") && section->name[0] == '\0') {
        return read_keys(&preferences->keymap, file, section, error);
    } else {
        error_write(error, ERROR_WRONG, "unknown section; this file has [console] and [keys]");
    }
    return ini_blame(file, section->line, error);
}

bool preferences_read(struct preferences *preferences, const char *path, struct error *error)
{
    struct ini_file file = {0};

    reset(preferences);
    bool is_valid = !file_exists(path) || ini_file_read(&file, path, error);

    for (size_t i = 0; is_valid && i < file.section_count; i++) {
        is_valid = read_section(preferences, &file, &file.sections[i], error);
    }
    if (!is_valid) {
        reset(preferences);
    }

    ini_file_free(&file);
    return is_valid;
}
