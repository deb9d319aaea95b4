#include "console/views/grid.h"

#include "console/context.h"
#include "console/notice.h"
#include "console/views/cell_size.h"
#include "console/views/grid_heading.h"
#include "console/views/grid_move.h"
#include "console/views/grid_paint.h"
#include "console/views/layout_sections.h"

enum {
    LINES_ABOVE_BODY = 2 /* the header and the tabs */
};

static bool is_empty(const struct grid *grid)
{
    return grid->layout.section_count == 0;
}

bool grid_has_range(const struct grid *grid)
{
    return grid->anchor_address.text[0] != '\0';
}

static struct point_ref place_at(const struct grid *grid, struct cell_position position)
{
    return section_place(&grid->layout.sections[position.section], position.item);
}

const struct grid_section *grid_cursor_section(const struct grid *grid)
{
    return &grid->layout.sections[grid->cursor.section];
}

static bool find_address(const struct grid *grid, const char *address,
                         struct cell_position *position)
{
    struct span point;

    return address[0] != '\0' &&
           address_resolve_one(grid->view.console->site, address, &point, NULL) &&
           layout_find(&grid->layout, (struct point_ref){point.group, point.first}, position);
}

/* The cursor stays with its point, whatever devices appear above it. */
static void find_cursor(struct grid *grid)
{
    const struct address_text address = grid->cursor_address;
    struct cell_position position = {0, 0};

    if (is_empty(grid)) {
        return;
    }

    const bool is_lost = address.text[0] != '\0' && !find_address(grid, address.text, &position);

    grid_move_to(grid, position);
    if (is_lost) {
        grid->cursor_address = address;
        grid->has_lost_point = true;
    }
}

struct layout_request grid_request(const struct grid *grid)
{
    const struct console *console = grid->view.console;
    const struct named_points *page = named_list_find(&console->site->pages, grid->view.name);
    const struct area body = console->tabs.body;

    const int height = body.height - grid->lines_above - grid_filter_is_active(&grid->filter);

    return (struct layout_request){.kind = grid->kind,
                                   .page = page != NULL ? page->address : NULL,
                                   .width = body.width,
                                   .height = height,
                                   .usual_height = height + body.y - LINES_ABOVE_BODY,
                                   .dense = grid->dense,
                                   .hidden = &grid->filter.hidden.selection,
                                   .folded = &grid->folded.selection,
                                   .loads = &grid->loads};
}

/* Rebuilds the layout if it is out of date. Call before any use of the layout. */
static void refresh(struct grid *grid)
{
    const struct console *console = grid->view.console;
    const struct layout_request request = grid_request(grid);
    const bool has_new_shape = grid->built_shape_version != console->shape_version;
    const bool has_new_site =
        has_new_shape || grid->built_labels_version != console->labels_version;
    const bool has_new_rules = grid->loads.rows != console->rule_list.rows;

    grid->area = console->tabs.body;
    grid->area.y += grid->area.height - request.height;
    grid->area.height = request.height;

    if (has_new_shape) {
        picks_resolve_saved(&grid->filter.hidden, console->site);
        picks_resolve_saved(&grid->folded, console->site);
    }
    if (has_new_site || has_new_rules) {
        button_loads_read(&grid->loads, console->site, console->rule_list.rows);
    }
    if (!has_new_site && !(has_new_rules && grid->layout.has_buttons) && !grid->is_rearranged &&
        grid->built.width == request.width && grid->built.height == request.height &&
        grid->built.usual_height == request.usual_height && grid->built.dense == request.dense) {
        return;
    }

    layout_build(&grid->layout, console->site, &request);
    grid->built = request;
    grid->built_shape_version = console->shape_version;
    grid->built_labels_version = console->labels_version;
    grid->is_rearranged = false;

    find_cursor(grid);
    if (!find_address(grid, grid->anchor_address.text, &grid->anchor)) {
        grid->anchor_address.text[0] = '\0';
    }
}

void grid_rearrange(struct grid *grid)
{
    grid->anchor_address.text[0] = '\0';
    grid->is_rearranged = true;
    refresh(grid);
}

struct grid *grid_of(struct view *view)
{
    if (!view->is_grid) {
        return NULL;
    }

    refresh((struct grid *)view);
    return (struct grid *)view;
}

/* NULL for another kind of view, and for a grid with no cells. */
static struct grid *as_filled_grid(struct view *view)
{
    struct grid *grid = grid_of(view);

    return grid == NULL || is_empty(grid) ? NULL : grid;
}

/* The same, and NULL too while the cursor is on a folded section. */
static struct grid *as_grid_with_cursor(struct view *view)
{
    struct grid *grid = as_filled_grid(view);

    return grid == NULL || grid_cursor_section(grid)->is_folded ? NULL : grid;
}

bool grid_has_points(struct view *view)
{
    if (view->is_grid && ((struct grid *)view)->kind != LAYOUT_PAGE) {
        return layout_has_points(view->console->site, ((struct grid *)view)->kind);
    }

    const struct grid *page = grid_of(view);

    return page != NULL && (!is_empty(page) || page->layout.hidden_count > 0);
}

