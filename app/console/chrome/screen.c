#include "console/chrome/screen.h"

#include "console/chrome/footer.h"
#include "console/chrome/header.h"
#include "console/chrome/tab_row.h"
#include "console/context.h"
#include "console/modes/mode.h"

enum {
    MIN_WIDTH = 30,
    MIN_HEIGHT = 9,
    FOOTER_LINES = 3,
};

static void draw_parts(struct console *console, struct area rest)
{
    struct view *view = tabs_current(console);
    struct mode *mode = console->mode;
    struct regions regions = {.screen = rest};

    header_draw(console, area_take_lines(&rest, 1));
    tab_row_draw(console, area_take_lines(&rest, 1));
    area_take_lines(&rest, header_draw_banner(console, rest));
    regions.body = area_take_lines(&rest, rest.height - FOOTER_LINES);
    regions.footer = rest;
    console->tabs.body = regions.body;

    const struct area pane = side_pane_take_area(console, &console->tabs.body);

    selection_free(&console->picks.preview);
    if (mode != NULL && mode->type->prepare != NULL) {
        mode->type->prepare(mode);
    }

    if (console->engine_link.state == ENGINE_LINK_LOADING) {
        view_draw_empty(console->canvas, regions.body, "Waiting for the engine", "");
    } else {
        view->type->draw(view, console->tabs.body);
        side_pane_draw(console, pane);
    }

    footer_draw(console, &regions);
    if (mode != NULL) {
        mode->type->draw(mode, &regions);
    }
}

void screen_draw(struct console *console)
{
    const struct area screen = canvas_begin(console->canvas);

    console->is_too_small = screen.width < MIN_WIDTH || screen.height < MIN_HEIGHT;
    if (console->is_too_small) {
        box_wrap(console->canvas, screen, STYLE_WARNING, "too small");
    } else {
        draw_parts(console, screen);
    }
    canvas_finish(console->canvas);
}
