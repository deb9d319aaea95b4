#include "console/views/layout.h"

#include "base/memory.h"
#include "console/views/cell_size.h"
#include "console/views/layout_sections.h"
#include "console/widgets/box.h"

#include <stdlib.h>

enum {
    WIDE_SCREEN_COLUMNS = 100, /* from which cells may be wider than usual */
    TALL_SCREEN_LINES = 40,    /* from which rows may be two lines apart */
    MIN_LAMP_LINES = 3,
    MAX_LAMP_LINES = 8,
    MAX_PLATE_LANE_WIDTH = 48,
    LANE_WIDTH = 38, /* two to a screen of 80 columns */
    FRAME = 2,       /* columns, or lines, that a section's frame takes */
};

static const struct spacing tight = {.rows = 4};

/* The width is divided into equal lanes, and each section takes some whole lanes. So the frames of
 * one shelf line up with those of the next. */
struct lanes {
    int count;
    int width; /* of all */
};

void layout_free(struct layout *layout)
{
    for (size_t i = 0; i < layout->section_count; i++) {
        free(layout->sections[i].places);
        free(layout->sections[i].row_tops);
    }
    free(layout->sections);
    selection_free(&layout->unseen);
    *layout = (struct layout){0};
}

struct point_ref section_place(const struct grid_section *section, uint32_t item)
{
    if (section->places != NULL) {
        return section->places[item];
    }
    return (struct point_ref){section->span.group, section->span.first + item};
}

int section_row_count(const struct grid_section *section)
{
    return section->is_folded ? 1 : ((int)section->count + section->columns - 1) / section->columns;
}

/* --- Hiding and folding --- */

static void hide_points(struct layout *layout, struct grid_section *section,
                        const struct selection *hidden)
{
    struct point_ref *shown = NULL;
    uint32_t count = 0;

    for (uint32_t item = 0; item < section->count; item++) {
        const struct point_ref place = section_place(section, item);

        if (selection_has(hidden, place.group, place.index)) {
            selection_add(&layout->unseen, (struct span){place.group, place.index, 1});
            layout->hidden_count++;
        } else {
            *ARRAY_APPEND(shown, count) = place;
        }
    }

    if (count == section->count) {
        free(shown);
        return;
    }
    free(section->places);
    section->places = shown;
    section->has_hidden = true;
    section->count = count;
}

/* Drops the sections that have no points left. */
static void hide(struct layout *layout, const struct selection *hidden)
{
    size_t kept = 0;

    for (size_t i = 0; i < layout->section_count; i++) {
        hide_points(layout, &layout->sections[i], hidden);
        if (layout->sections[i].count > 0) {
            layout->sections[kept++] = layout->sections[i];
        }
    }
    layout->section_count = kept;
}

static void fold(struct layout *layout, const struct selection *folded)
{
    for (size_t i = 0; i < layout->section_count; i++) {
        struct grid_section *section = &layout->sections[i];

        section->is_folded = selection_has(folded, section->span.group, section->span.first);
        for (uint32_t item = 0; section->is_folded && item < section->count; item++) {
            const struct point_ref place = section_place(section, item);

            selection_add(&layout->unseen, (struct span){place.group, place.index, 1});
        }
    }
}

/* --- Placing --- */

static void measure(struct layout *layout, const struct layout_request *request)
{
    for (size_t i = 0; i < layout->section_count; i++) {
        struct grid_section *section = &layout->sections[i];
        const struct group *group = section->span.group;
        const bool has_buttons =
            group->shape.kind == BOP_KIND_BUTTON || group->shape.kind == BOP_KIND_INDICATOR;

        section->starts_device = i == 0 || section[-1].span.group->device != group->device;
        section->dense = request->dense && section->naming == NAMING_NUMBER;
        section->is_live = request->kind == LAYOUT_LIVE;
        section->loads = has_buttons ? request->loads : NULL;
        layout->has_buttons |= has_buttons;
        cell_measure(section);
    }
}

/* Where there are wall plates, a lane is as wide as the widest needs. */
static struct lanes choose_lanes(const struct layout *layout, int width)
{
    int widest = 0;

    for (size_t i = 0; i < layout->section_count; i++) {
        if (cell_is_on_plate(&layout->sections[i])) {
            widest = box_clamp(cell_wanted_width(&layout->sections[i]) + FRAME, widest, width);
        }
    }
    if (widest == 0) {
        return (struct lanes){box_clamp(width / LANE_WIDTH, 1, width), width};
    }

    const int useful = box_clamp((int)layout->section_count, width / MAX_PLATE_LANE_WIDTH, width);

    return (struct lanes){box_clamp(width / widest, 1, useful), width};
}

