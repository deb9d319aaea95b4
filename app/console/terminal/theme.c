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

static const struct style_info styles[STYLE_COUNT] = {
    [STYLE_TEXT] = {"text", 0, "Plain text. Its background is the screen's."},
    [STYLE_MUTED] = {"muted", 0, "Numbers and secondary text"},
    [STYLE_RULE] = {"rule", 0, "Lines, and the empty part of a bar"},
    [STYLE_TITLE] = {"title", INK_BOLD, "Names and values that matter"},
    [STYLE_HEADER] = {"header", 0, "The top line"},
    [STYLE_BRAND] = {"brand", INK_REVERSE | INK_BOLD, "The program's name in the top line"},
    [STYLE_TAB] = {"tab", INK_REVERSE, "The open view's tab"},
    [STYLE_KEY] = {"key", INK_BOLD, "Keys, addresses and frames"},
    [STYLE_CURSOR] = {"cursor", INK_REVERSE, "The cell under the cursor"},
    [STYLE_SELECTED] = {"selected", INK_UNDERLINE, "Marks, ranges and the keypad's selection"},
    [STYLE_PREVIEW] = {"preview", INK_UNDERLINE | INK_BOLD,
                       "The points of a line that is being typed"},
    [STYLE_ON] = {"on", INK_BOLD, "A point that is on"},
    [STYLE_OFF] = {"off", 0, "A point that is off"},
    [STYLE_PENDING] = {"pending", INK_BOLD, "A point that waits for its device"},
    [STYLE_STALE] = {"stale", 0, "A point whose value is old"},
    [STYLE_LEVEL] = {"level", 0, "The bar of a level"},
    [STYLE_READING] = {"reading", 0, "The bar of a sensor"},
    [STYLE_GOOD] = {"good", 0, "Good health, and success"},
    [STYLE_WARNING] = {"warning", INK_BOLD, "Warnings"},
    [STYLE_ERROR] = {"error", INK_BOLD, "Faults and errors"},
    [STYLE_NOTICE] = {"notice", INK_REVERSE, "Badges and banners for a master, a pause or a press"},
    [STYLE_ALARM] = {"alarm", INK_REVERSE | INK_BOLD,
                     "Badges and banners for a blackout, an alarm or a lost engine"},
};

static const struct glyph_info glyphs[GLYPH_COUNT] = {
    [GLYPH_ON] = {"on", "●", "#", "A switch or contact that is on"},
    [GLYPH_OFF] = {"off", "○", ".", "A switch or contact that is off"},
    [GLYPH_PENDING] = {"pending", "◐", ">", "A switch that waits for its device"},
    [GLYPH_ASSUMED_ON] = {"assumed_on", "◉", "+", "A switch that was sent on, unconfirmed"},
    [GLYPH_ASSUMED_OFF] = {"assumed_off", "◌", ",", "A switch that was sent off, unconfirmed"},
    [GLYPH_ASSUMED] = {"assumed", "~", "~", "Any other value that cannot be confirmed"},
    [GLYPH_STALE] = {"stale", "?", "?", "An old value"},
    [GLYPH_UNKNOWN] = {"unknown", "–", "-", "No value"},
    [GLYPH_ONLINE] = {"online", "●", "+", "A device that is online"},
    [GLYPH_CONNECTING] = {"connecting", "◐", ">", "A device that is connecting"},
    [GLYPH_OFFLINE] = {"offline", "✕", "x", "A device that is offline"},
    [GLYPH_ALARM] = {"alarm", "▲", "!", "An alarm"},
    [GLYPH_MARK] = {"mark", "▌", "*", "A selected point"},
    [GLYPH_PRESSED] = {"pressed", "▼", "v", "A button that is down"},
    [GLYPH_PLAYING] = {"playing", "▶", ">", "The current cue"},
    [GLYPH_ARROW] = {"arrow", "→", ">", "A pending change"},
    [GLYPH_MORE] = {"more", "…", "~", "Text that is cut short"},
    [GLYPH_DOT] = {"dot", "·", ".", "An LED that is off"},
    [GLYPH_LINE] = {"line", "─", "-", "A dividing line"},
    [GLYPH_THUMB] = {"thumb", "┃", "|", "A scroll bar"},
    [GLYPH_TRACK] = {"track", "─", ".", "The empty part of a bar"},
    [GLYPH_BAR] = {"bar", "╸━", "-=", "One cell of a bar, from least to most filled; up to 8"},
    [GLYPH_COLUMN] = {"column", "▁▂▃▄▅▆▇█", "_.-=#",
                      "A history line or dense level, from low to high; up to 8"},
    [GLYPH_SHADE] = {"shade", "░▒▓▇", ".:*#", "An LED, from dim to bright; up to 8"},
    [GLYPH_BOX] = {"box", "╭╮╰╯─│", "++++-|",
                   "Four corners in reading order, then the top and the side"},
};

const struct style_info *theme_style_info(enum style style)
{
    return &styles[style];
}

const struct glyph_info *theme_glyph_info(enum glyph glyph)
{
    return &glyphs[glyph];
}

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
