#include "console/overview/device_panel.h"

#include "base/text.h"
#include "console/context.h"
#include "console/overview/panel.h"
#include "console/views/symbols.h"

enum {
    MIN_NAME_WIDTH = 6,
    MAX_NAME_WIDTH = 18,
    VENDOR_WIDTH = 22,
    MIN_LINK_WIDTH = 20,
    INDENT = 2, /* past a device's glyph */
    LEAST_ROWS = 3,
    USUAL_ROWS = 8,
    MAX_REASON_LINES = 4,
};

/* Goes through the site twice, first for the devices that are down. Variables and channels are no
 * hardware, and have no health. */
static const struct device *next_device(const struct site *site, size_t *position)
{
    while (*position < 2 * site->device_count) {
        const bool wants_online = *position >= site->device_count;
        const struct device *device =
            site->devices[(*position)++ - (wants_online ? site->device_count : 0)];

        if ((device->state == DEVICE_ONLINE) == wants_online && !device_is_built_in(device)) {
            return device;
        }
    }
    return NULL;
}

static int count_devices(const struct site *site)
{
    int count = 0;

    for (size_t position = 0; next_device(site, &position) != NULL;) {
        count++;
    }
    return count;
}

static const struct device *device_at(const struct site *site, int row)
{
    const struct device *device = NULL;
    size_t position = 0;

    for (int i = 0; i <= row; i++) {
        device = next_device(site, &position);
    }
    return device;
}

int device_list_cursor(const struct device_list *list, const struct site *site)
{
    const struct device *device = NULL;
    size_t position = 0;

    for (int row = 0; (device = next_device(site, &position)) != NULL; row++) {
        if (text_equal(device->name, list->chosen)) {
            return row;
        }
    }
    return 0;
}

const struct device *device_list_chosen(const struct device_list *list, const struct site *site)
{
    return device_at(site, device_list_cursor(list, site));
}

void device_list_choose(struct device_list *list, const struct site *site, int row)
{
    const struct device *device = device_at(site, box_clamp(row, 0, count_devices(site) - 1));

    text_store(list->chosen, sizeof list->chosen, device != NULL ? device->name : "");
}

/* A row cuts off the end of a reason, where the remedy is, so the chosen device's stands below. */
static int reason_height(const struct panel *panel)
{
    const struct device *device = device_list_chosen(panel->devices, panel->console->site);

    if (device == NULL || device->state == DEVICE_ONLINE || device->detail == NULL) {
        return 0;
    }
    return box_clamp(box_wrap_height(panel->inside.width - INDENT, device->detail), 0,
                     MAX_REASON_LINES);
}

static void measure(struct panel *panel)
{
    const int count = count_devices(panel->console->site);
    const int reason = reason_height(panel);

    panel->needs[NEED_LEAST] = box_clamp(count, 0, LEAST_ROWS) + reason;
    panel->needs[NEED_USUAL] = box_clamp(count, 0, USUAL_ROWS) + reason;
    panel->needs[NEED_MOST] = count + reason;
}

static void draw_device(struct pen pen, const struct device *device, int name_width)
{
    const struct symbol symbol = symbol_of_device(device);
    struct pen ground = pen;

    pen_clear(&ground, STYLE_TEXT);
    pen_glyph(&pen, symbol.style, symbol.glyph);
    pen_space(&pen, 1);
    pen_field(&pen, STYLE_TITLE, device->name, name_width);
    pen_space(&pen, 1);

    if (device->state != DEVICE_ONLINE) {
        pen_text(&pen, symbol.style, device_state_name(device->state));
        pen_print(&pen, STYLE_MUTED, "  %s", symbol_vendor(device));
        return;
    }

    struct pen vendor = pen_take(
        &pen, pen_room(&pen) > VENDOR_WIDTH + MIN_LINK_WIDTH ? VENDOR_WIDTH : pen_room(&pen));

    pen_print(&vendor, STYLE_TEXT, "%s%s%s", symbol_vendor(device),
              device->model != NULL ? " " : "", text_or_empty(device->model));
    pen_print(&pen, STYLE_MUTED, " %s", text_or_empty(device->link));
}

static void draw_rows(const struct panel *panel, int count, int cursor)
{
    const struct console *console = panel->console;
    const struct device_list *list = panel->devices;
    const struct device *device = NULL;
    int name_width = MIN_NAME_WIDTH;

    for (size_t position = 0; (device = next_device(console->site, &position)) != NULL;) {
        name_width = box_clamp((int)text_width(device->name) + 1, name_width, MAX_NAME_WIDTH);
    }

    size_t position = 0;

    for (int row = 0; row < count && row < list->first + list->area.height; row++) {
        struct pen pen = pen_at(console->canvas, list->area, row - list->first);

        device = next_device(console->site, &position);
        pen.cover = row == cursor ? STYLE_CURSOR : STYLE_TEXT;
        pen_take_last(&pen, count > list->area.height);
        if (row >= list->first) {
            draw_device(pen, device, name_width);
        }
    }
    box_scrollbar(console->canvas, list->area, list->first, count);
}

static void draw(struct panel *panel)
{
    const struct site *site = panel->console->site;
    const struct area inside = panel->inside;
    const int count = count_devices(site);
    const int reason = box_clamp(reason_height(panel), 0, inside.height - 1);
    struct device_list *list = panel->devices;
    const int cursor = device_list_cursor(list, site);
    int down = 0;

    list->area = inside;
    list->area.height = box_clamp(count, 0, inside.height - reason);
    list->first = box_scroll_to(list->first, cursor, list->area.height, count);
    draw_rows(panel, count, cursor);

    if (reason > 0) {
        box_wrap(panel->console->canvas,
                 (struct area){inside.x + INDENT, inside.y + list->area.height,
                               inside.width - INDENT, reason},
                 STYLE_WARNING, device_list_chosen(list, site)->detail);
    }

    for (size_t i = 0; i < site->device_count; i++) {
        down += site->devices[i]->state != DEVICE_ONLINE && !device_is_built_in(site->devices[i]);
    }
    if (down > 0) {
        buffer_print(&panel->caption, "%d of %d down", down, count);
        panel->caption_style = STYLE_ERROR;
    }
}

const struct panel_type device_panel = {.title = "Devices", .measure = measure, .draw = draw};
