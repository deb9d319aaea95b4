#include "console/setup/wizard_screen.h"

#include "base/memory.h"
#include "base/paths.h"
#include "console/keys/preferences.h"

enum {
    WORDS_WIDTH = 68,
    WORDS_ABOVE_MIDDLE = 6,
    ROOM_UNDER_WORDS = 8, /* for a short menu */
};

/* A fault in the user's own choice is left for the console to report. */
static void load_usual_theme(struct theme *theme)
{
    struct preferences preferences;
    char *path = paths_user_config("console.ini");

    preferences_read(&preferences, path, NULL);
    theme_load(theme, preferences.theme, NULL);
    free(path);
}

bool stage_open(struct stage *stage, const char *site_path, const char *theme_name,
                struct error *error)
{
    struct theme theme;

    theme_plain(&theme);
    if (theme_name == NULL) {
        load_usual_theme(&theme);
    } else if (!theme_load(&theme, theme_name, error)) {
        return false;
    }

    *stage = (struct stage){.terminal = terminal_open(error), .site_path = site_path};
    if (stage->terminal == NULL) {
        return false;
    }

    stage->canvas = canvas_new(&theme);
    return true;
}

void stage_close(struct stage *stage)
{
    canvas_free(stage->canvas);
    terminal_close(stage->terminal);
}

struct area stage_begin(struct stage *stage, const char *words)
{
    const struct area screen = canvas_begin(stage->canvas);
    struct pen header = pen_at(stage->canvas, screen, 0);

    pen_text(&header, STYLE_BRAND, " boardop ");
    pen_print(&header, STYLE_HEADER, " %s", stage->site_path);
    pen_clear(&header, STYLE_HEADER);

    const int top = screen.height / 2 - WORDS_ABOVE_MIDDLE;

    if (words == NULL || top < 1) {
        return (struct area){0, 1, screen.width, screen.height - 1};
    }

    const int width = box_width(screen, WORDS_WIDTH);
    const struct area area = {(screen.width - width) / 2, top, width, WORDS_ABOVE_MIDDLE - 2};
    const int used = box_clamp(box_wrap(stage->canvas, area, STYLE_TEXT, words), 0, area.height);

    return (struct area){0, top + used, screen.width, ROOM_UNDER_WORDS};
}

struct key stage_wait(struct stage *stage, int timeout_ms)
{
    struct key key = {0};

    if (!stage->is_over) {
        canvas_finish(stage->canvas);
        stage->is_over = !terminal_wait_key(stage->terminal, timeout_ms, &key) ||
                         key.code == KEYCODE_CONTROL('c');
    }

    if (stage->is_over) {
        return (struct key){.code = KEYCODE_ESCAPE};
    }
    return key.code == KEYCODE_RESIZE ? (struct key){0} : key;
}

bool stage_choose(struct stage *stage, struct menu *menu, const char *title, const char *words)
{
    enum widget_result result = WIDGET_OPEN;

    while (result == WIDGET_OPEN) {
        menu_draw(menu, stage->canvas, stage_begin(stage, words), title);

        const struct key key = stage_wait(stage, STAGE_FOR_EVER);

        result = key.code != KEYCODE_NONE ? menu_key(menu, &key) : WIDGET_OPEN;
    }
    return result == WIDGET_ACCEPTED;
}
