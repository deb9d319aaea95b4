#include "console/terminal/theme.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/paths.h"
#include "base/suggest.h"
#include "config/ini.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#define SUFFIX ".ini"

enum {
    MAX_BASES = 8,
    BOX_PARTS = 6,
};

static const struct {
    const char *name;
    uint8_t attributes;
} styles[STYLE_COUNT] = {
    [STYLE_TEXT] = {"text", 0},
    [STYLE_MUTED] = {"muted", 0},
    [STYLE_RULE] = {"rule", 0},
    [STYLE_TITLE] = {"title", INK_BOLD},
    [STYLE_HEADER] = {"header", 0},
    [STYLE_BRAND] = {"brand", INK_REVERSE | INK_BOLD},
    [STYLE_TAB] = {"tab", INK_REVERSE},
    [STYLE_KEY] = {"key", INK_BOLD},
    [STYLE_CURSOR] = {"cursor", INK_REVERSE},
    [STYLE_SELECTED] = {"selected", INK_UNDERLINE},
    [STYLE_PREVIEW] = {"preview", INK_UNDERLINE | INK_BOLD},
    [STYLE_ON] = {"on", INK_BOLD},
    [STYLE_OFF] = {"off", 0},
    [STYLE_PENDING] = {"pending", INK_BOLD},
    [STYLE_STALE] = {"stale", 0},
    [STYLE_LEVEL] = {"level", 0},
    [STYLE_READING] = {"reading", 0},
    [STYLE_GOOD] = {"good", 0},
    [STYLE_WARNING] = {"warning", INK_BOLD},
    [STYLE_ERROR] = {"error", INK_BOLD},
    [STYLE_NOTICE] = {"notice", INK_REVERSE},
    [STYLE_ALARM] = {"alarm", INK_REVERSE | INK_BOLD},
};

static const struct {
    const char *name;
    const char *unicode;
    const char *ascii;
} glyphs[GLYPH_COUNT] = {
    [GLYPH_ON] = {"on", "●", "#"},
    [GLYPH_OFF] = {"off", "○", "."},
    [GLYPH_PENDING] = {"pending", "◐", ">"},
    [GLYPH_ASSUMED_ON] = {"assumed_on", "◉", "+"},
    [GLYPH_ASSUMED_OFF] = {"assumed_off", "◌", ","},
    [GLYPH_ASSUMED] = {"assumed", "~", "~"},
    [GLYPH_STALE] = {"stale", "?", "?"},
    [GLYPH_UNKNOWN] = {"unknown", "–", "-"},
    [GLYPH_ONLINE] = {"online", "●", "+"},
    [GLYPH_CONNECTING] = {"connecting", "◐", ">"},
    [GLYPH_OFFLINE] = {"offline", "✕", "x"},
    [GLYPH_ALARM] = {"alarm", "▲", "!"},
    [GLYPH_MARK] = {"mark", "▌", "*"},
    [GLYPH_PRESSED] = {"pressed", "▼", "v"},
    [GLYPH_PLAYING] = {"playing", "▶", ">"},
    [GLYPH_ARROW] = {"arrow", "→", ">"},
    [GLYPH_MORE] = {"more", "…", "~"},
    [GLYPH_DOT] = {"dot", "·", "."},
    [GLYPH_LINE] = {"line", "─", "-"},
    [GLYPH_THUMB] = {"thumb", "┃", "|"},
    [GLYPH_TRACK] = {"track", "─", "."},
    [GLYPH_BAR] = {"bar", "╸━", "-="},
    [GLYPH_COLUMN] = {"column", "▁▂▃▄▅▆▇█", "_.-=#"},
    [GLYPH_SHADE] = {"shade", "░▒▓█", ".:*#"},
    [GLYPH_BOX] = {"box", "╭╮╰╯─│", "++++-|"},
};

static struct glyph_steps steps_of(const char *text)
{
    struct glyph_steps steps = {0};

    while (*text != '\0' && steps.count < THEME_MAX_STEPS) {
        steps.characters[steps.count++] = text_next(&text);
    }
    return steps;
}

