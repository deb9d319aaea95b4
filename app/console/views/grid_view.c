/* A grid's operations as a view: its keys, clicks, detail line and hints. */
#include "console/context.h"
#include "console/keys/point_keys.h"
#include "console/views/detail.h"
#include "console/views/grid.h"
#include "console/views/grid_heading.h"
#include "console/views/grid_move.h"

static bool is_empty(const struct grid *grid)
{
    return grid->layout.section_count == 0;
}

/* Unfolds all sections if any is folded, and otherwise folds them. */
static void fold_all(struct grid *grid)
{
    bool any = false;

    for (size_t i = 0; i < grid->layout.section_count; i++) {
        any |= grid->layout.sections[i].is_folded;
    }
    grid_fold(grid, 0, grid->layout.section_count, !any);
}

static void mark(struct grid *grid)
{
    const struct point_ref here = grid_cursor(&grid->view);
    struct selection points = {0};

    if (!grid_check_cursor(&grid->view)) {
        return;
    }

    grid_add_range(grid, &points);
    selection_add(&points, (struct span){here.group, here.index, 1});
    picks_toggle_marks(&grid->view.console->picks, &points);
    grid->anchor_address.text[0] = '\0';
    selection_free(&points);
}

/* Esc ends a filter only when there is nothing else for it to end. */
static bool back_out(struct grid *grid)
{
    const struct picks *picks = &grid->view.console->picks;

    if (grid_has_range(grid)) {
        grid->anchor_address.text[0] = '\0';
        return true;
    }
    if (grid->filter.choice.kind == FILTER_NONE || picks_has_looks(picks) ||
        picks->marks.selection.span_count > 0 || picks->keypad.selection.span_count > 0) {
        return false;
    }

    grid_filter_apply(grid, (struct filter_choice){FILTER_NONE, grid->filter.choice.hides_unused});
    return true;
}

static void toggle_range(struct grid *grid)
{
    if (grid_has_range(grid)) {
        grid->anchor_address.text[0] = '\0';
    } else if (grid_check_cursor(&grid->view)) {
        grid->anchor = grid->cursor;
        grid->anchor_address = grid->cursor_address;
    }
}

static bool act_on_cells(struct grid *grid, enum action action)
{
    const bool is_folded = grid_cursor_section(grid)->is_folded;

    if (action == ACTION_FOLD || (action == ACTION_OPEN && is_folded)) {
        grid_fold(grid, grid->cursor.section, 1, !is_folded);
    } else if (action == ACTION_FOLD_ALL) {
        fold_all(grid);
    } else if (action == ACTION_RANGE) {
        toggle_range(grid);
    } else if (action == ACTION_MARK) {
        mark(grid);
    } else if (action == ACTION_DENSE) {
        grid->dense = !grid->dense;
    } else {
        return grid_move(grid, action) || point_keys_act(&grid->view, action);
    }
    return true;
}

static bool act(struct view *view, enum action action)
{
    struct grid *grid = grid_of(view);
    const struct filter_choice choice = grid->filter.choice;

    if (action == ACTION_BACK) {
        return back_out(grid);
    }

    if (action == ACTION_FILTER) {
        grid_filter_open_menu(grid);
    } else if (action == ACTION_HIDE_UNUSED) {
        grid_filter_apply(grid, (struct filter_choice){choice.kind, !choice.hides_unused});
    } else {
        return !is_empty(grid) && act_on_cells(grid, action);
    }
    return true;
}

static bool click(struct view *view, int x, int y)
{
    struct grid *grid = grid_of(view);

    if (is_empty(grid) || !area_has(grid->area, x, y)) {
        return false;
    }

    const int line = y - grid->area.y + grid->scroll;
    const struct cell_position position = layout_cell_at(&grid->layout, line, x - grid->area.x);
    const bool is_folded = grid->layout.sections[position.section].is_folded;
    const bool again = is_folded ? position.section == grid->cursor.section
                                 : cell_position_compare(position, grid->cursor) == 0;

    /* The top line is a heading, whatever has scrolled under it. */
    if (!area_has(layout_cell_area(&grid->layout, position), x - grid->area.x, line) ||
        (y == grid->area.y && !is_folded)) {
        return false;
    }

    grid_move_to(grid, position);
    return again;
}

/* The rules say what buttons work, and which points are in use. Other grids ask only once, so that
 * the answer is there for the key that hides the rest. */
static void draw(struct view *view, struct area area)
{
    struct console *console = view->console;
    struct grid *grid = grid_of(view);

    (void)area;
    if (grid->layout.has_buttons || grid_filter_is_active(&grid->filter) ||
        console->rule_list.rows == NULL) {
        query_keep_fresh(console, &console->rule_list, "rule list");
    }
    grid_paint(grid);
}

static void describe(struct view *view, struct pen *pen)
{
    const struct grid *grid = grid_of(view);
    const struct point_ref labelled = grid_labelled_place(view);

    if (labelled.group != NULL) {
        detail_draw_point(view->console, pen, grid_cursor(view),
                          point_label(&labelled.group->points[labelled.index]));
    } else if (!is_empty(grid)) {
        pen_text(pen, STYLE_KEY, grid_heading_name(grid_cursor_section(grid)).text);
        pen_text(pen, STYLE_MUTED, "  folded");
    }
}

static void hint(struct view *view, struct buffer *hints)
{
    const struct keymap *keymap = &view->console->preferences.keymap;
    const struct grid *grid = grid_of(view);

    if (!is_empty(grid) && grid_cursor_section(grid)->is_folded) {
        keymap_hint(hints, keymap, ACTION_FOLD, "unfold");
        keymap_hint(hints, keymap, ACTION_FOLD_ALL, "unfold all");
        keymap_hint(hints, keymap, ACTION_FIND, "find");
        return;
    }

    point_keys_hint(view, hints);
    if (!is_empty(grid)) {
        keymap_hint(hints, keymap, ACTION_FOLD, "fold");
    }
}

static void clear(struct view *view)
{
    struct grid *grid = (struct grid *)view;

    layout_free(&grid->layout);
    button_loads_free(&grid->loads);
    picks_save(&grid->filter.hidden, NULL, NULL);
    picks_save(&grid->folded, NULL, NULL);
}

const struct view_type grid_type = {SCOPE_POINTS, draw, describe, hint, act, click, clear};

struct view *grid_new(struct console *console, const char *name, enum layout_kind kind)
{
    struct grid *grid = view_new(sizeof *grid, &grid_type, console, name);

    grid->view.is_grid = true;
    grid->kind = kind;
    return &grid->view;
}
