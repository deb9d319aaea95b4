#include "console/views/grid.h"

#include "base/text.h"
#include "console/context.h"
#include "console/keys/point_keys.h"
#include "console/notice.h"
#include "console/views/cell_size.h"
#include "console/views/detail.h"
#include "console/views/grid_paint.h"

static bool is_empty(const struct grid *grid)
{
    return grid->layout.block_count == 0;
}

static bool has_range(const struct grid *grid)
{
    return grid->anchor_address.text[0] != '\0';
}

static struct point_ref place_at(const struct grid *grid, struct cell_position position)
{
    return block_place(&grid->layout.blocks[position.block], position.item);
}

static bool find_address(const struct grid *grid, const char *address,
                         struct cell_position *position)
{
    struct span point;

    return address[0] != '\0' &&
           address_resolve_one(grid->view.console->site, address, &point, NULL) &&
           layout_find(&grid->layout, (struct point_ref){point.group, point.first}, position);
}

static int middle_of(const struct grid *grid, struct cell_position position)
{
    return layout_column_of(&grid->layout, position) +
           grid->layout.blocks[position.block].cell_width / 2;
}

static void put_cursor(struct grid *grid, struct cell_position position)
{
    const struct point_ref place = place_at(grid, position);

    grid->cursor = position;
    grid->has_lost_point = false;
    grid->cursor_address = address_of(place.group, place.index);
}

static void jump(struct grid *grid, struct cell_position position)
{
    put_cursor(grid, position);
    grid->goal = middle_of(grid, position);
}

/* The cursor stays with its point, whatever devices appear above it. */
static void find_cursor(struct grid *grid)
{
    struct cell_position position = {0, 0};

    if (is_empty(grid)) {
        return;
    }

    if (find_address(grid, grid->cursor_address.text, &position) ||
        grid->cursor_address.text[0] == '\0') {
        jump(grid, position);
    } else {
        grid->cursor = position;
        grid->goal = middle_of(grid, position);
        grid->has_lost_point = true;
    }
}

/* Rebuilds the layout if it is out of date. Call before any use of the layout. */
static void refresh(struct grid *grid)
{
    const struct console *console = grid->view.console;
    const struct named_points *page = named_list_find(&console->site->pages, grid->view.name);

    grid->area = console->tabs.body;
    grid->area.y += grid->lines_above;
    grid->area.height -= grid->lines_above;

    const struct layout_request request = {grid->kind, page != NULL ? page->address : NULL,
                                           grid->area.width - 1, grid->area.height, grid->dense};

    if (grid->built_shape_version == console->shape_version &&
        grid->built_labels_version == console->labels_version &&
        grid->built.width == request.width && grid->built.height == request.height &&
        grid->built.dense == request.dense) {
        return;
    }

    layout_build(&grid->layout, console->site, &request);
    grid->built = request;
    grid->built_shape_version = console->shape_version;
    grid->built_labels_version = console->labels_version;

    find_cursor(grid);
    if (!find_address(grid, grid->anchor_address.text, &grid->anchor)) {
        grid->anchor_address.text[0] = '\0';
    }
}

/* NULL for another kind of view, and for a grid with no cells. */
static struct grid *as_filled_grid(struct view *view)
{
    if (!view->is_grid) {
        return NULL;
    }

    struct grid *grid = (struct grid *)view;
    refresh(grid);
    return is_empty(grid) ? NULL : grid;
}

bool grid_has_points(struct view *view)
{
    return as_filled_grid(view) != NULL;
}

struct point_ref grid_cursor(struct view *view)
{
    const struct grid *grid = as_filled_grid(view);

    return grid != NULL ? place_at(grid, grid->cursor) : (struct point_ref){0};
}

bool grid_check_cursor(struct view *view)
{
    struct grid *grid = as_filled_grid(view);

    if (grid == NULL || !grid->has_lost_point) {
        return true;
    }

    notice_show(view->console, STYLE_WARNING, "Nothing was done: %s is no longer here.",
                grid->cursor_address.text);
    put_cursor(grid, grid->cursor);
    return false;
}

