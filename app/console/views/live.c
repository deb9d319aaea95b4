#include "console/views/live.h"

#include "base/text.h"
#include "console/context.h"
#include "console/keys/channel_keys.h"
#include "console/keys/cue_keys.h"
#include "console/keys/overlay_keys.h"
#include "console/keys/point_keys.h"
#include "console/notice.h"
#include "console/views/desk_panels.h"
#include "console/views/grid.h"
#include "console/views/grid_paint.h"
#include "console/views/lamp.h"
#include "console/views/live_cues.h"
#include "console/views/live_patch.h"
#include "console/views/symbols.h"
#include "model/channel.h"

#include <stdlib.h>

enum {
    LEAST_GRID_LINES = 5,  /* a frame and one row of cells */
    LEAST_TABLE_LINES = 8, /* a frame, the heads and five fixtures */
    BARE_CELL_WIDTH = 9,
    LABELLED_CELL_WIDTH = 18,
    CELL_LINES = 2,
    SHARE_OF_PANELS = 4, /* they take a quarter of the lines, where they can fill them */
    SIDE_BY_SIDE = 70,   /* columns, from which the faders stand beside the cues */
    TALL = 40,           /* lines, from which unpatched lamps have two */
};

struct live_view {
    struct grid grid;
    char *list;      /* that the cue keys work; NULL until the operator has chosen one */
    char *submaster; /* that the keys move; NULL until there has been one */
    struct live_patch patch;
};

/* NULL when the show has no cues. With none chosen, it is the list that a bare `go` means. */
static const struct cue_list_summary *chosen_list(const struct live_view *live)
{
    const struct desk_summary *desk = &live->grid.view.console->site->desk;
    const char *name = live->list != NULL ? live->list : "main";

    for (size_t i = 0; i < desk->cue_list_count; i++) {
        if (text_equal_ignoring_case(desk->cue_lists[i].name, name)) {
            return &desk->cue_lists[i];
        }
    }
    return desk->cue_list_count > 0 ? &desk->cue_lists[0] : NULL;
}

static void choose_next_list(struct live_view *live)
{
    const struct desk_summary *desk = &live->grid.view.console->site->desk;
    const struct cue_list_summary *list = chosen_list(live);

    if (list != NULL) {
        const size_t next = (size_t)(list - desk->cue_lists + 1) % desk->cue_list_count;

        text_replace(&live->list, desk->cue_lists[next].name);
    }
}

/* It starts as the first. Once that has been deleted there is none, so that a key that was meant
 * for it moves no other. */
static const struct overlay_summary *chosen_submaster(struct live_view *live)
{
    const struct desk_summary *desk = &live->grid.view.console->site->desk;

    for (size_t i = 0; i < desk->overlay_count; i++) {
        const struct overlay_summary *overlay = &desk->overlays[i];

        if (overlay->kind == OVERLAY_SUBMASTER &&
            (live->submaster == NULL || text_equal_ignoring_case(live->submaster, overlay->name))) {
            text_replace(&live->submaster, overlay->name);
            return overlay;
        }
    }
    return NULL;
}

static void choose_submaster(struct live_view *live, bool forward)
{
    const struct desk_summary *desk = &live->grid.view.console->site->desk;
    const struct overlay_summary *chosen = chosen_submaster(live);
    const size_t count = desk->overlay_count;
    const size_t start = chosen != NULL ? (size_t)(chosen - desk->overlays) : count - 1;

    for (size_t step = 1; step <= count; step++) {
        const struct overlay_summary *overlay =
            &desk->overlays[(start + (forward ? step : count - step)) % count];

        if (overlay->kind == OVERLAY_SUBMASTER) {
            text_replace(&live->submaster, overlay->name);
            return;
        }
    }
}

static void draw_faders(struct live_view *live, struct area area)
{
    const struct console *console = live->grid.view.console;
    const struct keymap *keymap = &console->preferences.keymap;
    const struct overlay_summary *chosen = chosen_submaster(live);
    struct buffer hints = {0};

    if (console->engine_link.may_operate) {
        if (chosen != NULL) {
            keymap_hint(&hints, keymap, ACTION_NEXT_SUB, "next");
            keymap_hint(&hints, keymap, ACTION_SUB_DOWN, "down");
            keymap_hint(&hints, keymap, ACTION_SUB_UP, "up");
        }
        keymap_hint(&hints, keymap, ACTION_SUBMASTERS, "save");
        keymap_hint(&hints, keymap, ACTION_EFFECTS, "effects");
    }
    desk_panels_draw_faders(console, area, chosen, true, buffer_text(&hints));
    buffer_free(&hints);
}

/* Returns the lines that they take. Those depend on the show alone, so that no cell moves while it
 * plays. */
static int draw_panels(struct live_view *live, struct area area)
{
    const struct console *console = live->grid.view.console;
    const struct desk_summary *desk = &console->site->desk;
    const int cue_lines = live_cues_count_lines(desk, chosen_list(live));
    const int faders = desk_panels_count_faders(desk) + 1;
    const int most = area.height / SHARE_OF_PANELS;
    const int lines = box_clamp(cue_lines > faders ? cue_lines : faders, LIVE_CUES_LEAST_LINES,
                                most > LIVE_CUES_LEAST_LINES ? most : LIVE_CUES_LEAST_LINES);
    struct area cues = {area.x, area.y, area.width, lines + DESK_PANELS_FRAME};
    struct area rest = {area.x, area.y + cues.height, area.width, DESK_PANELS_FRAME + 2};

    if (area.height - cues.height < LEAST_GRID_LINES) {
        cues.height = LIVE_CUES_LEAST_LINES + DESK_PANELS_FRAME;
        cues.height = cues.height < area.height ? cues.height : 0;
    }
    if (area.width >= SIDE_BY_SIDE) {
        cues.width = area.width * 3 / 5;
        rest = (struct area){area.x + cues.width, area.y, area.width - cues.width, cues.height};
    } else if (area.height - cues.height - rest.height < LEAST_GRID_LINES) {
        rest = (struct area){area.x, area.y + cues.height, 0, 0};
    }

    if (cues.height > 0) {
        live_cues_draw(console, cues, chosen_list(live));
    }
    if (rest.height > 0) {
        draw_faders(live, rest);
    }
    return rest.y + rest.height - area.y;
}