struct point_ref grid_cursor(struct view *view)
{
    const struct grid *grid = as_grid_with_cursor(view);

    return grid != NULL ? place_at(grid, grid->cursor) : (struct point_ref){0};
}

static bool is_hidden(const struct grid *grid, const char *address)
{
    struct span point;

    return address_resolve_one(grid->view.console->site, address, &point, NULL) &&
           selection_has(&grid->filter.hidden.selection, point.group, point.first);
}

bool grid_check_cursor(struct view *view)
{
    struct grid *grid = as_filled_grid(view);

    if (grid != NULL && grid_cursor_section(grid)->is_folded) {
        notice_show(view->console, STYLE_WARNING, "Nothing was done: %s is folded.",
                    grid_heading_name(grid_cursor_section(grid)).text);
        return false;
    }
    if (grid == NULL || !grid->has_lost_point) {
        return true;
    }

    notice_show(view->console, STYLE_WARNING, "Nothing was done: %s is %s.",
                grid->cursor_address.text,
                is_hidden(grid, grid->cursor_address.text) ? "hidden, so the cursor has moved"
                                                           : "no longer here");
    grid_move_to(grid, grid->cursor);
    return false;
}

struct point_ref grid_labelled_place(struct view *view)
{
    const struct grid *grid = as_grid_with_cursor(view);

    return grid != NULL ? cell_labelled_place(grid_cursor_section(grid), grid->cursor.item)
                        : (struct point_ref){0};
}

struct area grid_label_area(struct view *view)
{
    const struct grid *grid = as_grid_with_cursor(view);

    if (grid == NULL) {
        return (struct area){0};
    }

    const struct area cell = layout_cell_area(&grid->layout, grid->cursor);
    const int offset = cell_label_offset(grid_cursor_section(grid));

    return (struct area){grid->area.x + cell.x + offset, grid->area.y + cell.y - grid->scroll,
                         cell.width - offset, 1};
}

void grid_fold(struct grid *grid, size_t first, size_t count, bool folded)
{
    struct selection starts = {0};
    struct selection all = {0};

    for (size_t i = first; i < first + count; i++) {
        const struct span span = grid->layout.sections[i].span;

        selection_add(&starts, (struct span){span.group, span.first, 1});
    }

    selection_add_all(&all, &grid->folded.selection);
    if (folded) {
        selection_add_all(&all, &starts);
    } else {
        selection_remove_all(&all, &starts);
    }
    picks_keep(&grid->folded, &all);
    grid_rearrange(grid);
    selection_free(&starts);
}

/* A button is hidden with its LED. */
static void unhide(struct grid *grid, struct point_ref place)
{
    struct group *leds = grid->kind == LAYOUT_BUTTONS ? layout_leds_of(place.group) : NULL;
    const struct span point = {leds != NULL ? leds : place.group, place.index, 1};
    struct selection rest = {0};

    if (selection_has(&grid->filter.hidden.selection, point.group, point.first)) {
        selection_add_all(&rest, &grid->filter.hidden.selection);
        selection_remove(&rest, point);
        picks_keep(&grid->filter.hidden, &rest);
        grid_rearrange(grid);
    }
}

bool grid_go_to(struct view *view, struct point_ref place)
{
    struct grid *grid = grid_of(view);
    struct cell_position position;

    if (grid == NULL) {
        return false;
    }

    unhide(grid, place);
    if (!layout_find(&grid->layout, place, &position)) {
        return false;
    }

    if (grid->layout.sections[position.section].is_folded) {
        grid_fold(grid, position.section, 1, false);
    }
    grid_move_to(grid, position);
    return true;
}

void grid_reveal_cursor(struct view *view)
{
    const struct grid *grid = grid_of(view);
    struct span point;

    if (grid != NULL && grid_cursor(view).group == NULL && grid->cursor_address.text[0] != '\0' &&
        address_resolve_one(view->console->site, grid->cursor_address.text, &point, NULL)) {
        grid_go_to(view, (struct point_ref){point.group, point.first});
    }
}

size_t grid_count_unseen(struct view *view, const struct selection *points)
{
    const struct grid *grid = grid_of(view);
    size_t count = 0;

    for (struct walk at = {0};
         grid != NULL && grid->layout.unseen.span_count > 0 && selection_next(points, &at);) {
        count += selection_has(&grid->layout.unseen, at.group, at.index);
    }
    return count;
}

void grid_add_range(const struct grid *grid, struct selection *points)
{
    const bool forward = cell_position_compare(grid->anchor, grid->cursor) <= 0;
    const struct cell_position from = forward ? grid->anchor : grid->cursor;
    const struct cell_position to = forward ? grid->cursor : grid->anchor;

    for (size_t i = from.section; grid_has_range(grid) && i <= to.section; i++) {
        const struct grid_section *section = &grid->layout.sections[i];
        const uint32_t end = i == to.section ? to.item + 1 : section->count;

        for (uint32_t item = i == from.section ? from.item : 0;
             item < end && !section->is_folded;) {
            const struct point_ref place = section_place(section, item);
            const uint32_t count = section->places != NULL ? 1 : end - item;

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
        grid_add_range(grid, points);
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