struct point_ref grid_labelled_place(struct view *view)
{
    const struct grid *grid = as_filled_grid(view);

    return grid != NULL
               ? cell_labelled_place(&grid->layout.blocks[grid->cursor.block], grid->cursor.item)
               : (struct point_ref){0};
}

struct area grid_label_area(struct view *view)
{
    const struct grid *grid = as_filled_grid(view);

    if (grid == NULL) {
        return (struct area){0};
    }

    const struct block *block = &grid->layout.blocks[grid->cursor.block];
    const int offset = cell_label_offset(block);

    return (struct area){grid->area.x + layout_column_of(&grid->layout, grid->cursor) + offset,
                         grid->area.y + layout_line_of(&grid->layout, grid->cursor) - grid->scroll,
                         block->cell_width - offset, 1};
}

bool grid_go_to(struct view *view, struct point_ref place)
{
    struct grid *grid = as_filled_grid(view);
    struct cell_position position;

    if (grid == NULL || !layout_find(&grid->layout, place, &position)) {
        return false;
    }

    jump(grid, position);
    return true;
}

static void add_range(const struct grid *grid, struct selection *points)
{
    const bool forward = cell_position_compare(grid->anchor, grid->cursor) <= 0;
    const struct cell_position from = forward ? grid->anchor : grid->cursor;
    const struct cell_position to = forward ? grid->cursor : grid->anchor;

    for (size_t i = from.block; has_range(grid) && i <= to.block; i++) {
        const struct block *block = &grid->layout.blocks[i];
        const uint32_t end = i == to.block ? to.item + 1 : block->count;

        for (uint32_t item = i == from.block ? from.item : 0; item < end;) {
            const struct point_ref place = block_place(block, item);
            const uint32_t count = block->places != NULL ? 1 : end - item;

            selection_add(points, (struct span){place.group, place.index, count});
            item += count;
        }
    }
}

void grid_end_range(struct view *view)
{
    struct grid *grid = as_filled_grid(view);

    if (grid != NULL) {
        grid->anchor_address.text[0] = '\0';
    }
}

void grid_picked(struct view *view, struct selection *points)
{
    const struct grid *grid = as_filled_grid(view);

    selection_add_all(points, &view->console->picks.marks.selection);
    if (grid != NULL) {
        add_range(grid, points);
    }
}

struct point_ref grid_print_targets(struct view *view, struct buffer *address)
{
    const struct grid *grid = as_filled_grid(view);
    const struct picks *picks = &view->console->picks;
    struct point_ref first = place_at(grid, grid->cursor);
    struct selection points = {0};

    grid_picked(view, &points);
    if (points.span_count == 0 &&
        selection_has(&picks->keypad.selection, first.group, first.index)) {
        selection_add_all(&points, &picks->keypad.selection);
    }
    if (points.span_count == 0) {
        buffer_append_text(address, grid->cursor_address.text);
        return first;
    }

    first = (struct point_ref){points.spans[0].group, points.spans[0].first};
    address_print(address, &points);
    selection_free(&points);
    return first;
}

static void move_across(struct grid *grid, bool forward)
{
    const struct layout *layout = &grid->layout;
    struct cell_position position = grid->cursor;

    if (forward && position.item + 1 < layout->blocks[position.block].count) {
        position.item++;
    } else if (forward && position.block + 1 < layout->block_count) {
        position = (struct cell_position){position.block + 1, 0};
    } else if (!forward && position.item > 0) {
        position.item--;
    } else if (!forward && position.block > 0) {
        position = (struct cell_position){position.block - 1,
                                          layout->blocks[position.block - 1].count - 1};
    }
    jump(grid, position);
}

static void move_down(struct grid *grid, int distance)
{
    const struct layout *layout = &grid->layout;
    const struct block *block = &layout->blocks[grid->cursor.block];
    int line =
        layout_line_of(layout, grid->cursor) + (distance == 1 ? block->cell_height : distance);

    if (distance < 0 && line < block->top && grid->cursor.block > 0) {
        const int above = block[-1].top + block_height(&block[-1]) - 1;

        line = line < above ? line : above;
    }
    if (distance != 1 && distance != -1) {
        grid->scroll += distance;
    }
    if (distance != 1 || line < layout->line_count) {
        put_cursor(grid, layout_cell_at(layout, line, grid->goal));
    }
}

