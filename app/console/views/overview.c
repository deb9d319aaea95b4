#include "console/views/overview.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/action_menu.h"
#include "console/modes/text_box.h"
#include "console/views/detail.h"
#include "console/views/journal_view.h"
#include "console/views/symbols.h"

#include <stdlib.h>

enum {
    MAX_NAME_WIDTH = 20,
    MAX_VENDOR_WIDTH = 28,
    MAX_LINK_WIDTH = 34,
    STATE_WIDTH = 12,
    WIDE = 110, /* columns, from which links are shown */
    MIN_EVENT_LINES = 4,
    MAX_ALARM_LINES = 4,
    MAX_REASON_LINES = 3,
    ROW_INDENT = 3, /* past a device's glyph */
};

struct overview {
    struct view view;
    int cursor;
    int first;
    struct area list;
};

struct columns {
    int name;
    int vendor;
    int link;
};

static struct device *chosen_device(struct overview *overview)
{
    const struct site *site = overview->view.console->site;

    overview->cursor = box_clamp(overview->cursor, 0, (int)site->device_count - 1);
    return site->device_count > 0 ? site->devices[overview->cursor] : NULL;
}

static struct columns measure(const struct site *site, int width)
{
    struct columns columns = {sizeof "DEVICE", sizeof "VENDOR", 0};

    for (size_t i = 0; i < site->device_count; i++) {
        const struct device *device = site->devices[i];
        const size_t vendor =
            text_width(symbol_vendor(device)) + text_width(text_or_empty(device->model));

        columns.name = box_clamp((int)text_width(device->name) + 2, columns.name, MAX_NAME_WIDTH);
        columns.vendor = box_clamp((int)vendor + 3, columns.vendor,
                                   width < WIDE ? MAX_VENDOR_WIDTH : 2 * MAX_VENDOR_WIDTH);
        if (width >= WIDE) {
            columns.link = box_clamp((int)text_width(text_or_empty(device->link)) + 2, columns.link,
                                     MAX_LINK_WIDTH);
        }
    }
    return columns;
}

static void draw_column(struct pen *pen, enum style style, const char *text, int width)
{
    pen_field(pen, style, text, width - 1);
    pen_space(pen, width > 0);
}

static void draw_device(struct pen pen, const struct device *device, struct columns columns)
{
    const struct symbol symbol = symbol_of_device(device);
    const bool online = device->state == DEVICE_ONLINE;
    struct buffer text = {0};

    pen_space(&pen, 1);
    pen_glyph(&pen, symbol.style, symbol.glyph);
    pen_space(&pen, 1);
    draw_column(&pen, STYLE_TITLE, device->name, columns.name);

    buffer_print(&text, "%s %s", symbol_vendor(device), text_or_empty(device->model));
    draw_column(&pen, STYLE_TEXT, buffer_text(&text), columns.vendor);
    draw_column(&pen, STYLE_MUTED, text_or_empty(device->link), columns.link);
    draw_column(&pen, symbol.style, device_state_name(device->state), STATE_WIDTH);

    buffer_truncate(&text, 0);
    buffer_append_text(&text, text_or_empty(device->detail));
    if (online && (text.length == 0 || columns.link > 0)) {
        buffer_separate(&text, "; ");
        detail_print_groups(&text, device);
    }
    pen_field(&pen, online ? STYLE_MUTED : symbol.style, buffer_text(&text), pen_room(&pen));
    buffer_free(&text);
}

static void draw_devices(struct overview *overview, struct area area)
{
    const struct console *console = overview->view.console;
    const struct columns columns = measure(console->site, area.width);
    const int count = (int)console->site->device_count;
    struct pen head = pen_at(console->canvas, area, 0);

    pen_space(&head, ROW_INDENT);
    draw_column(&head, STYLE_MUTED, "DEVICE", columns.name);
    draw_column(&head, STYLE_MUTED, "VENDOR", columns.vendor);
    draw_column(&head, STYLE_MUTED, "LINK", columns.link);
    draw_column(&head, STYLE_MUTED, "STATE", STATE_WIDTH);
    draw_column(&head, STYLE_MUTED, "DETAIL", pen_room(&head));

    overview->list = (struct area){area.x, area.y + 1, area.width, area.height - 1};
    overview->first =
        box_scroll_to(overview->first, overview->cursor, overview->list.height, count);

    for (int i = overview->first; i < count && i - overview->first < overview->list.height; i++) {
        struct pen pen = pen_at(console->canvas, overview->list, i - overview->first);

        pen.cover = i == overview->cursor ? STYLE_CURSOR : STYLE_TEXT;
        pen_take_last(&pen, 1);
        draw_device(pen, console->site->devices[i], columns);
    }
    box_scrollbar(console->canvas, overview->list, overview->first, count);
}

/* Draws the device's whole reason, since its row cuts off the end, where the remedy is. Returns the
 * next free line. */
