#include "console/modes/text_box.h"

#include "base/text.h"
#include "console/context.h"
#include "console/keys/mouse.h"
#include "console/modes/mode.h"

#include <stdlib.h>

enum {
    MIN_WIDTH = 40,
    MIN_COLUMN_WIDTH = 56,
};

struct text_box {
    struct mode mode;
    char *title;
    struct table table;
    text_box_fill *fill; /* NULL for a fixed text */
};

bool text_box_scroll(const struct console *console, struct table *table, const struct key *key)
{
    const enum action action =
        keymap_action(&console->preferences.keymap, key->code, SCOPE_OVERVIEW);
    int distance = view_distance(key->code == ' ' ? ACTION_PAGE_DOWN : action, table->page);

    if (key->code == KEYCODE_WHEEL_UP || key->code == KEYCODE_WHEEL_DOWN) {
        distance = key->code == KEYCODE_WHEEL_UP ? -MOUSE_WHEEL_LINES : MOUSE_WHEEL_LINES;
    }
    if (distance != 0) {
        table_scroll(table, distance);
    }
    return distance != 0;
}

static bool on_key(struct mode *mode, const struct key *key)
{
    const enum action action =
        keymap_action(&mode->console->preferences.keymap, key->code, SCOPE_OVERVIEW);

    if (text_box_scroll(mode->console, &((struct text_box *)mode)->table, key)) {
        return true;
    }
    return !mode_is_escape(key) && action != ACTION_OPEN && action != ACTION_QUIT &&
           action != ACTION_HELP && action != ACTION_INSPECT;
}

static void prepare(struct mode *mode)
{
    struct text_box *box = (struct text_box *)mode;

    if (box->fill != NULL) {
        struct table fresh = {.first = box->table.first, .page = box->table.page};

        box->fill(mode->console, &fresh, box->title);
        table_free(&box->table);
        box->table = fresh;
    }
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct text_box *box = (struct text_box *)mode;
    const struct area area = mode_box_area(regions);
    const int room = box_width(area, area.width);
    const int wanted = box_width(area, box_clamp(table_width(&box->table), MIN_WIDTH, area.width));

    /* Lines that come and go would make a live text jump from column to column. */
    const int columns = box->fill != NULL
                            ? 1
                            : box_clamp(table_height(&box->table, wanted) / area.height + 1, 1,
                                        room / MIN_COLUMN_WIDTH);
    const int width = box_clamp(wanted, 0, room / columns);
    const int height = (table_height(&box->table, width) + columns - 1) / columns;
    const char *hints =
        height + 2 > area.height ? "Up/Down scroll|Space page|Esc close" : "Esc close";

    table_draw_columns(
        &box->table, mode->console->canvas,
        box_draw(mode->console->canvas, area, width * columns, height, box->title, hints), columns);
}

static void clear(struct mode *mode)
{
    struct text_box *box = (struct text_box *)mode;

    free(box->title);
    table_free(&box->table);
}

static struct text_box *open_box(struct console *console, const char *title)
{
    static const struct mode_type type = {on_key, prepare, draw, clear};
    struct text_box *box = mode_open(sizeof *box, &type, console);

    box->title = text_copy(title);
    return box;
}

struct table *text_box_open(struct console *console, const char *title)
{
    return &open_box(console, title)->table;
}

void text_box_open_live(struct console *console, const char *subject, text_box_fill *fill)
{
    open_box(console, subject)->fill = fill;
}