static void move_to_device(struct grid *grid, bool forward)
{
    const struct layout *layout = &grid->layout;
    size_t position = grid->cursor.block + (forward || grid->cursor.item > 0);

    if (!forward) {
        position -= position > 0;
    }
    while (position > 0 && position < layout->block_count &&
           layout->blocks[position].heading != HEADING_DEVICE) {
        position = forward ? position + 1 : position - 1;
    }
    if (position < layout->block_count) {
        jump(grid, (struct cell_position){position, 0});
    }
}

static bool move(struct grid *grid, enum action action)
{
    const size_t last = grid->layout.block_count - 1;
    const int distance = view_distance(action, grid->area.height);

    if (action == ACTION_LEFT || action == ACTION_RIGHT) {
        move_across(grid, action == ACTION_RIGHT);
    } else if (action == ACTION_NEXT_SECTION || action == ACTION_PREVIOUS_SECTION) {
        move_to_device(grid, action == ACTION_NEXT_SECTION);
    } else if (action == ACTION_FIRST) {
        jump(grid, (struct cell_position){0, 0});
    } else if (action == ACTION_LAST) {
        jump(grid, (struct cell_position){last, grid->layout.blocks[last].count - 1});
    } else if (distance != 0) {
        move_down(grid, distance);
    } else {
        return false;
    }
    return true;
}

static void mark(struct grid *grid)
{
    const struct point_ref here = place_at(grid, grid->cursor);
    struct selection points = {0};

    add_range(grid, &points);
    selection_add(&points, (struct span){here.group, here.index, 1});
    picks_toggle_marks(&grid->view.console->picks, &points);
    grid->anchor_address.text[0] = '\0';
    selection_free(&points);
}

static bool act(struct view *view, enum action action)
{
    struct grid *grid = as_filled_grid(view);

    if (grid == NULL) {
        return false;
    }

    if ((action == ACTION_RANGE || action == ACTION_BACK) && has_range(grid)) {
        grid->anchor_address.text[0] = '\0';
    } else if (action == ACTION_RANGE) {
        put_cursor(grid, grid->cursor);
        grid->anchor = grid->cursor;
        grid->anchor_address = grid->cursor_address;
    } else if (action == ACTION_MARK) {
        mark(grid);
    } else if (action == ACTION_DENSE) {
        grid->dense = !grid->dense;
    } else {
        return move(grid, action) || point_keys_act(view, action);
    }
    return true;
}

static bool click(struct view *view, int x, int y)
{
    struct grid *grid = as_filled_grid(view);
    struct cell_position position;

    /* The top line is a heading, whatever has scrolled under it. */
    if (grid == NULL || !area_has(grid->area, x, y) || y == grid->area.y ||
        !layout_hit(&grid->layout, y - grid->area.y + grid->scroll, x - grid->area.x, &position)) {
        return false;
    }

    const bool again = cell_position_compare(position, grid->cursor) == 0;

    jump(grid, position);
    return again;
}

static void draw(struct view *view, struct area area)
{
    struct grid *grid = (struct grid *)view;

    (void)area;
    refresh(grid);
    grid_paint(grid);
}

static void describe(struct view *view, struct pen *pen)
{
    const struct point_ref labelled = grid_labelled_place(view);

    if (labelled.group != NULL) {
        detail_draw_point(view->console, pen, grid_cursor(view),
                          point_label(&labelled.group->points[labelled.index]));
    }
}

static void clear(struct view *view)
{
    layout_free(&((struct grid *)view)->layout);
}

const struct view_type grid_type = {SCOPE_POINTS, draw,  describe, point_keys_hint,
                                    act,          click, clear};

struct view *grid_new(struct console *console, const char *name, enum layout_kind kind)
{
    struct grid *grid = view_new(sizeof *grid, &grid_type, console, name);

    grid->view.is_grid = true;
    grid->kind = kind;
    return &grid->view;
}