static int draw_reason(struct overview *overview, struct area area, int line)
{
    const struct device *device = chosen_device(overview);
    const struct columns columns = measure(overview->view.console->site, area.width);
    const int width = area.width - ROW_INDENT - 1;
    const int row_room = width - columns.name - columns.vendor - columns.link - STATE_WIDTH;

    if (device->state == DEVICE_ONLINE || device->detail == NULL ||
        (int)text_width(device->detail) <= row_room) {
        return line;
    }

    char *text = text_format("%s: %s", device->name, device->detail);
    const int most = box_clamp(area.height - line, 0, MAX_REASON_LINES);
    const int height = box_clamp(box_wrap_height(width, text), 0, most);

    box_wrap(overview->view.console->canvas,
             (struct area){area.x + ROW_INDENT, area.y + line, width, height}, STYLE_WARNING, text);
    free(text);
    return line + height;
}

static struct pen start_section(struct canvas *canvas, struct area area, int line,
                                const char *title)
{
    struct pen pen = pen_at(canvas, area, line);

    pen_take_last(&pen, 1);
    pen_print(&pen, STYLE_TITLE, " %s", title);
    return pen;
}

/* Returns the line after them. */
static int draw_alarms(const struct console *console, struct area area, int line)
{
    const struct site *site = console->site;
    const size_t shown = site->alarm_count < MAX_ALARM_LINES ? site->alarm_count : MAX_ALARM_LINES;

    if (shown == 0) {
        return line;
    }

    struct pen heading = start_section(console->canvas, area, line++, "Alarms");
    view_draw_rule(&heading, shown < site->alarm_count ? ":alarms lists them all" : "");

    for (size_t i = 0; i < shown; i++) {
        const struct alarm *alarm = &site->alarms[site->alarm_count - 1 - i];
        const enum style style = alarm->active ? STYLE_ERROR : STYLE_WARNING;
        struct pen pen = pen_at(console->canvas, area, line++);
        const char *standing = !alarm->active        ? " over "
                               : alarm->acknowledged ? " acknowledged "
                                                     : "";
        struct pen end = pen_take_last(&pen, (int)text_width(standing));

        pen_print(&pen, STYLE_MUTED, " %s ", clock_format_local(alarm->since_ms, "%T").text);
        pen_glyph(&pen, style, GLYPH_ALARM);
        pen_print(&pen, style, " %s", text_or_empty(alarm->text));
        pen_text(&end, STYLE_MUTED, standing);
    }
    return line + (area.height - line > 2 * MIN_EVENT_LINES);
}

static void draw_events(const struct console *console, struct area area, int line)
{
    struct pen heading = start_section(console->canvas, area, line++, "Latest events");

    view_draw_rule(&heading, "newest first");
    for (size_t i = console->log.count; i > 0 && line < area.height; i--) {
        struct pen pen = pen_at(console->canvas, area, line++);

        pen_take_last(&pen, 1);
        journal_view_draw_entry(&pen, journal_at(&console->log, i - 1));
    }
}

static void draw(struct view *view, struct area area)
{
    struct overview *overview = (struct overview *)view;
    const struct site *site = view->console->site;

    if (chosen_device(overview) == NULL) {
        view_draw_empty(view->console->canvas, area, "No devices",
                        "Run `boardop add` in a shell, or edit the site file and type :reload.");
        return;
    }

    const int alarm_lines =
        site->alarm_count > 0 ? box_clamp((int)site->alarm_count, 0, MAX_ALARM_LINES) + 1 : 0;
    const int room = box_clamp(area.height - MIN_EVENT_LINES - alarm_lines - 2, area.height / 2 + 1,
                               area.height);
    const int height = box_clamp((int)site->device_count + 1, 0, room);

    draw_devices(overview, (struct area){area.x, area.y, area.width, height});

    const int line = draw_reason(overview, area, height) + 1;
    draw_events(view->console, area, draw_alarms(view->console, area, line));
}

static void describe(struct view *view, struct pen *pen)
{
    const struct device *device = chosen_device((struct overview *)view);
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
    struct overview *overview = (struct overview *)view;
    const struct device *device = chosen_device(overview);
    const int distance = view_distance(action, overview->list.height);

    if (device == NULL) {
        return false;
    }

    if (action == ACTION_OPEN) {
        action_menu_open_for_device(view->console, device->name);
    } else if (action == ACTION_INSPECT) {
        text_box_open_live(view->console, device->name, detail_list_device);
    } else if (action == ACTION_RIGHT) {
        tabs_go_to_address(view->console, device->name, NULL);
    } else if (action == ACTION_NEXT_SECTION || action == ACTION_PREVIOUS_SECTION) {
        overview->cursor += action == ACTION_NEXT_SECTION ? 1 : -1;
    } else {
        overview->cursor += distance;
        return distance != 0;
    }
    return true;
}

static bool click(struct view *view, int x, int y)
{
    struct overview *overview = (struct overview *)view;
    const int before = overview->cursor;

    if (!area_has(overview->list, x, y)) {
        return false;
    }

    overview->cursor = overview->first + y - overview->list.y;
    return overview->cursor == before;
}

struct view *overview_new(struct console *console)
{
    static const struct view_type type = {SCOPE_OVERVIEW, draw, describe, hint, act, click, NULL};

    return view_new(sizeof(struct overview), &type, console, "Overview");
}
