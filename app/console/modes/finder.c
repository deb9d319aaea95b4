#include "console/modes/finder.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/site/search.h"
#include "console/views/symbols.h"
#include "model/value.h"

enum {
    MAX_LINES = 8,
    MAX_COLUMN_WIDTH = 30,
};

struct finder {
    struct mode mode;
    struct editor editor;
    struct search search;
    uint64_t shape_version; /* of the site that was searched; 0 after the text has changed */
    int chosen;
    int first;
};

static void refresh(struct finder *finder)
{
    const struct console *console = finder->mode.console;

    if (finder->shape_version != console->shape_version) {
        search_run(&finder->search, console->site, editor_text(&finder->editor));
        finder->shape_version = console->shape_version;
    }
    finder->chosen = box_clamp(finder->chosen, 0, (int)finder->search.count - 1);
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct finder *finder = (struct finder *)mode;

    if (key->code == KEYCODE_ENTER) {
        refresh(finder);
        if (finder->search.count > 0) {
            const struct point_ref hit = finder->search.hits[finder->chosen];

            tabs_go_to(mode->console, hit.group, hit.index);
        }
        return finder->search.count == 0 && finder->editor.line.length > 0;
    }

    if (key->code == KEYCODE_DOWN || key->code == KEYCODE_TAB) {
        finder->chosen++;
    } else if (key->code == KEYCODE_UP || key->code == (MODIFIER_SHIFT | KEYCODE_TAB)) {
        finder->chosen -= finder->chosen > 0;
    } else if (editor_key(&finder->editor, key)) {
        finder->shape_version = 0;
        finder->chosen = 0;
    }
    return !mode_is_escape(key);
}

static void draw_hit(struct pen pen, struct point_ref hit)
{
    const struct point *point = &hit.group->points[hit.index];
    const int width = box_clamp(pen_room(&pen) / 3, 0, MAX_COLUMN_WIDTH);

    pen_space(&pen, 1);
    pen_field(&pen, STYLE_TITLE, text_or_empty(point_label(point)), width - 1);
    pen_space(&pen, 1);
    pen_field(&pen, STYLE_KEY, address_of(hit.group, hit.index).text, width);

    if (point->known != POINT_UNKNOWN) {
        pen_print(&pen, symbol_style(point, STYLE_TEXT), "%s ",
                  value_describe_point(hit.group, hit.index).text);
    }
    if (point_state(point) != POINT_CONFIRMED) {
        pen_text(&pen, symbol_style(point, STYLE_MUTED), point_state_name(point_state(point)));
    }
    pen_clear(&pen, STYLE_TEXT);
}

static void draw_count(const struct finder *finder, struct pen pen)
{
    const struct search *search = &finder->search;
    struct pen rule = pen;

    pen_rule(&rule, STYLE_RULE);
    pen_take(&pen, 1);
    if (finder->editor.line.length == 0) {
        pen_text(&pen, STYLE_MUTED, " Type part of a label or an address. ");
    } else if (search->count == 0) {
        pen_text(&pen, STYLE_WARNING, " No label or address has that. ");
    } else {
        pen_print(&pen, STYLE_MUTED, " %d of %s%zu ", finder->chosen + 1,
                  search->more ? "over " : "", search->count);
    }
}

static void draw(struct mode *mode, const struct regions *regions)
{
    struct finder *finder = (struct finder *)mode;
    struct canvas *canvas = mode->console->canvas;

    refresh(finder);
    const int count = (int)finder->search.count;
    const int height = box_clamp(count, 1, box_clamp(regions->body.height, 1, MAX_LINES));
    const struct area list = {0, regions->footer.y + FOOTER_ENTRY - height, regions->footer.width,
                              height};
    struct pen last = pen_at(canvas, list, height - 1);

    pen_clear(&last, STYLE_TEXT);
    draw_count(finder, pen_at(canvas, regions->screen, list.y - 1));

    finder->first = box_scroll_to(finder->first, finder->chosen, height, count);
    for (int i = finder->first; i < count && i < finder->first + height; i++) {
        struct pen pen = pen_at(canvas, list, i - finder->first);

        pen.cover = i == finder->chosen ? STYLE_CURSOR : STYLE_TEXT;
        draw_hit(pen, finder->search.hits[i]);
    }
    mode_draw_entry(mode, regions, "Find: ", &finder->editor,
                    "Up/Down choose|Enter go there|Esc back");
}

static void clear(struct mode *mode)
{
    editor_free(&((struct finder *)mode)->editor);
}

void finder_open(struct console *console)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};

    mode_open(sizeof(struct finder), &type, console);
}
