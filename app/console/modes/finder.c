#include "console/modes/finder.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/finder_list.h"
#include "console/modes/mode.h"
#include "console/notice.h"
#include "console/views/symbols.h"
#include "console/widgets/menu.h"
#include "model/value.h"

#include <stdlib.h>

enum {
    MAX_WIDTH = 110,
    MAX_LINES = 20,
    ENTRY_LINES = 2,   /* the text that is typed, and a rule */
    ABOUT_LINES = 3,   /* a rule, and all of the chosen entry's help */
    ROOMY_HEIGHT = 12, /* a lower box has no room for those */
    KIND_WIDTH = 9,
    MAX_NAME_WIDTH = 32,
    ROOMY_WIDTH = 56, /* a narrower line has no room for values and help */
};

struct finder {
    struct mode mode;
    bool with_commands;
    struct editor editor;
    struct finder_list list;
    int chosen;
    int first;
    struct area shown;
};

/* The list is otherwise left alone, so that nothing slips under the cursor just before Enter. */
static void search(struct finder *finder)
{
    finder_list_fill(&finder->list, finder->mode.console, editor_text(&finder->editor),
                     finder->with_commands);
    finder->chosen = 0;
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct finder *finder = (struct finder *)mode;
    const int count = (int)finder->list.count;
    const int distance = menu_distance(key->code, finder->shown.height);

    if (key->code == KEYCODE_ENTER) {
        if (count > 0) {
            notice_clear(mode->console);
            finder_entry_choose(mode->console, &finder->list.entries[finder->chosen]);
        }
        return count == 0 && finder->editor.line.length > 0;
    }

    if (key->code == KEYCODE_CLICK && area_has(finder->shown, key->x, key->y)) {
        finder->chosen = box_clamp(finder->first + key->y - finder->shown.y, 0, count - 1);
    } else if (distance != 0) {
        finder->chosen = box_clamp(finder->chosen + distance, 0, count - 1);
    } else if (editor_key(&finder->editor, key)) {
        search(finder);
    }
    return !mode_is_escape(key);
}

/* Takes the end of the line for the text, with a space on either side. */
static void draw_at_end(struct pen *pen, enum style style, const char *text)
{
    struct pen end = pen_take_last(pen, (int)text_width(text) + 2);

    pen_print(&end, style, " %s ", text);
}

static void draw_value(struct pen *pen, const struct site *site, const char *address)
{
    struct span place;

    if (!address_resolve_one(site, address, &place, NULL)) {
        return;
    }

    const struct point *point = &place.group->points[place.first];
    const bool is_on = point->value != 0 && place.group->shape.kind != BOP_KIND_SENSOR;

    if (point_state(point) != POINT_CONFIRMED) {
        draw_at_end(pen, symbol_style(point, STYLE_MUTED), point_state_name(point_state(point)));
    }
    if (point->known != POINT_UNKNOWN) {
        draw_at_end(pen, symbol_style(point, is_on ? STYLE_ON : STYLE_TEXT),
                    value_describe_point(place.group, place.first).text);
    }
}

static void draw_entry(const struct finder *finder, struct pen pen, int position)
{
    const struct finder_entry *entry = &finder->list.entries[position];
    const bool is_roomy = pen_room(&pen) >= ROOMY_WIDTH;
    const int name_width = box_clamp(pen_room(&pen) * 3 / 10, 0, MAX_NAME_WIDTH);

    if (position == finder->chosen) {
        char *effect = finder_entry_effect(entry);
        char *hint = text_format("%s%s", is_roomy ? "Enter: " : "", effect);

        pen.cover = entry->kind == FINDER_ACTION ? STYLE_NOTICE : STYLE_SELECTED;
        draw_at_end(&pen, STYLE_TEXT, hint);
        pen.cover = STYLE_CURSOR;
        free(hint);
        free(effect);
    }

    if (entry->kind == FINDER_POINT && is_roomy) {
        draw_value(&pen, finder->mode.console->site, entry->subject);
    } else if (entry->key != KEYCODE_NONE) {
        draw_at_end(&pen, STYLE_KEY, key_format(entry->key).text);
    }

    pen_space(&pen, 1);
    pen_field(&pen, STYLE_MUTED, finder_kind_name(entry->kind),
              pen_room(&pen) > 2 * KIND_WIDTH ? KIND_WIDTH : 0);
    pen_field(&pen, entry->kind == FINDER_FOREIGN ? STYLE_TEXT : STYLE_TITLE, entry->name,
              is_roomy && entry->about[0] != '\0' ? name_width : pen_room(&pen));
    pen_space(&pen, 1);
    pen_field(&pen, STYLE_MUTED, entry->about, pen_room(&pen));
}