static int lanes_wanted(const struct grid_section *section, struct lanes lanes)
{
    const int lane_width = box_clamp(lanes.width / lanes.count, 1, lanes.width);
    const int width = section->is_folded ? 1 : cell_wanted_width(section) + FRAME;

    return box_clamp((width + lane_width - 1) / lane_width, 1, lanes.count);
}

/* A wall plate keeps its shape. */
static bool stretches(const struct grid_section *section)
{
    return !cell_is_on_plate(section);
}

/* A folded section beside an open one would leave a hole. A plate keeps its place regardless. */
static bool may_share_shelf(const struct grid_section *left, const struct grid_section *right)
{
    return left->is_folded == right->is_folded || (!stretches(left) && !stretches(right));
}

/* Returns the height that the section needs. */
static int place_rows(struct grid_section *section)
{
    cell_fit(section, section->frame.width - FRAME);
    if (section->is_folded) {
        return 1;
    }

    const int rows = section_row_count(section);
    const int gap = section->spacing.row_gap;
    const int edge = gap > 1 ? 2 : 1; /* the frame, and a line inside it where rows are far apart */

    section->row_tops = memory_resize(section->row_tops, (size_t)rows + 1, sizeof(int));
    section->row_tops[0] = edge;
    for (int row = 0; row < rows; row++) {
        section->row_tops[row + 1] = section->row_tops[row] + cell_row_height(section, row) + gap;
    }
    return section->row_tops[rows] - gap + edge;
}

/* Shares the spare lanes among the sections of one shelf, and returns its height. */
static int place_shelf(struct grid_section *sections, size_t count, struct lanes lanes, int top)
{
    int spare = lanes.count;
    int takers = 0;
    int lane = 0;
    int height = 0;

    for (size_t i = 0; i < count; i++) {
        spare -= lanes_wanted(&sections[i], lanes);
        takers += stretches(&sections[i]);
    }

    for (size_t i = 0; i < count; i++) {
        const int left = lane * lanes.width / lanes.count;
        const int share = stretches(&sections[i]) && takers > 0 ? (spare + takers - 1) / takers : 0;

        spare -= share;
        takers -= stretches(&sections[i]);
        lane += lanes_wanted(&sections[i], lanes) + share;
        sections[i].frame = (struct area){left, top, lane * lanes.width / lanes.count - left, 0};

        const int needed = place_rows(&sections[i]);
        height = needed > height ? needed : height;
    }

    for (size_t i = 0; i < count; i++) {
        sections[i].frame.height = height;
    }
    return height;
}

static void place(struct layout *layout, int width, struct spacing spacing)
{
    struct grid_section *sections = layout->sections;

    for (size_t i = 0; i < layout->section_count; i++) {
        sections[i].spacing = spacing;

        /* The line that parts a plate's buttons goes in the middle of the gap. */
        sections[i].spacing.row_gap += spacing.row_gap == 2 && cell_is_on_plate(&sections[i]);
    }

    const struct lanes lanes = choose_lanes(layout, width);

    layout->line_count = 0;
    for (size_t first = 0, end = 0; first < layout->section_count; first = end) {
        int taken = 0;

        while (end < layout->section_count && may_share_shelf(&sections[first], &sections[end]) &&
               taken + lanes_wanted(&sections[end], lanes) <= lanes.count) {
            taken += lanes_wanted(&sections[end++], lanes);
        }
        layout->line_count += place_shelf(&sections[first], end - first, lanes, layout->line_count);
    }
}

static bool fits(struct layout *layout, const struct layout_request *request, int width,
                 struct spacing spacing)
{
    place(layout, width, spacing);
    return layout->line_count <= request->usual_height;
}

/* The most generous with which all is in view. Wide cells come first, as they break fewer labels.
 * Sections of another shape may share their shelves better. */
static struct spacing choose_spacing(struct layout *layout, const struct layout_request *request,
                                     int width)
{
    static const int rows[] = {4, 2, 8};

    if (request->dense || !fits(layout, request, width, tight)) {
        return tight;
    }

    for (int wide = width >= WIDE_SCREEN_COLUMNS; wide >= 0; wide--) {
        for (int gap = request->usual_height >= TALL_SCREEN_LINES ? 2 : 1; gap >= 0; gap--) {
            for (size_t i = 0; i < ARRAY_COUNT(rows); i++) {
                const struct spacing spacing = {wide, gap, rows[i], 0};

                if (fits(layout, request, width, spacing)) {
                    return spacing;
                }
            }
        }
    }
    return tight;
}

/* A view of a few switches still has most of its room left. */
static struct spacing add_lamps(struct layout *layout, const struct layout_request *request,
                                int width, struct spacing spacing)
{
    for (spacing.lamp_lines = MAX_LAMP_LINES;
         spacing.row_gap > 0 && spacing.lamp_lines >= MIN_LAMP_LINES; spacing.lamp_lines--) {
        if (fits(layout, request, width, spacing)) {
            return spacing;
        }
    }
    spacing.lamp_lines = 0;
    return spacing;
}