void theme_plain(struct theme *theme)
{
    *theme = (struct theme){.led_colours = true};

    for (int style = 0; style < STYLE_COUNT; style++) {
        for (int depth = 0; depth < INK_DEPTH_COUNT; depth++) {
            theme->inks[style][depth] =
                (struct ink){INK_INHERIT, INK_INHERIT, styles[style].attributes};
        }
    }
    for (int glyph = 0; glyph < GLYPH_COUNT; glyph++) {
        theme->unicode[glyph] = steps_of(glyphs[glyph].unicode);
        theme->ascii[glyph] = steps_of(glyphs[glyph].ascii);
    }
}

static bool read_styles(struct theme *theme, const struct ini_file *file,
                        const struct ini_section *section, struct error *error)
{
    struct buffer known = {0};

    for (int style = 0; style < STYLE_COUNT; style++) {
        buffer_separate(&known, "|");
        buffer_append_text(&known, styles[style].name);
    }
    bool is_valid = ini_check_keys(file, section, buffer_text(&known), NULL, error);
    buffer_free(&known);

    for (int style = 0; is_valid && style < STYLE_COUNT; style++) {
        const struct ini_entry *entry = ini_find_entry(section, styles[style].name);

        if (entry != NULL && !ink_parse(entry->wording, theme->inks[style], error)) {
            is_valid = ini_blame(file, entry->line, error);
        }
    }
    return is_valid;
}

static bool read_glyph(struct theme *theme, enum glyph glyph, const char *text, struct error *error)
{
    const struct glyph_steps steps = steps_of(text);
    const int least = glyph == GLYPH_BOX ? BOX_PARTS : 1;
    const int most = glyph >= GLYPH_BAR && glyph != GLYPH_BOX ? THEME_MAX_STEPS : least;

    if (steps.count < least || steps.count > most || text_width(text) != (size_t)steps.count) {
        return error_set(error, ERROR_WRONG, "\"%s\" takes %s%d narrow character%s",
                         glyphs[glyph].name, least < most ? "up to " : "", most,
                         most > 1 ? "s" : "");
    }

    theme->unicode[glyph] = steps;
    if (strlen(text) == (size_t)steps.count) {
        theme->ascii[glyph] = steps;
    }
    return true;
}

static bool read_glyphs(struct theme *theme, const struct ini_file *file,
                        const struct ini_section *section, struct error *error)
{
    struct buffer known = {0};

    for (int glyph = 0; glyph < GLYPH_COUNT; glyph++) {
        buffer_separate(&known, "|");
        buffer_append_text(&known, glyphs[glyph].name);
    }
    bool is_valid = ini_check_keys(file, section, buffer_text(&known), NULL, error);
    buffer_free(&known);

    for (int glyph = 0; is_valid && glyph < GLYPH_COUNT; glyph++) {
        const struct ini_entry *entry = ini_find_entry(section, glyphs[glyph].name);

        if (entry != NULL && !read_glyph(theme, (enum glyph)glyph, entry->value, error)) {
            is_valid = ini_blame(file, entry->line, error);
        }
    }
    return is_valid;
}

static bool read_switches(struct theme *theme, const struct ini_file *file,
                          const struct ini_section *section, struct error *error)
{
    const struct {
        const char *key;
        bool *value;
    } switches[] = {
        {"ascii", &theme->ascii_only},
        {"led_letters", &theme->led_letters},
        {"led_colours", &theme->led_colours},
    };

    if (!ini_check_keys(file, section, "base|ascii|led_letters|led_colours", NULL, error)) {
        return false;
    }

    for (size_t i = 0; i < ARRAY_COUNT(switches); i++) {
        const struct ini_entry *entry = ini_find_entry(section, switches[i].key);

        if (entry != NULL && !number_parse_boolean(entry->value, switches[i].value)) {
            error_write(error, ERROR_WRONG, "\"%s\" takes yes or no", switches[i].key);
            return ini_blame(file, entry->line, error);
        }
    }
    return true;
}

static bool read_section(struct theme *theme, const struct ini_file *file,
                         const struct ini_section *section, struct error *error)
{
    static bool (*const readers[])(struct theme *, const struct ini_file *,
                                   const struct ini_section *,
                                   struct error *) = {read_switches, read_styles, read_glyphs};
    const int position = choices_find("theme|styles|glyphs", section->kind);

    if (position < 0 || section->name[0] != '\0') {
        error_write(error, ERROR_WRONG,
                    "unknown section; a theme has [theme], [styles] and [glyphs]");
        return ini_blame(file, section->line, error);
    }
    if (ini_find_section(file, section->kind) != section) {
        error_write(error, ERROR_WRONG, "[%s] is there twice; join the two", section->kind);
        return ini_blame(file, section->line, error);
    }
    return readers[position](theme, file, section, error);
}

