#include "console/modes/text_box.h"

#include "base/text.h"
#include "console/context.h"
#include "console/keys/mouse.h"
#include "console/modes/mode.h"

#include <stdlib.h>

enum {
    MIN_WIDTH = 40
};

struct reader {
    struct mode mode;
    char *title;
    struct table table;
    reader_fill *fill; /* NULL for a fixed text */
};

bool reader_scroll(const struct console *console, struct table *table, const struct key *key)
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

    if (reader_scroll(mode->console, &((struct reader *)mode)->table, key)) {
        return true;
    }
    return !mode_is_escape(key) && action != ACTION_OPEN && action != ACTION_QUIT &&
           action != ACTION_HELP && action != ACTION_INSPECT;
}

static void prepare(struct mode *mode)
{
    struct reader *reader = (struct reader *)mode;

    if (reader->fill != NULL) {
        struct table fresh = {.first = reader->table.first, .page = reader->table.page};

        reader->fill(mode->console, &fresh, reader->title);
        table_free(&reader->table);
        reader->table = fresh;
    }
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct reader *reader = (struct reader *)mode;
    const struct area area = mode_box_area(regions);
    const int width =
        box_width(area, box_clamp(table_width(&reader->table), MIN_WIDTH, area.width));
    const int height = table_height(&reader->table, width);
    const char *hints =
        height + 2 > area.height ? "Up/Down scroll|Space page|Esc close" : "Esc close";

    table_draw(&reader->table, mode->console->canvas,
               box_draw(mode->console->canvas, area, width, height, reader->title, hints));
}

static void clear(struct mode *mode)
{
    struct reader *reader = (struct reader *)mode;

    free(reader->title);
    table_free(&reader->table);
}

static struct reader *open_reader(struct console *console, const char *title)
{
    static const struct mode_type type = {on_key, prepare, draw, clear};
    struct reader *reader = mode_open(sizeof *reader, &type, console);

    reader->title = text_copy(title);
    return reader;
}

struct table *reader_open(struct console *console, const char *title)
{
    return &open_reader(console, title)->table;
}

void reader_open_live(struct console *console, const char *subject, reader_fill *fill)
{
    open_reader(console, subject)->fill = fill;
}