static void draw_list(struct finder *finder, struct area area)
{
    struct canvas *canvas = finder->mode.console->canvas;
    const int count = (int)finder->list.count;

    finder->shown = area;
    finder->first = box_scroll_to(finder->first, finder->chosen, area.height, count);
    for (int i = finder->first; i < count && i < finder->first + area.height; i++) {
        struct pen pen = pen_at(canvas, area, i - finder->first);

        pen_take_last(&pen, count > area.height);
        draw_entry(finder, pen, i);
    }
    box_scrollbar(canvas, area, finder->first, count);

    if (count == 0 && finder->editor.line.length == 0) {
        box_wrap(canvas, area, STYLE_MUTED,
                 " Type part of a label or an address, or the name of a scene, cue or rule.");
    } else if (count == 0) {
        box_wrap(canvas, area, STYLE_WARNING, " Nothing has that in its name.");
    }
}

static void draw_text(const struct finder *finder, struct area inside)
{
    struct pen pen = pen_at(finder->mode.console->canvas, inside, 0);
    struct pen rule = pen_at(finder->mode.console->canvas, inside, 1);

    if (finder->list.count > 0 && inside.width >= ROOMY_WIDTH) {
        char *count = text_format("%d of %s%zu", finder->chosen + 1,
                                  finder->list.has_more ? "over " : "", finder->list.count);

        draw_at_end(&pen, STYLE_MUTED, count);
        free(count);
    }
    pen_text(&pen, STYLE_KEY, " Find: ");
    editor_draw(&finder->editor, &pen, STYLE_TITLE);
    pen_rule(&rule, STYLE_RULE);
}

static void draw_about(const struct finder *finder, struct area area)
{
    struct canvas *canvas = finder->mode.console->canvas;
    struct pen rule = pen_at(canvas, area, 0);

    pen_rule(&rule, STYLE_RULE);
    if (finder->list.count > 0) {
        const struct finder_entry *entry = &finder->list.entries[finder->chosen];
        char *text = text_format("%s %s%s%s", finder_kind_name(entry->kind), entry->name,
                                 entry->about[0] != '\0' ? ": " : "", entry->about);

        box_wrap(canvas, (struct area){area.x + 1, area.y + 1, area.width - 2, area.height - 1},
                 STYLE_TEXT, text);
        free(text);
    }
}

/* The footer stays in view, since it names the points that a key's action would switch. */
static void draw(struct mode *mode, const struct regions *regions)
{
    struct finder *finder = (struct finder *)mode;
    struct area area = mode_box_area(regions);

    area.height = regions->footer.y - area.y;

    const int about = finder->with_commands && area.height >= ROOMY_HEIGHT ? ABOUT_LINES : 0;
    const struct area inside =
        box_draw(mode->console->canvas, area, MAX_WIDTH, ENTRY_LINES + MAX_LINES + about,
                 finder->with_commands ? "Find anything" : "Go to", "Up/Down choose|Esc back");

    draw_text(finder, inside);
    draw_list(finder, (struct area){inside.x, inside.y + ENTRY_LINES, inside.width,
                                    inside.height - ENTRY_LINES - about});
    draw_about(finder,
               (struct area){inside.x, inside.y + inside.height - about, inside.width, about});
}

static void clear(struct mode *mode)
{
    editor_free(&((struct finder *)mode)->editor);
    finder_list_free(&((struct finder *)mode)->list);
}

static void open_finder(struct console *console, bool with_commands)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct finder *finder = mode_open(sizeof *finder, &type, console);

    finder->with_commands = with_commands;
    search(finder);
}

void finder_open(struct console *console)
{
    open_finder(console, false);
}

void finder_open_anything(struct console *console)
{
    open_finder(console, true);
}
