#include "console/setup/wizard_screen.h"

#include "base/memory.h"
#include "base/paths.h"
#include "console/keys/preferences.h"

enum {
    WORDS_WIDTH = 68,
    WORDS_ABOVE_MIDDLE = 6,
    ROOM_UNDER_WORDS = 8, /* for a short menu */
};

/* An error in the user's theme is ignored here; the console reports it later. */
static void load_usual_theme(struct theme *theme)
{
    struct preferences preferences;
    char *path = paths_user_config("console.ini");

    preferences_read(&preferences, path, NULL);
    theme_load(theme, preferences.theme, NULL);
    free(path);
}

bool wizard_screen_open(struct wizard_screen *screen, const char *site_path, const char *theme_name,
                        struct error *error)
{
    struct theme theme;

    theme_plain(&theme);
    if (theme_name == NULL) {
        load_usual_theme(&theme);
    } else if (!theme_load(&theme, theme_name, error)) {
        return false;
    }

    *screen = (struct wizard_screen){.terminal = terminal_open(error), .site_path = site_path};
    if (screen->terminal == NULL) {
        return false;
    }

    screen->canvas = canvas_new(&theme);
    return true;
}

void wizard_screen_close(struct wizard_screen *screen)
{
    canvas_free(screen->canvas);
    terminal_close(screen->terminal);
}

struct area wizard_screen_begin(struct wizard_screen *screen, const char *words)
{
    const struct area whole = canvas_begin(screen->canvas);
    struct pen header = pen_at(screen->canvas, whole, 0);

    pen_text(&header, STYLE_BRAND, " boardop ");
    pen_print(&header, STYLE_HEADER, " %s", screen->site_path);
    pen_clear(&header, STYLE_HEADER);

    const int top = whole.height / 2 - WORDS_ABOVE_MIDDLE;

    if (words == NULL || top < 1) {
        return (struct area){0, 1, whole.width, whole.height - 1};
    }

    const int width = box_width(whole, WORDS_WIDTH);
    const struct area area = {(whole.width - width) / 2, top, width, WORDS_ABOVE_MIDDLE - 2};
    const int used = box_clamp(box_wrap(screen->canvas, area, STYLE_TEXT, words), 0, area.height);

    return (struct area){0, top + used, whole.width, ROOM_UNDER_WORDS};
}

struct key wizard_screen_wait(struct wizard_screen *screen, int timeout_ms)
{
    struct key key = {0};

    if (!screen->is_over) {
        canvas_finish(screen->canvas);
        screen->is_over = !terminal_wait_key(screen->terminal, timeout_ms, &key) ||
                          key.code == KEYCODE_CONTROL('c');
    }

    if (screen->is_over) {
        return (struct key){.code = KEYCODE_ESCAPE};
    }
    return key.code == KEYCODE_RESIZE ? (struct key){0} : key;
}

bool wizard_screen_choose(struct wizard_screen *screen, struct menu *menu, const char *title,
                          const char *words)
{
    enum widget_result result = WIDGET_OPEN;

    while (result == WIDGET_OPEN) {
        menu_draw(menu, screen->canvas, wizard_screen_begin(screen, words), title);

        const struct key key = wizard_screen_wait(screen, WIZARD_SCREEN_NO_TIMEOUT);

        result = key.code != KEYCODE_NONE ? menu_key(menu, &key) : WIDGET_OPEN;
    }
    return result == WIDGET_ACCEPTED;
}
