#include "console/views/grid_filter.h"

#include "base/clock.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/views/cell_size.h"
#include "console/views/grid_paint.h"
#include "console/views/layout_sections.h"

#include <stdlib.h>

enum {
    RECENT_MS = 15 * 60 * 1000,
    FIRST_REPORT_MS = 3000, /* after a device has come online, in which its values are no changes */
};

/* A stale point may still be on, and so is one that is on its way there. */
static bool is_on(const struct group *group, const struct point *point)
{
    const uint32_t kind = group->shape.kind;
    const bool has_on = kind != BOP_KIND_SENSOR && kind != BOP_KIND_CHOICE &&
                        kind != BOP_KIND_NUMBER && kind != BOP_KIND_TEXT;

    return has_on && ((point->known != POINT_UNKNOWN && point->value != 0) ||
                      (point_has(point, POINT_COMMANDED) && point->target != 0));
}

static bool is_changed(const struct group *group, const struct point *point)
{
    return point_is_live(point) &&
           (point->author != 0 || point->since_ms > group->device->since_ms + FIRST_REPORT_MS) &&
           point->since_ms > clock_wall_ms() - RECENT_MS;
}

static bool is_stale(const struct group *group, const struct point *point)
{
    return point->known == POINT_STALE ||
           (point->known == POINT_UNKNOWN && group->device->state != DEVICE_ONLINE);
}

static bool is_overridden(const struct group *group, const struct point *point)
{
    (void)group;
    return point_has(point, POINT_OVERRIDDEN | POINT_PARKED | POINT_LOCKED);
}

static const struct {
    const char *name;
    const char *help;
    bool (*passes)(const struct group *group, const struct point *point);
} filters[FILTER_COUNT] = {
    [FILTER_NONE] = {"all", "No filter", NULL},
    [FILTER_ON] = {"on", "On, above zero or moving", is_on},
    [FILTER_CHANGED] = {"changed", "Changed in the last 15 minutes", is_changed},
    [FILTER_STALE] = {"stale", "On a device that does not answer", is_stale},
    [FILTER_OVERRIDDEN] = {"overridden", "Overridden, parked or locked", is_overridden},
};

static bool is_used(const struct grid *grid, const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const struct point_details *details = point_read_details(point);

    return details->label != NULL || details->note != NULL || details->timer_ends_ms != 0 ||
           (point->known != POINT_UNKNOWN && point->value != 0) ||
           point_has(point, POINT_PUBLIC_FLAGS & ~(POINT_INTENSITY | POINT_SHAPED)) ||
           (point_has(point, POINT_SHAPED) && point->behind != 0) ||
           selection_has(&grid->loads.named, group, index) || cell_is_channel(group);
}

/* A button passes with its load. Its LED is often lit to show that the load is off. */
static bool passes_filter(const struct grid *grid, enum filter_kind kind, struct point_ref place,
                          const struct group *buttons)
{
    const uint32_t own_kind = place.group->shape.kind;
    const struct button_load *load = own_kind == BOP_KIND_INDICATOR || own_kind == BOP_KIND_BUTTON
                                         ? button_loads_find(&grid->loads, place, buttons)
                                         : NULL;

    for (struct walk at = {0}; load != NULL && selection_next(&load->points, &at);) {
        if (filters[kind].passes(at.group, at.point)) {
            return true;
        }
    }
    if (load != NULL && kind == FILTER_ON) {
        return load->verdict == LOAD_SCENE_ON;
    }
    return filters[kind].passes(place.group, &place.group->points[place.index]) ||
           (buttons != NULL && filters[kind].passes(buttons, &buttons->points[place.index]));
}

static bool passes(const struct grid *grid, struct filter_choice choice, struct point_ref place)
{
    const struct group *buttons = layout_buttons_of(place.group);

    if (choice.hides_unused && !is_used(grid, place.group, place.index) &&
        (buttons == NULL || !is_used(grid, buttons, place.index))) {
        return false;
    }
    return choice.kind == FILTER_NONE || passes_filter(grid, choice.kind, place, buttons);
}

