#include "console/chrome/side_pane.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/chrome/point_story.h"
#include "console/context.h"
#include "console/views/detail.h"
#include "console/views/grid.h"
#include "console/views/symbols.h"

#include <stdlib.h>

#define PAUSED " paused "

enum {
    WIDE = 120, /* columns, from which the pane is open at first */
    MIN_WIDTH = 40,
    MAX_WIDTH = 56,
    MIN_GRID_WIDTH = 36, /* with less room than this beside it, the pane goes below the grid */

    /* The engine is asked only once the cursor rests, and at most once a second. Moving then costs
     * the engine nothing, and the terminal few bytes. */
    REST_MS = 150,
    ASK_GAP_MS = 1000,
    DAY_MS = CLOCK_DAY_SECONDS * 1000,
};

void side_pane_toggle(struct console *console)
{
    struct side_pane *pane = &console->side_pane;

    pane->is_toggled[pane->is_wide] = !pane->is_toggled[pane->is_wide];
}

struct area side_pane_take_area(struct console *console, struct area *body)
{
    struct side_pane *pane = &console->side_pane;
    struct view *view = tabs_current(console);
    struct area area = *body;

    pane->is_wide = body->width >= WIDE;
    if (pane->is_wide == pane->is_toggled[pane->is_wide] || !view->is_grid ||
        !grid_has_points(view)) {
        return (struct area){0};
    }

    if (body->width - MIN_WIDTH < MIN_GRID_WIDTH) {
        body->height /= 2;
        area.y += body->height;
        area.height -= body->height;
    } else {
        area.width = box_clamp(body->width / 4, MIN_WIDTH, MAX_WIDTH);
        body->width -= area.width;
        area.x += body->width;
    }
    return area;
}

static void follow_cursor(struct console *console, struct point_ref place)
{
    struct side_pane *pane = &console->side_pane;
    const struct address_text address = address_of(place.group, place.index);

    if (!text_equal(address.text, pane->address.text)) {
        pane->address = address;
        pane->arrived_ms = clock_steady_ms();
        pane->until_ms = 0;
        query_free(&console->why);
        query_free(&console->day_history);
    }
}

/* How long until the engine may be asked again. */
static int64_t wait_ms(const struct console *console)
{
    const struct side_pane *pane = &console->side_pane;
    const int64_t now_ms = (int64_t)clock_steady_ms();

    if (pane->until_ms == 0) {
        return (int64_t)pane->arrived_ms + REST_MS - now_ms;
    }
    return (int64_t)pane->asked_ms + ASK_GAP_MS - now_ms;
}

/* The day ends when the cursor came or the point last changed, so that an idle pane stays still. */
static void ask(struct console *console, struct point_ref place, int columns)
{
    struct side_pane *pane = &console->side_pane;
    const struct point *point = &place.group->points[place.index];
    const int64_t delay_ms = wait_ms(console);

    if (delay_ms > 0) {
        canvas_expire_in(console->canvas, delay_ms);
        return;
    }
    if (pane->until_ms == 0 || pane->until_ms < point->since_ms) {
        pane->until_ms = clock_wall_ms();
    }

    char *why = text_format("why %s", pane->address.text);
    char *history = text_format("history %s --since %s --until %s --parts %d", pane->address.text,
                                clock_format_iso(pane->until_ms - DAY_MS).text,
                                clock_format_iso(pane->until_ms).text, columns);

    if (query_keep_fresh(console, &console->why, why)) {
        pane->asked_ms = clock_steady_ms();
    }
    if (place.group->shape.kind != BOP_KIND_TEXT) {
        query_ask_once(console, &console->day_history, history);
    }
    if (console->site->desk.rule_count > 0) {
        query_keep_fresh(console, &console->rule_list, "rule list");
    }
    free(history);
    free(why);
}

static void draw_value(struct pen pen, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];
    const uint32_t kind = place.group->shape.kind;

    if (kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT) {
        pen_glyph(&pen, symbol_style(point, symbol_of_switch(point).style),
                  symbol_of_switch(point).glyph);
        pen_space(&pen, 1);
    } else if (kind == BOP_KIND_INDICATOR && point->known != POINT_UNKNOWN) {
        symbol_draw_led(&pen, point->value, point->known != POINT_STALE);
        pen_space(&pen, 1);
    }
    detail_draw_value(&pen, place);
}

/* Returns the line after them. */
static int draw_facts(const struct console *console, struct area area, struct point_ref place)
{
    const struct point *point = &place.group->points[place.index];
    const struct device *device = place.group->device;
    struct pen where = pen_at(console->canvas, area, 0);
    struct buffer guards = {0};
    int line = 2;

    pen_text(&where, STYLE_KEY, address_of(place.group, place.index).text);
    if (device->state == DEVICE_ONLINE) {
        pen_print(&where, STYLE_MUTED, "  %s", symbol_vendor(device));
    } else {
        pen_print(&where, symbol_of_device(device).style, "  %s", device_state_name(device->state));
    }
    draw_value(pen_at(console->canvas, area, 1), place);

    detail_print_guards(&guards, console, place);
    line = box_wrap_from(console->canvas, area, line, STYLE_WARNING, buffer_text(&guards));
    buffer_free(&guards);
    return box_wrap_from(console->canvas, area, line, STYLE_TEXT,
                         text_or_empty(point_read_details(point)->note));
}

static void draw_frame(struct console *console, struct area area)
{
    const struct point_ref labelled = grid_labelled_place(tabs_current(console));
    const struct keymap *keymap = &console->preferences.keymap;
    const struct area edges = {area.x + BOX_MARGIN, area.y, area.width - 2 * BOX_MARGIN,
                               area.height};
    const char *label =
        labelled.group != NULL ? point_label(&labelled.group->points[labelled.index]) : NULL;
    struct pen top = pen_at(console->canvas, edges, 0);
    struct pen bottom = pen_at(console->canvas, edges, edges.height - 1);
    struct buffer hints = {0};

    box_frame(console->canvas, area, STYLE_RULE);
    if (label != NULL) {
        pen_print(&top, STYLE_TITLE, " %s ", label);
    }

    keymap_hint(&hints, keymap, ACTION_SIDE_PANE, "hide");
    keymap_hint(&hints, keymap, ACTION_WHY, "in full");
    keymap_hint(&hints, keymap, ACTION_CHART, "trend");
    box_hints(&bottom, buffer_text(&hints));
    buffer_free(&hints);
}

void side_pane_draw(struct console *console, struct area area)
{
    const struct point_ref place = grid_cursor(tabs_current(console));
    struct area inside = {area.x + BOX_MARGIN, area.y + 1, area.width - 2 * BOX_MARGIN,
                          area.height - 2};

    if (area.width == 0) {
        return;
    }

    draw_frame(console, area);
    if (place.group == NULL) {
        return;
    }

    const int used = draw_facts(console, inside, place);

    inside.y += used;
    inside.height -= used;
    follow_cursor(console, place);
    if (console->engine_link.state != ENGINE_LINK_LIVE) {
        return;
    }

    /* New answers would cost ten times the bytes of a step, so the old ones stay, and say so. */
    if (detail_is_being_stepped(console, &place.group->points[place.index])) {
        struct pen top = pen_at(console->canvas, area, 0);
        struct pen end = pen_take_last(&top, (int)sizeof PAUSED + 1);

        pen_text(&end, STYLE_RULE, PAUSED);
    } else {
        ask(console, place, inside.width);
    }
    point_story_draw(console, inside, place, console->side_pane.until_ms);
}