/* The table of the patch gets lines only once every channel has its cell. */
static int patch_height(const struct site *site, struct area area, int above)
{
    const struct group *channels = device_group_by_id(channel_device(site), ATTRIBUTE_INTENSITY);
    const int count = channels != NULL ? (int)channels->count : 0;
    const int cell_width = live_patch_has_labels(site) ? LABELLED_CELL_WIDTH : BARE_CELL_WIDTH;
    int columns = 1;

    while (2 * columns * cell_width <= area.width - DESK_PANELS_FRAME) {
        columns *= 2;
    }

    const int rows = (count + columns - 1) / columns;
    const int spare = area.height - above - DESK_PANELS_FRAME - rows * CELL_LINES;
    const int whole = count + DESK_PANELS_FRAME + 1;
    const int least = whole < LEAST_TABLE_LINES ? whole : LEAST_TABLE_LINES;

    /* Beyond its least, it leaves the grid a line between rows. */
    return spare >= least ? box_clamp(spare - (rows - 1), least, whole) : 0;
}

static void draw(struct view *view, struct area area)
{
    struct live_view *live = (struct live_view *)view;
    struct console *console = view->console;
    const bool is_live = console->engine_link.state == ENGINE_LINK_LIVE;
    const bool has_patch = channel_device(console->site) != NULL;
    int above = is_live ? draw_panels(live, area) : 0;

    if (has_patch) {
        live_patch_refresh(&live->patch, console);
    }
    if (has_patch && is_live && area.height - above > LEAST_GRID_LINES) {
        const struct area strip = {area.x, area.y + above, area.width, 1 + (area.height >= TALL)};

        live_patch_draw_unpatched(&live->patch, console, strip);
        above += strip.height;
    }

    const int below = has_patch && is_live ? patch_height(console->site, area, above) : 0;

    /* As beside the side pane, the grid fills whatever is left of the body. */
    console->tabs.body.height -= below;
    live->grid.lines_above = above;
    grid_type.draw(view, console->tabs.body);
    if (below > 0) {
        live_patch_draw_fixtures(
            &live->patch, console,
            (struct area){area.x, area.y + area.height - below, area.width, below},
            grid_cursor(view));
    }
}

static void describe(struct view *view, struct pen *pen)
{
    uint32_t rgb = 0;
    const struct point_ref here = grid_cursor(view);

    if (here.group != NULL && lamp_colour(view->console->site, here, &rgb)) {
        pen_print(pen, symbol_style(&here.group->points[here.index], STYLE_TEXT), "#%06x  ", rgb);
    }
    grid_type.describe(view, pen);
}

static void hint(struct view *view, struct buffer *hints)
{
    const struct keymap *keymap = &view->console->preferences.keymap;
    const struct cue_list_summary *list = chosen_list((struct live_view *)view);

    if (!view->console->engine_link.may_operate) {
        point_keys_hint(view, hints);
        return;
    }

    cue_keys_hint_playback(view->console, list, hints);
    channel_keys_hint(view, hints);
    keymap_hint(hints, keymap, ACTION_SAVE_CUE, "save cue");
    keymap_hint(hints, keymap, ACTION_OPEN, "actions");
    keymap_hint(hints, keymap, ACTION_KEYPAD, "keypad");
    keymap_hint(hints, keymap, ACTION_UNDO, "undo");
}

static bool act(struct view *view, enum action action)
{
    struct live_view *live = (struct live_view *)view;

    if (action == ACTION_NEXT_LIST) {
        choose_next_list(live);
        return true;
    }
    if (action == ACTION_NEXT_SUB || action == ACTION_PREVIOUS_SUB) {
        choose_submaster(live, action == ACTION_NEXT_SUB);
        return true;
    }
    if (action == ACTION_GO && chosen_list(live) == NULL) {
        notice_show(view->console, STYLE_WARNING, "There are no cues to go to yet.");
        return true;
    }
    return cue_keys_act(view->console, (struct cue_target){.list = chosen_list(live)}, action) ||
           overlay_keys_act(view, chosen_submaster(live), action) ||
           channel_keys_act(view, action) || grid_type.act(view, action);
}

static bool click(struct view *view, int x, int y)
{
    return grid_type.click(view, x, y);
}

static void clear(struct view *view)
{
    free(((struct live_view *)view)->list);
    free(((struct live_view *)view)->submaster);
    live_patch_free(&((struct live_view *)view)->patch);
    grid_type.clear(view);
}

bool live_view_choose_submaster(struct view *view, const char *name)
{
    struct live_view *live = (struct live_view *)view;

    text_replace(&live->submaster, name);
    return chosen_submaster(live) != NULL;
}

struct view *live_view_new(struct console *console)
{
    static const struct view_type type = {SCOPE_LIVE, draw, describe, hint, act, click, clear};
    struct live_view *live = view_new(sizeof *live, &type, console, "Live");

    live->grid.view.is_grid = true;
    live->grid.kind = LAYOUT_LIVE;
    return &live->grid.view;
}
