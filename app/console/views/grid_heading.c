#include "console/views/grid_heading.h"

#include "base/text.h"
#include "console/views/cell_size.h"
#include "console/views/symbols.h"
#include "model/channel.h"

#include <stdio.h>

struct tally {
    uint32_t count;
    uint32_t live;
    uint32_t on;
    uint32_t in_alarm;
};

/* Of a group's section, the hidden points count too. */
static struct tally count_points(const struct grid_section *section)
{
    const bool whole = section->naming == NAMING_NUMBER;
    struct tally tally = {.count = whole ? section->span.count : section->count};

    for (uint32_t item = 0; item < tally.count; item++) {
        const struct point_ref place =
            whole ? (struct point_ref){section->span.group, section->span.first + item}
                  : section->places[item];
        const struct point *point = &place.group->points[place.index];

        tally.live += point_is_live(point);
        tally.on += point_is_live(point) && point->value != 0;
        tally.in_alarm += point_has(point, POINT_IN_ALARM);
    }
    return tally;
}

/* What follows the device's name. */
static struct address_text subtitle_of(const struct grid_section *section)
{
    const struct group *group = section->span.group;
    const uint32_t row = group_number_of(group, section->span.first).row;
    struct address_text title;

    if (section->naming == NAMING_GROUP) {
        snprintf(title.text, sizeof title.text, " %s %u", group->shape.panel,
                 section->span.first + 1);
    } else if (!group_has_rows(group)) {
        snprintf(title.text, sizeof title.text, ".%s", group->shape.name);
    } else if (cell_is_on_plate(section) && section->buttons != NULL) {
        snprintf(title.text, sizeof title.text, " Station %u", row);
    } else {
        snprintf(title.text, sizeof title.text, ".%s.%u", group->shape.name, row);
    }
    return title;
}

static bool is_of_device(const struct grid_section *section)
{
    return section->naming != NAMING_ADDRESS && !channel_is_group(section->span.group);
}

struct address_text grid_heading_name(const struct grid_section *section)
{
    static const char *const kinds[] = {
        [BOP_KIND_SWITCH] = "Relays",    [BOP_KIND_CONTACT] = "Contacts",
        [BOP_KIND_LEVEL] = "Levels",     [BOP_KIND_SENSOR] = "Sensors",
        [BOP_KIND_BUTTON] = "Buttons",   [BOP_KIND_INDICATOR] = "LEDs",
        [BOP_KIND_SHUTTER] = "Shutters", [BOP_KIND_CHOICE] = "Choices",
        [BOP_KIND_NUMBER] = "Numbers",   [BOP_KIND_TEXT] = "Texts",
    };
    const struct group *group = section->span.group;
    struct address_text name;

    if (is_of_device(section)) {
        snprintf(name.text, sizeof name.text, "%s%.90s", group->device->name,
                 subtitle_of(section).text);
    } else if (section->is_variables) {
        text_store(name.text, sizeof name.text, "Variables");
    } else {
        text_store(name.text, sizeof name.text,
                   section->naming == NAMING_ADDRESS ? kinds[group->shape.kind] : "Channels");
    }
    return name;
}

static void draw_name(struct pen *pen, const struct grid_section *section)
{
    const struct group *group = section->span.group;
    const char *label = point_label(&group->points[section->span.first]);

    if (!is_of_device(section)) {
        pen_print(pen, STYLE_TITLE, " %s ", grid_heading_name(section).text);
        return;
    }

    pen_print(pen, STYLE_TITLE, " %s", group->device->name);
    pen_print(pen, STYLE_KEY, "%s ", subtitle_of(section).text);
    if (section->naming == NAMING_GROUP && label != NULL) {
        pen_print(pen, STYLE_TITLE, "%s ", label);
    }
}

/* Only whole words are worth the room. */
static void draw_if_it_fits(struct pen *pen, enum style style, const char *text)
{
    if (pen_room(pen) >= (int)text_width(text) + 2) {
        pen_print(pen, style, " %s ", text);
    }
}

/* The devices that are not online, or else those that are. */
static void draw_page_devices(struct pen *pen, const struct grid_section *section, bool online)
{
    const struct device *last = NULL;

    for (uint32_t item = 0; item < section->count && !section->is_variables && pen_room(pen) > 0;
         item++) {
        const struct device *device = section->places[item].group->device;

        if (device != last && !online && device->state != DEVICE_ONLINE) {
            pen_print(pen, STYLE_ERROR, " %s (%s) ", device->name,
                      device_state_name(device->state));
        } else if (device != last && online && device->state == DEVICE_ONLINE) {
            draw_if_it_fits(pen, STYLE_MUTED, device->name);
        }
        last = device;
    }
}

static void draw_trouble(struct pen *pen, const struct device *device, bool in_full)
{
    const enum style style = symbol_of_device(device).style;

    if (device->state != DEVICE_ONLINE && in_full && device->detail != NULL) {
        pen_print(pen, style, " %s: %s ", device_state_name(device->state), device->detail);
    } else if (device->state != DEVICE_ONLINE) {
        pen_print(pen, style, " %s ", device_state_name(device->state));
    }
}

static void draw_vendor(struct pen *pen, const struct device *device)
{
    struct buffer text = {0};

    buffer_append_text(&text, symbol_vendor(device));
    if (device->model != NULL &&
        pen_room(pen) > (int)(text.length + text_width(device->model)) + 2) {
        buffer_print(&text, " %s", device->model);
    }
    draw_if_it_fits(pen, STYLE_MUTED, buffer_text(&text));
    buffer_free(&text);
}

/* Open sections of levels have no count, which would add to the bytes that a step sends. */
static void draw_count(struct pen *pen, const struct grid_section *section)
{
    const uint32_t kind = section->span.group->shape.kind;
    const bool has_on = kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT ||
                        (kind == BOP_KIND_LEVEL && section->is_folded);

    if (!has_on && !section->is_folded) {
        return;
    }

    const struct tally tally = count_points(section);
    struct buffer text = {0};

    if (section->is_folded && tally.in_alarm > 0) {
        pen_print(pen, STYLE_ERROR, " %u in alarm ", tally.in_alarm);
    }
    if (has_on && section->naming != NAMING_GROUP && tally.live == tally.count &&
        (section->naming == NAMING_NUMBER || !section->has_hidden)) {
        buffer_print(&text, " %u of %u on ", tally.on, tally.count);
    } else if (section->is_folded) {
        buffer_print(&text, " %u point%s ", tally.count, tally.count == 1 ? "" : "s");
    }

    if (pen_room(pen) >= (int)text.length) {
        struct pen end = pen_take_last(pen, (int)text.length);

        pen_text(&end, STYLE_MUTED, buffer_text(&text));
    }
    buffer_free(&text);
}

void grid_heading_draw(struct pen pen, const struct grid_section *section, bool in_full)
{
    const struct device *device = section->span.group->device;

    draw_name(&pen, section);
    pen.cover = STYLE_TEXT;

    if (section->naming == NAMING_ADDRESS) {
        draw_page_devices(&pen, section, false);
    } else if (is_of_device(section)) {
        draw_trouble(&pen, device, in_full);
    }

    draw_count(&pen, section);
    if (section->naming == NAMING_ADDRESS) {
        draw_page_devices(&pen, section, true);
    } else if (is_of_device(section) && in_full) {
        draw_vendor(&pen, device);
    }
}
