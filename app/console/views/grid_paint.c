#include "console/views/grid_paint.h"

#include "base/text.h"
#include "console/context.h"
#include "console/views/cell.h"
#include "console/views/symbols.h"
#include "model/channel.h"

static bool is_in_range(const struct grid *grid, struct cell_position position)
{
    return grid->anchor_address.text[0] != '\0' &&
           cell_position_compare(position, grid->anchor) *
                   cell_position_compare(position, grid->cursor) <=
               0;
}

/* The kind, and the devices that the points come from. */
static void draw_page_heading(struct pen *pen, const struct block *block)
{
    static const char *const titles[] = {
        [BOP_KIND_SWITCH] = "Relays",    [BOP_KIND_CONTACT] = "Contacts",
        [BOP_KIND_LEVEL] = "Levels",     [BOP_KIND_SENSOR] = "Sensors",
        [BOP_KIND_BUTTON] = "Buttons",   [BOP_KIND_INDICATOR] = "LEDs",
        [BOP_KIND_SHUTTER] = "Shutters", [BOP_KIND_CHOICE] = "Choices",
        [BOP_KIND_NUMBER] = "Numbers",   [BOP_KIND_TEXT] = "Texts",
    };
    const struct device *last = NULL;

    pen_text(pen, STYLE_KEY, titles[block->span.group->shape.kind]);
    for (uint32_t item = 0; item < block->count && pen_room(pen) > 0; item++) {
        const struct device *device = block->places[item].group->device;

        if (device != last) {
            pen_print(pen, device->state == DEVICE_ONLINE ? STYLE_MUTED : STYLE_ERROR, "  %s (%s)",
                      device->name,
                      device->state == DEVICE_ONLINE ? symbol_vendor(device)
                                                     : device_state_name(device->state));
        }
        last = device;
    }
    view_draw_rule(pen, "");
}

static void draw_heading(const struct grid *grid, const struct block *block, int line, bool in_full)
{
    const struct group *group = block->span.group;
    const char *label = point_label(&group->points[block->span.first]);
    struct pen pen = pen_at(grid->view.console->canvas, grid->area, line);

    pen_take_last(&pen, 1);
    pen_space(&pen, 1);
    if (block->naming == NAMING_ADDRESS) {
        draw_page_heading(&pen, block);
        return;
    }
    if (channel_is_group(group)) {
        pen_text(&pen, STYLE_TITLE, "Channels");
        view_draw_rule(&pen, "");
        return;
    }

    pen_text(&pen, STYLE_TITLE, group->device->name);

    if (block->naming == NAMING_GROUP) {
        pen_print(&pen, STYLE_KEY, "  %s %u", group->shape.panel, block->span.first + 1);
        pen_print(&pen, STYLE_TITLE, "%s%s", label != NULL ? " " : "", text_or_empty(label));
    } else {
        pen_print(&pen, STYLE_KEY, ".%s", group->shape.name);
    }

    if (in_full) {
        symbol_draw_device(&pen, group->device);
    }
    view_draw_rule(&pen, "");
}

static struct cell_style style_of(const struct grid *grid, struct cell_position position)
{
    const struct picks *picks = &grid->view.console->picks;
    const struct point_ref place = block_place(&grid->layout.blocks[position.block], position.item);
    const bool previewed = selection_has(&picks->preview, place.group, place.index);
    const bool marked = is_in_range(grid, position) ||
                        selection_has(&picks->marks.selection, place.group, place.index) ||
                        selection_has(&picks->keypad.selection, place.group, place.index);

    if (previewed) {
        return (struct cell_style){STYLE_PREVIEW, true};
    }
    if (picks->preview.span_count > 0) {
        return (struct cell_style){STYLE_TEXT, false};
    }
    if (cell_position_compare(position, grid->cursor) == 0) {
        return (struct cell_style){STYLE_CURSOR, marked};
    }
    return (struct cell_style){marked ? STYLE_SELECTED : STYLE_TEXT, marked};
}