static void refuse_name(const char *name, struct error *error)
{
    struct strings names = {0};

    theme_list(&names);
    error_write(error, ERROR_WRONG, "there is no theme \"%s\"", name);
    for (size_t i = 0; i < names.count; i++) {
        error_append(error, "%s%s", i == 0 ? "; there are " : ", ", names.items[i]);
    }
    strings_free(&names);
}

static bool is_path(const char *name)
{
    return strchr(name, '/') != NULL || strstr(name, SUFFIX) != NULL;
}

char *theme_named_in(const char *file, const char *name)
{
    if (!is_path(name) || name[0] == '/') {
        return text_copy(name);
    }

    char *folder = file_folder_of(file);
    char *path = text_format("%s/%s", folder, name);

    free(folder);
    return path;
}

/* `child` is the file that names this one as its base, or NULL. That file is skipped, so that the
 * user's dark.ini can build on the installed one. */
static char *find_file(const char *name, const char *child, struct error *error)
{
    if (is_path(name)) {
        return text_copy(name);
    }

    char *folders[] = {paths_user_config("themes"), paths_data("themes")};
    struct strings names = {0};
    char *found = NULL;

    theme_list(&names);
    for (size_t i = 0; i < names.count; i++) {
        name = text_equal_ignoring_case(names.items[i], name) ? names.items[i] : name;
    }
    for (size_t i = 0; i < ARRAY_COUNT(folders); i++) {
        char *path = text_format("%s/%s" SUFFIX, folders[i], name);

        if (found == NULL && file_exists(path) && !text_equal(path, child)) {
            found = text_copy(path);
        }
        free(path);
        free(folders[i]);
    }

    if (found == NULL) {
        refuse_name(name, error);
    }
    strings_free(&names);
    return found;
}

static bool read_theme(struct theme *theme, const char *name, const char *child, int depth,
                       struct error *error);

static bool read_base(struct theme *theme, const struct ini_file *file, int depth,
                      struct error *error)
{
    const struct ini_section *section = ini_find_section(file, "theme");
    const struct ini_entry *base = section != NULL ? ini_find_entry(section, "base") : NULL;

    if (base == NULL) {
        return true;
    }
    if (depth == MAX_BASES) {
        return error_set(error, ERROR_WRONG, "these themes are each other's base");
    }

    char *name = theme_named_in(file->name, base->value);
    const bool is_valid = read_theme(theme, name, file->name, depth + 1, error);

    free(name);
    return is_valid || (depth == 0 && ini_blame(file, base->line, error));
}

static bool read_theme(struct theme *theme, const char *name, const char *child, int depth,
                       struct error *error)
{
    struct ini_file file = {0};
    char *path = find_file(name, child, error);
    bool is_valid =
        path != NULL && ini_file_read(&file, path, error) && read_base(theme, &file, depth, error);

    for (size_t i = 0; is_valid && i < file.section_count; i++) {
        is_valid = read_section(theme, &file, &file.sections[i], error);
    }

    ini_file_free(&file);
    free(path);
    return is_valid;
}

bool theme_load(struct theme *theme, const char *name, struct error *error)
{
    struct theme loaded;

    theme_plain(&loaded);
    if (!read_theme(&loaded, name, NULL, 0, error)) {
        return false;
    }

    *theme = loaded;
    return true;
}

static void list_folder(char *path, struct strings *names)
{
    DIR *folder = opendir(path);

    free(path);
    if (folder == NULL) {
        return;
    }

    for (struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
        char *suffix = strrchr(entry->d_name, '.');

        if (text_equal(suffix, SUFFIX)) {
            char *name = text_copy_part(entry->d_name, (size_t)(suffix - entry->d_name));

            if (text_is_name(name) && !strings_has(names, name)) {
                strings_add(names, name);
            }
            free(name);
        }
    }
    closedir(folder);
}

void theme_list(struct strings *names)
{
    list_folder(paths_user_config("themes"), names);
    list_folder(paths_data("themes"), names);
    strings_sort(names);
}
