#include "console/widgets/menu.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    MIN_WIDTH = 44,
    MAX_WIDTH = 110,
    MAX_NAME_WIDTH = 44,
    GAP = 2,
    HELP_LINES = 2,
};

void menu_free(struct menu *menu)
{
    for (size_t i = 0; i < menu->count; i++) {
        free(menu->items[i].name);
        free(menu->items[i].help);
    }
    free(menu->items);
    editor_free(&menu->filter);
    *menu = (struct menu){0};
}

/* Each word that was typed must be somewhere in it. */
static bool is_shown(const struct menu *menu, size_t position)
{
    const struct menu_item *item = &menu->items[position];
    bool matches = true;

    for (const char *rest = editor_text(&menu->filter); matches && *rest != '\0';
         rest += strspn(rest, " ")) {
        char *word = text_copy_part(rest, strcspn(rest, " "));

        matches = text_contains(item->name, word) || text_contains(item->help, word);
        rest += strlen(word);
        free(word);
    }
    return matches;
}

struct menu_item *menu_add(struct menu *menu, const char *name, const char *help)
{
    struct menu_item *item = ARRAY_APPEND(menu->items, menu->count);

    item->name = text_copy(name);
    item->help = text_copy(text_or_empty(help));

    /* Items can arrive after the operator has begun to type. */
    if (!is_shown(menu, menu->chosen)) {
        menu->chosen = menu->count - 1;
    }
    return item;
}

/* How many items are shown before this position. */
static int line_of(const struct menu *menu, size_t position)
{
    int line = 0;

    for (size_t i = 0; i < position; i++) {
        line += is_shown(menu, i);
    }
    return line;
}

static void choose_line(struct menu *menu, int line)
{
    line = box_clamp(line, 0, line_of(menu, menu->count) - 1);
    for (size_t i = 0; i < menu->count; i++) {
        if (is_shown(menu, i) && line-- == 0) {
            menu->chosen = i;
        }
    }
}

/* A name that starts with what was typed wins over a mention elsewhere. */
static void choose_best(struct menu *menu)
{
    choose_line(menu, 0);
    for (size_t i = 0; i < menu->count; i++) {
        if (text_starts(menu->items[i].name, editor_text(&menu->filter))) {
            menu->chosen = i;
            return;
        }
    }
}

int menu_distance(uint32_t code, int page)
{
    switch (code) {
    case KEYCODE_UP:
    case KEYCODE_WHEEL_UP:
    case MODIFIER_SHIFT | KEYCODE_TAB:
        return -1;
    case KEYCODE_DOWN:
    case KEYCODE_WHEEL_DOWN:
    case KEYCODE_TAB:
        return 1;
    case KEYCODE_PAGE_UP:
        return -page;
    case KEYCODE_PAGE_DOWN:
        return page;
    default:
        return 0;
    }
}

/* A click only moves the cursor. A menu opens under the pointer, so a double click would otherwise
 * run an item. */
static void click(struct menu *menu, const struct key *key)
{
    const int line = menu->first + key->y - menu->shown.y;

    if (area_has(menu->shown, key->x, key->y) && line < line_of(menu, menu->count)) {
        choose_line(menu, line);
    }
}

enum widget_result menu_key(struct menu *menu, const struct key *key)
{
    if (key->code == KEYCODE_ESCAPE || key->code == KEYCODE_CONTROL('c')) {
        return WIDGET_CANCELLED;
    }
    if (key->code == KEYCODE_ENTER) {
        return menu->count > 0 && is_shown(menu, menu->chosen) ? WIDGET_ACCEPTED : WIDGET_OPEN;
    }

    const int distance = menu_distance(key->code, menu->shown.height);
    if (key->code == KEYCODE_CLICK) {
        click(menu, key);
    } else if (key->code == KEYCODE_HOME || key->code == KEYCODE_END) {
        choose_line(menu, key->code == KEYCODE_END ? (int)menu->count : 0);
    } else if (distance != 0) {
        choose_line(menu, line_of(menu, menu->chosen) + distance);
    } else if (editor_key(&menu->filter, key)) {
        choose_best(menu);
    }
    return WIDGET_OPEN;
}

static void draw_items(struct menu *menu, struct canvas *canvas, int name_width)
{
    const int total = line_of(menu, menu->count);
    int line = 0;

    menu->first =
        box_scroll_to(menu->first, line_of(menu, menu->chosen), menu->shown.height, total);
    for (size_t i = 0; i < menu->count; i++) {
        if (!is_shown(menu, i)) {
            continue;
        }

        struct pen pen = pen_at(canvas, menu->shown, line++ - menu->first);
        pen.cover = i == menu->chosen ? STYLE_CURSOR : STYLE_TEXT;
        pen_take_last(&pen, 1);
        pen_space(&pen, 1);
        pen_field(&pen, menu->items[i].style, menu->items[i].name, name_width);
        pen_space(&pen, GAP);
        pen_field(&pen, STYLE_MUTED, menu->items[i].help, pen_room(&pen));
    }

    if (total == 0) {
        box_wrap(canvas, menu->shown, STYLE_MUTED, "Nothing matches.");
    }
    box_scrollbar(canvas, menu->shown, menu->first, total);
}

void menu_draw(struct menu *menu, struct canvas *canvas, struct area screen, const char *title)
{
    int name_width = 0;
    int help_width = 0;

    for (size_t i = 0; i < menu->count; i++) {
        name_width = box_clamp((int)text_width(menu->items[i].name), name_width, MAX_NAME_WIDTH);
        help_width = box_clamp((int)text_width(menu->items[i].help), help_width, MAX_WIDTH);
    }

    /* Where some help is cut short, that of the chosen item is given in full below. */
    const int wanted = name_width + GAP + help_width + 2;
    const int width = box_width(screen, box_clamp(wanted, MIN_WIDTH, MAX_WIDTH));
    const int footer = wanted > width ? HELP_LINES + 1 : 0;
    const struct area inside = box_draw(canvas, screen, width, (int)menu->count + 1 + footer, title,
                                        "Enter choose|Esc back");

    struct pen filter = pen_at(canvas, inside, 0);
    pen_text(&filter, STYLE_MUTED, menu->filter.line.length > 0 ? " " : " type to narrow: ");
    editor_draw(&menu->filter, &filter, STYLE_TITLE);

    menu->shown = (struct area){inside.x, inside.y + 1, inside.width, inside.height - 1 - footer};
    draw_items(menu, canvas, name_width);

    if (footer > 0 && menu->count > 0 && menu->shown.height > 0 && is_shown(menu, menu->chosen)) {
        const struct area help = {inside.x + 1, inside.y + inside.height - HELP_LINES,
                                  inside.width - 1, HELP_LINES};

        box_wrap(canvas, help, STYLE_TEXT, menu->items[menu->chosen].help);
    }
}