static bool can_grow(const struct grid_section *section)
{
    return !section->is_folded && stretches(section);
}

/* Shares the lines that are left among the shelves, so that their frames fill the view. */
static void fill_height(struct layout *layout, int height)
{
    int spare = height - layout->line_count;
    int takers = 0;
    int shift = 0;
    int share = 0;

    for (size_t i = 0; i < layout->section_count; i++) {
        takers += layout->sections[i].frame.x == 0 && can_grow(&layout->sections[i]);
    }

    for (size_t i = 0; i < layout->section_count && height > layout->line_count; i++) {
        struct grid_section *section = &layout->sections[i];

        if (section->frame.x == 0) {
            shift += share;
            share = can_grow(section) && takers > 0 ? spare / takers-- : 0;
            spare -= share;
        }
        section->frame.y += shift;
        section->frame.height += share;
    }
    layout->line_count += shift + share;
}

void layout_build(struct layout *layout, const struct site *site,
                  const struct layout_request *request)
{
    const int width = request->width > FRAME ? request->width : FRAME + 1;

    layout_free(layout);
    layout_add_sections(layout, site, request);
    if (request->hidden != NULL && request->hidden->span_count > 0) {
        hide(layout, request->hidden);
    }
    measure(layout, request);

    /* Before folding, so that a fold leaves the other sections' cells as they are. */
    const struct spacing spacing =
        add_lamps(layout, request, width, choose_spacing(layout, request, width));

    if (request->folded != NULL) {
        fold(layout, request->folded);
    }
    place(layout, width, spacing);
    fill_height(layout, request->height);
}

/* --- Finding --- */

static bool find_in_section(const struct grid_section *section, struct point_ref place,
                            uint32_t *item)
{
    if (place.group == section->buttons && section->naming == NAMING_NUMBER) {
        place.group = section->span.group;
    }

    if (section->places == NULL) {
        *item = place.index - section->span.first;
        return place.group == section->span.group && place.index >= section->span.first &&
               *item < section->count;
    }

    for (*item = 0; *item < section->count; ++*item) {
        if (section->places[*item].group == place.group &&
            section->places[*item].index == place.index) {
            return true;
        }
    }
    return false;
}

bool layout_find(const struct layout *layout, struct point_ref place,
                 struct cell_position *position)
{
    for (size_t i = 0; i < layout->section_count; i++) {
        uint32_t item = 0;

        if (find_in_section(&layout->sections[i], place, &item)) {
            *position = (struct cell_position){i, item};
            return true;
        }
    }
    return false;
}

struct area layout_cell_area(const struct layout *layout, struct cell_position position)
{
    const struct grid_section *section = &layout->sections[position.section];
    const struct area frame = section->frame;

    if (section->is_folded) {
        return (struct area){frame.x, frame.y, frame.width, 1};
    }

    const int *tops = &section->row_tops[(int)position.item / section->columns];
    const int column = (int)position.item % section->columns;

    return (struct area){frame.x + 1 + section->gutter + column * section->cell_width,
                         frame.y + tops[0], section->cell_width,
                         tops[1] - tops[0] - section->spacing.row_gap};
}

int section_row_at(const struct grid_section *section, int line)
{
    int low = 0;
    int high = section_row_count(section) - 1;

    while (low < high) {
        const int middle = (low + high) / 2;

        if (section->frame.y + section->row_tops[middle + 1] <= line) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

size_t layout_shelf_at(const struct layout *layout, int line)
{
    const int target = box_clamp(line, 0, layout->line_count - 1);
    size_t low = 0;
    size_t high = layout->section_count - 1;

    while (low < high) {
        const size_t middle = (low + high) / 2;
        const struct area frame = layout->sections[middle].frame;

        if (frame.y + frame.height <= target) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

struct cell_position layout_cell_at(const struct layout *layout, int line, int column)
{
    size_t position = layout_shelf_at(layout, line);

    while (position + 1 < layout->section_count && layout->sections[position + 1].frame.x > 0 &&
           layout->sections[position + 1].frame.x <= column) {
        position++;
    }

    const struct grid_section *section = &layout->sections[position];
    const int inside = column - section->frame.x - 1 - section->gutter;
    const int item = section_row_at(section, line) * section->columns +
                     box_clamp(inside / section->cell_width, 0, section->columns - 1);

    return (struct cell_position){
        position, section->is_folded ? 0 : (uint32_t)box_clamp(item, 0, (int)section->count - 1)};
}

int cell_position_compare(struct cell_position left, struct cell_position right)
{
    if (left.section != right.section) {
        return left.section < right.section ? -1 : 1;
    }
    return (left.item > right.item) - (left.item < right.item);
}
