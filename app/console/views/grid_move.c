#include "console/views/grid_move.h"

#include "console/widgets/box.h"

static void put_cursor(struct grid *grid, struct cell_position position)
{
    const struct point_ref place =
        section_place(&grid->layout.sections[position.section], position.item);

    grid->cursor = position;
    grid->has_lost_point = false;
    grid->cursor_address = address_of(place.group, place.index);
}

void grid_move_to(struct grid *grid, struct cell_position position)
{
    const struct area cell = layout_cell_area(&grid->layout, position);

    put_cursor(grid, position);
    grid->goal = cell.x + (grid->layout.sections[position.section].is_folded ? 1 : cell.width / 2);
}

static struct cell_position last_of(const struct layout *layout, size_t position)
{
    const struct grid_section *section = &layout->sections[position];

    return (struct cell_position){position, section->is_folded ? 0 : section->count - 1};
}

/* From the edge of a section, it goes to the one beside that. At the edge of the screen, it goes on
 * in reading order. */
static struct cell_position find_across(const struct grid *grid, bool forward)
{
    const struct layout *layout = &grid->layout;
    const struct cell_position at = grid->cursor;
    const struct grid_section *section = &layout->sections[at.section];
    const bool is_last = section->is_folded || at.item + 1 == section->count;
    const bool is_first = section->is_folded || at.item == 0;
    const bool has_next = at.section + 1 < layout->section_count;
    const int column = (int)at.item % section->columns;
    const int line = layout_cell_area(layout, at).y;

    if (forward && (is_last || column + 1 == section->columns) && has_next &&
        section[1].frame.x > 0) {
        return layout_cell_at(layout, line, section[1].frame.x);
    }
    if (!forward && (is_first || column == 0) && section->frame.x > 0) {
        return layout_cell_at(layout, line, section->frame.x - 1);
    }

    if (forward ? !is_last : !is_first) {
        return (struct cell_position){at.section, forward ? at.item + 1 : at.item - 1};
    }
    if (forward) {
        return has_next ? (struct cell_position){at.section + 1, 0} : at;
    }
    return at.section > 0 ? last_of(layout, at.section - 1) : at;
}

/* To the next row of the section, or from its end to the next shelf. */
static struct cell_position find_next_row(const struct grid *grid, int step)
{
    const struct layout *layout = &grid->layout;
    const struct grid_section *section = &layout->sections[grid->cursor.section];
    const struct area frame = section->frame;
    const int row = (section->is_folded ? 0 : (int)grid->cursor.item / section->columns) + step;
    const int beyond = step > 0 ? frame.y + frame.height : frame.y - 1;

    if (row >= 0 && row < section_row_count(section)) {
        return layout_cell_at(layout, frame.y + section->row_tops[row],
                              box_clamp(grid->goal, frame.x, frame.x + frame.width - 1));
    }
    return beyond >= 0 && beyond < layout->line_count ? layout_cell_at(layout, beyond, grid->goal)
                                                      : grid->cursor;
}

static struct cell_position find_section(const struct grid *grid, bool forward)
{
    const struct cell_position at = grid->cursor;
    const bool is_at_start = at.item == 0 || grid->layout.sections[at.section].is_folded;

    if (forward) {
        return at.section + 1 < grid->layout.section_count
                   ? (struct cell_position){at.section + 1, 0}
                   : at;
    }
    return (struct cell_position){at.section - (is_at_start && at.section > 0), 0};
}

bool grid_move(struct grid *grid, enum action action)
{
    const struct layout *layout = &grid->layout;
    const int distance = view_distance(action, grid->area.height);

    if (action == ACTION_LEFT || action == ACTION_RIGHT) {
        grid_move_to(grid, find_across(grid, action == ACTION_RIGHT));
    } else if (action == ACTION_NEXT_SECTION || action == ACTION_PREVIOUS_SECTION) {
        grid_move_to(grid, find_section(grid, action == ACTION_NEXT_SECTION));
    } else if (action == ACTION_FIRST) {
        grid_move_to(grid, (struct cell_position){0, 0});
    } else if (action == ACTION_LAST) {
        grid_move_to(grid, last_of(layout, layout->section_count - 1));
    } else if (distance == 1 || distance == -1) {
        put_cursor(grid, find_next_row(grid, distance));
    } else if (distance != 0) {
        const int line = layout_cell_area(layout, grid->cursor).y + distance;

        grid->scroll += distance;
        put_cursor(grid, layout_cell_at(layout, line, grid->goal));
    } else {
        return false;
    }
    return true;
}
