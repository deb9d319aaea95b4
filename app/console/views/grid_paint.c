#include "console/views/grid_paint.h"

#include "console/context.h"
#include "console/views/cell.h"
#include "console/views/grid_heading.h"

static bool is_in_range(const struct grid *grid, struct cell_position position)
{
    return grid_has_range(grid) && cell_position_compare(position, grid->anchor) *
                                           cell_position_compare(position, grid->cursor) <=
                                       0;
}

static struct cell_style style_of(const struct grid *grid, struct cell_position position)
{
    const struct picks *picks = &grid->view.console->picks;
    const struct point_ref place =
        section_place(&grid->layout.sections[position.section], position.item);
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

/* A pen for one line of a frame, which writes only if that line is in view. */
static struct pen pen_across(const struct grid *grid, struct area frame, int line)
{
    const struct area column = {grid->area.x + frame.x, grid->area.y, frame.width,
                                grid->area.height};

    return pen_at(grid->view.console->canvas, column, line - grid->scroll);
}

/* A section that has scrolled up keeps its heading on the top line, so that no cell is seen without
 * its device. */
static void draw_frame(const struct grid *grid, size_t position, bool in_full)
{
    const struct grid_section *section = &grid->layout.sections[position];
    const enum style style = position == grid->cursor.section ? STYLE_KEY : STYLE_RULE;
    const struct area frame = section->frame;
    const int top = frame.y > grid->scroll ? frame.y : grid->scroll;
    const int bottom = frame.y + frame.height - 1;

    for (int line = top + 1; line < bottom && line < grid->scroll + grid->area.height; line++) {
        box_frame_line(pen_across(grid, frame, line), style, BOX_MIDDLE);
    }
    box_frame_line(pen_across(grid, frame, bottom), style, BOX_BOTTOM);

    if (top < bottom) {
        struct pen heading = pen_across(grid, frame, top);

        box_frame_line(heading, style, BOX_TOP);
        pen_take(&heading, BOX_MARGIN);
        pen_take_last(&heading, BOX_MARGIN);
        grid_heading_draw(heading, section, in_full);
    }
}

static void draw_folded(const struct grid *grid, size_t position, bool in_full)
{
    const struct grid_section *section = &grid->layout.sections[position];
    struct pen pen = pen_across(grid, section->frame, section->frame.y);

    pen_take(&pen, 1);
    pen_take_last(&pen, 1);

    struct pen rule = pen;

    pen_rule(&rule, STYLE_RULE);
    pen_take_last(&pen, 1);
    pen.cover = position == grid->cursor.section ? STYLE_CURSOR : STYLE_TEXT;
    pen_glyph(&pen, STYLE_KEY, GLYPH_PLAYING);
    grid_heading_draw(pen, section, in_full);
}

/* Bare cells have no numbers, so the gutter shows the number of each row's first cell. */
static void draw_gutter(const struct grid *grid, const struct grid_section *section, uint32_t item,
                        int line)
{
    const struct point_ref place = section_place(section, item);
    struct pen pen = pen_across(grid, section->frame, line > grid->scroll ? line : -1);

    pen_take(&pen, 1);
    pen_print(&pen, STYLE_KEY, "%*u", section->gutter - 1, cell_number(place.group, place.index));
}

/* On a plate with room for it, a line parts each button from the next. */
static void draw_parting(const struct grid *grid, struct area cell, int line)
{
    struct pen pen = pen_across(grid, cell, line > grid->scroll ? line : -1);

    pen_take(&pen, 1);
    pen_take_last(&pen, 1);
    pen_rule(&pen, STYLE_RULE);
}

static void draw_cells(const struct grid *grid, size_t position)
{
    const struct grid_section *section = &grid->layout.sections[position];
    const struct area view = {grid->area.x, grid->area.y + 1, grid->area.width,
                              grid->area.height - 1};
    const uint32_t first = (uint32_t)(section_row_at(section, grid->scroll) * section->columns);

    for (struct cell_position at = {position, first}; at.item < section->count; at.item++) {
        struct area cell = layout_cell_area(&grid->layout, at);

        if (cell.y - section->spacing.row_gap > grid->scroll + grid->area.height) {
            break;
        }
        if (section->gutter > 0 && (int)at.item % section->columns == 0) {
            draw_gutter(grid, section, at.item, cell.y);
        }
        if (section->spacing.row_gap > 0 && (int)at.item >= section->columns &&
            cell_is_on_plate(section)) {
            draw_parting(grid, cell, cell.y - (section->spacing.row_gap + 1) / 2);
        }

        cell.x += grid->area.x;
        cell.y += grid->area.y - grid->scroll;
        cell_draw(grid->view.console, section, at.item, view, cell, style_of(grid, at));
    }
}

/* It shows the cursor's whole section if that fits, and else its cell below the heading. */
static void scroll_to_cursor(struct grid *grid)
{
    const struct area frame = grid->layout.sections[grid->cursor.section].frame;
    const struct area cell = layout_cell_area(&grid->layout, grid->cursor);
    const int height = grid->area.height;
    const int end = cell.y + cell.height;

    if (frame.height <= height) {
        grid->scroll = box_clamp(grid->scroll, frame.y + frame.height - height, frame.y);
    } else {
        const int least = end + (end + 1 == frame.y + frame.height) - height;
        const int most = cell.y > frame.y ? cell.y - 1 : frame.y;

        grid->scroll = box_clamp(grid->scroll, least < most ? least : most, most);
    }
    grid->scroll = box_clamp(grid->scroll, 0, grid->layout.line_count - height);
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

    if (grid->layout.hidden_count > 0) {
        view_draw_empty(grid->view.console->canvas, grid->area, "Every point here is hidden",
                        "The line above says why, and how to show them.");
        return;
    }
    view_draw_empty(
        grid->view.console->canvas, grid->area, contents[grid->kind],
        "Some devices say what they have only once they answer. Overview shows how each is doing.");
}

void grid_paint(struct grid *grid)
{
    const struct area area = grid->area;
    const struct layout *layout = &grid->layout;

    if (grid_filter_is_active(&grid->filter)) {
        const struct area above = {area.x, area.y - 1, area.width, 1};

        grid_filter_draw(grid, pen_at(grid->view.console->canvas, above, 0));
    }
    if (layout->section_count == 0) {
        draw_empty(grid);
        return;
    }
    scroll_to_cursor(grid);

    const size_t first = layout_shelf_at(layout, grid->scroll);

    for (size_t i = first;
         i < layout->section_count && layout->sections[i].frame.y < grid->scroll + area.height;
         i++) {
        const bool in_full = i == first || layout->sections[i].starts_device;

        if (layout->sections[i].is_folded) {
            draw_folded(grid, i, in_full);
        } else {
            draw_frame(grid, i, in_full);
            draw_cells(grid, i);
        }
    }
    box_scrollbar(grid->view.console->canvas, area, grid->scroll, layout->line_count);
}