/* A panel is shown whole if any of its parts passes. */
static bool keeps_panel(const struct grid *grid, struct filter_choice choice,
                        const struct grid_section *section)
{
    for (uint32_t item = 0; section->naming == NAMING_GROUP && item < section->count; item++) {
        if (passes(grid, choice, section_place(section, item))) {
            return true;
        }
    }
    return false;
}

/* Adds the view's points that do not pass, and returns how many others it has. */
static size_t select_hidden(const struct grid *grid, struct filter_choice choice,
                            struct selection *hidden)
{
    const struct layout_request request = grid_request(grid);
    struct layout all = {0};
    size_t shown = 0;

    layout_add_sections(&all, grid->view.console->site, &request);
    for (size_t i = 0; i < all.section_count; i++) {
        const struct grid_section *section = &all.sections[i];
        const bool is_kept = keeps_panel(grid, choice, section);

        for (uint32_t item = 0; item < section->count; item++) {
            const struct point_ref place = section_place(section, item);

            if (is_kept || passes(grid, choice, place)) {
                shown++;
            } else {
                selection_add(hidden, (struct span){place.group, place.index, 1});
            }
        }
    }
    layout_free(&all);
    return shown;
}

bool grid_filter_is_active(const struct grid_filter *filter)
{
    return filter->choice.kind != FILTER_NONE || filter->choice.hides_unused;
}

void grid_filter_apply(struct grid *grid, struct filter_choice choice)
{
    struct selection hidden = {0};

    select_hidden(grid, choice, &hidden);
    grid->filter.choice = choice;
    picks_keep(&grid->filter.hidden, &hidden);
    grid_rearrange(grid);
}

static void take_filter(struct console *console, const char *name)
{
    struct grid *grid = grid_of(tabs_current(console));

    for (enum filter_kind kind = 0; grid != NULL && kind < FILTER_COUNT; kind++) {
        if (text_equal(filters[kind].name, name)) {
            grid_filter_apply(grid, (struct filter_choice){kind, grid->filter.choice.hides_unused});
        }
    }
}

void grid_filter_open_menu(struct grid *grid)
{
    struct chooser *chooser = chooser_open(grid->view.console, "Show only");

    for (enum filter_kind kind = 0; kind < FILTER_COUNT; kind++) {
        const struct filter_choice choice = {kind, grid->filter.choice.hides_unused};
        struct selection hidden = {0};
        char *help =
            text_format("%5zu  %s", select_hidden(grid, choice, &hidden), filters[kind].help);

        chooser_add(chooser, filters[kind].name, help, take_filter, filters[kind].name);
        if (kind == grid->filter.choice.kind) {
            chooser_select_last(chooser);
        }
        selection_free(&hidden);
        free(help);
    }
}

void grid_filter_draw(const struct grid *grid, struct pen pen)
{
    const struct keymap *keymap = &grid->view.console->preferences.keymap;
    const struct filter_choice choice = grid->filter.choice;
    struct buffer hints = {0};
    size_t passing = 0;

    for (struct walk at = {0}; selection_next(&grid->filter.hidden.selection, &at);) {
        passing += passes(grid, choice, (struct point_ref){at.group, at.index});
    }

    pen_space(&pen, 1);
    if (choice.kind != FILTER_NONE) {
        pen_print(&pen, STYLE_NOTICE, " only %s ", filters[choice.kind].name);
        pen_space(&pen, 1);
    }
    if (choice.hides_unused) {
        pen_text(&pen, STYLE_NOTICE, " only used ");
        pen_space(&pen, 1);
    }
    pen_print(&pen, STYLE_TITLE, "%zu hidden", grid->layout.hidden_count);

    if (passing > 0) {
        pen_print(&pen, STYLE_WARNING, ", %zu of them now %s", passing,
                  choice.kind != FILTER_NONE ? filters[choice.kind].name : "used");
        keymap_hint(&hints, keymap, ACTION_FILTER, "filter again");
    }
    if (choice.kind != FILTER_NONE) {
        keymap_hint(&hints, keymap, ACTION_BACK, "end the filter");
    }
    if (choice.hides_unused) {
        keymap_hint(&hints, keymap, ACTION_HIDE_UNUSED, "show unused");
    }
    pen_space(&pen, 1);
    box_hints(&pen, buffer_text(&hints));
    buffer_free(&hints);
}
