#include "console/chrome/tab_row.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

#define KEY_HINT "Ctrl and the marked letter "

/* How tightly the names are set. */
struct fit {
    int gap;
    bool shows_page_keys;
    bool abbreviates;
    int page_width; /* the most, of any page but the current one */
};

/* The first of these that fits is used. Beyond the last, the row scrolls. */
static const struct fit fits[] = {
    {2, true, false, INT_MAX}, {2, false, false, INT_MAX}, {1, false, false, INT_MAX},
    {1, false, true, INT_MAX}, {1, false, true, 9},        {1, false, true, 6},
    {1, false, true, 4},
};

struct row {
    const struct console *console;
    const struct fit *fit;
    size_t first; /* the first tab in view */
};

static const char *name_of(const struct row *row, size_t position)
{
    return position == TAB_AUTOMATION && row->fit->abbreviates
               ? "Auto"
               : row->console->tabs.views[position]->name;
}

/* "" unless it is a page's, and there is room for it. */
static struct key_text page_key_of(const struct row *row, size_t position)
{
    const uint32_t code = tabs_key(row->console, position);

    return position >= TAB_FIRST_PAGE && row->fit->shows_page_keys && code != KEYCODE_NONE
               ? key_format(code)
               : (struct key_text){""};
}

/* With the gap after it. */
static int width_of(const struct row *row, size_t position)
{
    const bool may_be_cut = position >= TAB_FIRST_PAGE && position != row->console->tabs.current;
    const int key_width = (int)strlen(page_key_of(row, position).text);

    if (!tabs_has_tab(row->console, position)) {
        return 0;
    }
    return box_clamp((int)text_width(name_of(row, position)), 0,
                     may_be_cut ? row->fit->page_width : INT_MAX) +
           key_width + (key_width > 0) + row->fit->gap;
}

static int width_between(const struct row *row, size_t first, size_t end)
{
    int width = 0;

    for (size_t i = first; i < end; i++) {
        width += width_of(row, i);
    }
    return width;
}

/* The first column is blank, or says that tabs are hidden there. So does the last. */
static struct row lay_out(const struct console *console)
{
    const struct tabs *tabs = &console->tabs;
    const int room = console->tab_row.width - 1;
    struct row row = {console, fits, 0};

    while (width_between(&row, 0, tabs->count) > room && row.fit + 1 < fits + ARRAY_COUNT(fits)) {
        row.fit++;
    }
    while (row.first < tabs->current &&
           width_between(&row, row.first, tabs->current + 1) + (tabs->current + 1 < tabs->count) >
               room) {
        row.first++;
    }
    return row;
}

/* The place in a name of the letter that shows its view with Ctrl, or NULL. */
static const char *find_key_letter(const char *name, uint32_t code)
{
    for (const char *at = name; *at != '\0'; at++) {
        if (KEYCODE_CONTROL((uint32_t)tolower((unsigned char)*at)) == code) {
            return at;
        }
    }
    return NULL;
}

static void draw_tab(const struct row *row, struct pen pen, size_t position)
{
    const char *name = name_of(row, position);
    const char *letter = find_key_letter(name, tabs_key(row->console, position));
    const struct key_text page_key = page_key_of(row, position);
    const int padding = row->fit->gap / 2;

    pen.cover = position == row->console->tabs.current ? STYLE_TAB : STYLE_TEXT;
    pen_take_last(&pen, row->fit->gap % 2);
    pen_space(&pen, padding);
    if (page_key.text[0] != '\0') {
        pen_print(&pen, STYLE_KEY, "%s ", page_key.text);
    }
    if (letter != NULL) {
        pen_print(&pen, STYLE_MUTED, "%.*s", (int)(letter - name), name);
        pen_print(&pen, STYLE_KEY, "%c", *letter);
    }
    pen_text(&pen, STYLE_MUTED, letter != NULL ? letter + 1 : name);
    pen_space(&pen, padding);
}

void tab_row_draw(struct console *console, struct area line)
{
    console->tab_row = line;

    const struct tabs *tabs = &console->tabs;
    const struct row row = lay_out(console);
    struct pen pen = pen_at(console->canvas, line, 0);
    struct pen start = pen_take(&pen, 1);

    if (row.first > 0) {
        pen_glyph(&start, STYLE_MUTED, GLYPH_MORE);
    }
    for (size_t i = row.first; i < tabs->count; i++) {
        const int width = width_of(&row, i);

        if (i > tabs->current && width > 0 && width + (i + 1 < tabs->count) > pen_room(&pen)) {
            pen_glyph(&pen, STYLE_MUTED, GLYPH_MORE);
            return;
        }
        if (width > 0) {
            draw_tab(&row, pen_take(&pen, width), i);
        }
    }

    if (pen_room(&pen) > (int)sizeof KEY_HINT) {
        struct pen end = pen_take_last(&pen, (int)strlen(KEY_HINT));

        pen_text(&end, STYLE_RULE, KEY_HINT);
    }
}

bool tab_row_click(struct console *console, int x, int y)
{
    if (!area_has(console->tab_row, x, y)) {
        return false;
    }

    const struct row row = lay_out(console);
    int right = console->tab_row.x + 1;

    for (size_t i = row.first; i < console->tabs.count; i++) {
        right += width_of(&row, i);
        if (x < right) {
            tabs_show(console, i);
            break;
        }
    }
    return true;
}
