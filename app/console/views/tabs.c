#include "console/views/tabs.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/notice.h"
#include "console/overview/overview.h"
#include "console/views/automation.h"
#include "console/views/cues.h"
#include "console/views/grid.h"
#include "console/views/journal_view.h"
#include "console/views/live.h"
#include "model/address.h"
#include "model/channel.h"

#include <stdlib.h>

enum {
    FIRST_WIDTH = 80, /* until the first frame */
    FIRST_HEIGHT = 19,
};

_Static_assert(ACTION_VIEW_PAGE - ACTION_VIEW_OVERVIEW == TAB_FIRST_PAGE, "each tab has an action");

static void add(struct tabs *tabs, struct view *view)
{
    *ARRAY_APPEND(tabs->views, tabs->count) = view;
}

void tabs_open(struct console *console)
{
    struct tabs *tabs = &console->tabs;

    add(tabs, overview_new(console));
    add(tabs, grid_new(console, "Relays", LAYOUT_RELAYS));
    add(tabs, grid_new(console, "Inputs", LAYOUT_INPUTS));
    add(tabs, grid_new(console, "DMX", LAYOUT_LEVELS));
    add(tabs, grid_new(console, "Buttons", LAYOUT_BUTTONS));
    add(tabs, grid_new(console, "Other", LAYOUT_OTHER));
    add(tabs, cues_view_new(console));
    add(tabs, live_view_new(console));
    add(tabs, automation_view_new(console));
    add(tabs, journal_view_new_log(console));
    add(tabs, journal_view_new_wire(console));
    tabs->body = (struct area){.width = FIRST_WIDTH, .height = FIRST_HEIGHT};
    tabs->start = console->options->start_point;
}

void tabs_free(struct tabs *tabs)
{
    for (size_t i = 0; i < tabs->count; i++) {
        view_free(tabs->views[i]);
    }
    free(tabs->views);
}

struct view *tabs_current(const struct console *console)
{
    return console->tabs.views[console->tabs.current];
}

void tabs_show(struct console *console, size_t position)
{
    console->tabs.current = position;
    if (position == TAB_WIRE) {
        engine_link_request_trace(console);
    }
}

bool tabs_has_tab(const struct console *console, size_t position)
{
    const struct desk_summary *desk = &console->site->desk;
    struct view *view = console->tabs.views[position];

    if (position == console->tabs.current || position >= TAB_FIRST_PAGE) {
        return true;
    }

    switch (position) {
    case TAB_CUES:
        return desk->scenes.count > 0 || desk->cue_list_count > 0 ||
               grid_has_points(console->tabs.views[TAB_LIVE]);
    case TAB_AUTOMATION:
        return desk->rule_count > 0;
    default:
        return !view->is_grid || grid_has_points(view);
    }
}

uint32_t tabs_key(const struct console *console, size_t position)
{
    const struct keymap *keymap = &console->preferences.keymap;

    if (position < TAB_FIRST_PAGE) {
        return keymap_first_key(keymap, (enum action)(ACTION_VIEW_OVERVIEW + position));
    }
    return position - TAB_FIRST_PAGE < KEYMAP_MAX_KEYS
               ? keymap->keys[ACTION_VIEW_PAGE][position - TAB_FIRST_PAGE]
               : KEYCODE_NONE;
}

bool tabs_act(struct console *console, enum action action, uint32_t code)
{
    if (action < ACTION_VIEW_OVERVIEW || action > ACTION_VIEW_PAGE) {
        return false;
    }

    size_t position = (size_t)(action - ACTION_VIEW_OVERVIEW);

    while (action == ACTION_VIEW_PAGE && code != KEYCODE_NONE && position < console->tabs.count &&
           tabs_key(console, position) != code) {
        position++;
    }
    if (position < console->tabs.count) {
        tabs_show(console, position);
    } else {
        notice_show(console, STYLE_MUTED, "That key has no page. Add a [page] to the site file.");
    }
    return true;
}

void tabs_step(struct console *console, bool forward)
{
    const struct tabs *tabs = &console->tabs;
    size_t position = tabs->current;

    do {
        position = (position + (forward ? 1 : tabs->count - 1)) % tabs->count;
    } while (!tabs_has_tab(console, position));
    tabs_show(console, position);
}

size_t tabs_find(const struct tabs *tabs, const char *name)
{
    size_t found = tabs->count;

    for (size_t i = 0;
         i < tabs->count && (found == tabs->count || found == TAB_LIVE || found == TAB_AUTOMATION);
         i++) {
        found = text_equal_ignoring_case(tabs->views[i]->name, name) ? i : found;
    }
    return found;
}

/* Moves the page's existing view to this position, or creates it there. */
static void place_page(struct console *console, const char *name, size_t position)
{
    struct tabs *tabs = &console->tabs;
    size_t found = position;

    while (found < tabs->count && !text_equal(tabs->views[found]->name, name)) {
        found++;
    }
    if (found == tabs->count) {
        add(tabs, grid_new(console, name, LAYOUT_PAGE));
    }

    struct view *view = tabs->views[found];
    tabs->views[found] = tabs->views[position];
    tabs->views[position] = view;
}

void tabs_follow_pages(struct console *console)
{
    const struct named_list *pages = &console->site->pages;
    const struct view *current = tabs_current(console);
    struct tabs *tabs = &console->tabs;
    const size_t count = TAB_FIRST_PAGE + pages->count;

    for (size_t i = 0; i < pages->count; i++) {
        place_page(console, pages->items[i].name, TAB_FIRST_PAGE + i);
    }

    tabs->current = TAB_OVERVIEW;
    for (size_t i = 0; i < count; i++) {
        tabs->current = tabs->views[i] == current ? i : tabs->current;
    }
    while (tabs->count > count) {
        view_free(tabs->views[count]);
        ARRAY_REMOVE(tabs->views, tabs->count, count);
    }
    console->labels_version++;
}

void tabs_go_to(struct console *console, struct group *group, uint32_t index)
{
    struct point_ref place = {group, index};

    /* A channel has one cell for all its attributes. */
    if (channel_is_group(group)) {
        const struct span intensity =
            channel_points(console->site, group_number_of(group, index).row, ATTRIBUTE_INTENSITY);

        place = (struct point_ref){intensity.group, intensity.first};
    }

    if (grid_go_to(tabs_current(console), place)) {
        return;
    }
    for (size_t position = TAB_RELAYS; position <= TAB_LIVE; position++) {
        if (grid_go_to(console->tabs.views[position], place)) {
            tabs_show(console, position);
            return;
        }
    }
}

bool tabs_go_to_address(struct console *console, const char *address, struct error *error)
{
    struct selection points = {0};
    const bool found = address_resolve(console->site, address, &points, error);

    if (found && points.span_count > 0) {
        tabs_go_to(console, points.spans[0].group, points.spans[0].first);
    }
    selection_free(&points);
    return found;
}

void tabs_seek_start(struct console *console)
{
    struct error error;

    if (console->tabs.start == NULL || console->engine_link.state != ENGINE_LINK_LIVE) {
        return;
    }

    if (tabs_go_to_address(console, console->tabs.start, &error)) {
        console->tabs.start = NULL;
    } else if (error.code == ERROR_WRONG) {
        notice_fail(console, &error);
        console->tabs.start = NULL;
    }
}
