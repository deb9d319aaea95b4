#include "console/overview/overview.h"

#include "base/text.h"
#include "console/context.h"
#include "console/keys/dispatch.h"
#include "console/modes/action_menu.h"
#include "console/modes/text_box.h"
#include "console/overview/dashboard.h"
#include "console/views/detail.h"
#include "console/views/symbols.h"

struct overview {
    struct view view;
    struct dashboard dashboard;
};

static struct device_list *devices_of(struct view *view)
{
    return &((struct overview *)view)->dashboard.devices;
}

static const struct device *chosen_device(struct view *view)
{
    return device_list_chosen(devices_of(view), view->console->site);
}

static void draw(struct view *view, struct area area)
{
    if (view->console->site->device_count == 0) {
        view_draw_empty(view->console->canvas, area, "No devices",
                        "Run `boardop add` in a shell, or edit the site file and type :reload.");
    } else {
        dashboard_draw(&((struct overview *)view)->dashboard, view->console, area);
    }
}

static void describe(struct view *view, struct pen *pen)
{
    const struct device *device = chosen_device(view);
    struct buffer since = {0};

    if (device == NULL) {
        return;
    }

    detail_print_time(&since, view->console, device->since_ms);
    pen_text(pen, STYLE_KEY, device->name);
    pen_print(pen, STYLE_TEXT, "  %s", text_or_empty(device->link));
    pen_print(pen, symbol_of_device(device).style, "  %s since %s",
              device_state_name(device->state), buffer_text(&since));
    if (device->junk_bytes > 0) {
        pen_print(pen, STYLE_WARNING, "  %llu bytes of junk",
                  (unsigned long long)device->junk_bytes);
    }
    pen_print(pen, STYLE_MUTED, "  %s", text_or_empty(device->detail));
    buffer_free(&since);
}

static void hint(struct view *view, struct buffer *hints)
{
    const struct keymap *keymap = &view->console->preferences.keymap;

    keymap_hint(hints, keymap, ACTION_NEXT_VIEW, "next view");
    keymap_hint(hints, keymap, ACTION_OPEN, "actions");
    keymap_hint(hints, keymap, ACTION_FIND, "find");
    keymap_hint(hints, keymap, ACTION_INSPECT, "inspect");
    keymap_hint(hints, keymap, ACTION_THEME, "theme");
}

static bool act(struct view *view, enum action action)
{
    struct device_list *devices = devices_of(view);
    const struct device *device = chosen_device(view);
    const struct site *site = view->console->site;
    const int distance = action == ACTION_NEXT_SECTION ? 1
                         : action == ACTION_PREVIOUS_SECTION
                             ? -1
                             : view_distance(action, devices->area.height);

    if (device == NULL) {
        return false;
    }

    if (action == ACTION_OPEN) {
        action_menu_open_for_device(view->console, device->name);
    } else if (action == ACTION_INSPECT) {
        text_box_open_live(view->console, device->name, detail_list_device);
    } else if (action == ACTION_RIGHT) {
        tabs_go_to_address(view->console, device->name, NULL);
    } else if (distance != 0) {
        device_list_choose(devices, site, device_list_cursor(devices, site) + distance);
    } else {
        return false;
    }
    return true;
}

static bool click(struct view *view, int x, int y)
{
    struct device_list *devices = devices_of(view);
    const int before = device_list_cursor(devices, view->console->site);
    const int row = devices->first + y - devices->area.y;
    const enum action action = dashboard_action_at(&((struct overview *)view)->dashboard, x, y);

    if (action != ACTION_NONE) {
        dispatch_action(view->console, action);
        return false;
    }
    if (!area_has(devices->area, x, y)) {
        return false;
    }

    device_list_choose(devices, view->console->site, row);
    return row == before;
}

struct view *overview_new(struct console *console)
{
    static const struct view_type type = {SCOPE_OVERVIEW, draw, describe, hint, act, click, NULL};

    return view_new(sizeof(struct overview), &type, console, "Overview");
}