/* Dense cells have no numbers, so the gutter shows the number of each line's first cell. */
static void draw_gutter(const struct block *block, uint32_t item, struct pen pen,
                        bool first_in_view)
{
    const struct point_ref place = block_place(block, item);
    struct pen gutter = pen_take(&pen, block->gutter);

    if (cell_is_bare(block)) {
        pen_print(&gutter, STYLE_KEY, "%*s", block->gutter - 1,
                  address_number_of(place.group, place.index).text);
    } else if (block->has_row && first_in_view) {
        pen_print(&gutter, STYLE_KEY, "%*u/", block->gutter - 1, block->row);
    }
}

static void draw_block(const struct grid *grid, size_t block_index, struct area area, int scroll)
{
    const struct console *console = grid->view.console;
    const struct block *block = &grid->layout.blocks[block_index];
    const int hidden = scroll > block->top ? scroll - block->top : 0;
    const uint32_t first = (uint32_t)(hidden / block->cell_height * block->columns);

    for (struct cell_position position = {block_index, first}; position.item < block->count;
         position.item++) {
        const int line = layout_line_of(&grid->layout, position) - scroll;
        const int x = layout_column_of(&grid->layout, position);
        const struct area column = {area.x + x, area.y,
                                    box_clamp(block->cell_width, 0, area.width - x), area.height};

        if (line >= area.height) {
            break;
        }
        if (x == block->gutter) {
            draw_gutter(block, position.item, pen_at(console->canvas, area, line),
                        position.item == 0 || (line >= 0 && line < block->cell_height));
        }
        cell_draw(console, block, position.item, column, line, style_of(grid, position));
    }
}

/* The top line is always a heading, so that no cell is seen without its device. */
static void scroll_to_cursor(struct grid *grid)
{
    const struct block *block = &grid->layout.blocks[grid->cursor.block];
    const int line = layout_line_of(&grid->layout, grid->cursor);
    const int least = line + block->cell_height - grid->area.height;

    grid->scroll = box_clamp(grid->scroll, least, line - 1);
    grid->scroll = box_clamp(grid->scroll, 0, grid->layout.line_count - grid->area.height);
}

static void draw_empty(const struct grid *grid)
{
    static const char *const contents[] = {
        [LAYOUT_RELAYS] = "No relays",
        [LAYOUT_INPUTS] = "No contacts or sensors",
        [LAYOUT_LEVELS] = "No DMX channels, dimmers or analogue outputs",
        [LAYOUT_BUTTONS] = "No buttons or LEDs",
        [LAYOUT_OTHER] = "No shutters, thermostats or other points",
        [LAYOUT_LIVE] = "No DMX channels or dimmers",
        [LAYOUT_PAGE] = "None of this page's points is there",
    };

    view_draw_empty(
        grid->view.console->canvas, grid->area, contents[grid->kind],
        "Some devices say what they have only once they answer. Overview shows how each is doing.");
}

void grid_paint(struct grid *grid)
{
    const struct area area = grid->area;
    const struct layout *layout = &grid->layout;

    if (layout->block_count == 0) {
        draw_empty(grid);
        return;
    }
    scroll_to_cursor(grid);

    const struct area cells = {area.x, area.y + 1, area.width - 1, area.height - 1};
    const size_t first = layout_block_at(layout, grid->scroll + 1);

    for (size_t i = first;
         i < layout->block_count && layout->blocks[i].top <= grid->scroll + area.height; i++) {
        const struct block *block = &layout->blocks[i];
        const int line = block->top - 1 - grid->scroll;

        if (line > 0 ? block->heading != HEADING_NONE : i == first) {
            draw_heading(grid, block, line > 0 ? line : 0,
                         i == first || block->heading == HEADING_DEVICE);
        }
        draw_block(grid, i, cells, grid->scroll + 1);
    }
    box_scrollbar(grid->view.console->canvas, area, grid->scroll, layout->line_count);
}
