#include "console/views/layout.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/views/cell_size.h"
#include "console/widgets/box.h"
#include "model/address.h"
#include "model/channel.h"

#include <stdlib.h>

enum {
    LONG_RUN = 12,          /* unlabelled points that are worth a block of narrower cells */
    TALL_SCREEN_LINES = 30, /* lines, from which devices are always set apart */
    MAX_PANELS = 256,
};

static const enum layout_kind homes[] = {
    [BOP_KIND_SWITCH] = LAYOUT_RELAYS,  [BOP_KIND_CONTACT] = LAYOUT_INPUTS,
    [BOP_KIND_LEVEL] = LAYOUT_LEVELS,   [BOP_KIND_SENSOR] = LAYOUT_INPUTS,
    [BOP_KIND_BUTTON] = LAYOUT_BUTTONS, [BOP_KIND_INDICATOR] = LAYOUT_BUTTONS,
    [BOP_KIND_SHUTTER] = LAYOUT_OTHER,  [BOP_KIND_CHOICE] = LAYOUT_OTHER,
    [BOP_KIND_NUMBER] = LAYOUT_OTHER,   [BOP_KIND_TEXT] = LAYOUT_OTHER,
};

struct builder {
    struct layout *layout;
    const struct layout_request *request;
    enum heading heading; /* of the next block */
    int label_widths[GROUP_KIND_END];
};

void layout_free(struct layout *layout)
{
    for (size_t i = 0; i < layout->block_count; i++) {
        free(layout->blocks[i].places);
    }
    free(layout->blocks);
    *layout = (struct layout){0};
}

struct point_ref block_place(const struct block *block, uint32_t item)
{
    if (block->places != NULL) {
        return block->places[item];
    }
    return (struct point_ref){block->span.group, block->span.first + item};
}

int block_height(const struct block *block)
{
    return ((int)block->count + block->columns - 1) / block->columns * block->cell_height;
}

static bool has_same_numbers(const struct group *left, const struct group *right)
{
    if (left->count != right->count || left->shape.row_count != right->shape.row_count) {
        return false;
    }

    for (uint32_t i = 0; i < left->shape.row_count; i++) {
        if (left->shape.rows[i].number != right->shape.rows[i].number ||
            left->shape.rows[i].count != right->shape.rows[i].count) {
            return false;
        }
    }
    return true;
}

static struct group *first_with_same_numbers(const struct group *group, enum bop_kind kind)
{
    for (size_t i = 0; i < group->device->group_count; i++) {
        struct group *other = group->device->groups[i];

        if (other->shape.kind == kind && has_same_numbers(group, other)) {
            return other;
        }
    }
    return NULL;
}

/* The buttons that share their cells with these LEDs, or NULL. */
static struct group *buttons_of(const struct group *leds)
{
    return leds->shape.kind == BOP_KIND_INDICATOR ? first_with_same_numbers(leds, BOP_KIND_BUTTON)
                                                  : NULL;
}

static bool is_drawn_with_leds(const struct group *group)
{
    const struct group *leds = group->shape.kind == BOP_KIND_BUTTON
                                   ? first_with_same_numbers(group, BOP_KIND_INDICATOR)
                                   : NULL;

    return leds != NULL && buttons_of(leds) == group;
}

static struct block *add_block(struct builder *builder, struct span span, enum naming naming)
{
    struct block *block = ARRAY_APPEND(builder->layout->blocks, builder->layout->block_count);

    *block = (struct block){.span = span,
                            .count = naming == NAMING_NUMBER ? span.count : 0,
                            .buttons = buttons_of(span.group),
                            .naming = naming,
                            .heading = builder->heading,
                            .has_row = naming == NAMING_NUMBER && group_has_rows(span.group) &&
                                       !channel_is_group(span.group),
                            .is_live = builder->request->kind == LAYOUT_LIVE,
                            .row = group_number_of(span.group, span.first).row,
                            .dense = builder->request->dense && naming == NAMING_NUMBER};
    builder->heading = HEADING_NONE;
    return block;
}

static void add_place(struct block *block, struct group *group, uint32_t index)
{
    *ARRAY_APPEND(block->places, block->count) = (struct point_ref){group, index};
}

/* How many points there are up to the last that has a label. */
static uint32_t labelled_run(struct span span)
{
    while (span.count > 0 &&
           point_label(&span.group->points[span.first + span.count - 1]) == NULL) {
        span.count--;
    }
    return span.count;
}

static void add_run(struct builder *builder, struct span span)
{
    struct block *block = add_block(builder, span, NAMING_NUMBER);

    block->usual_label_width = builder->label_widths[span.group->shape.kind];
    cell_measure(block, builder->request->width);
    if (block->label_width == 0 || span.group->shape.kind == BOP_KIND_INDICATOR ||
        channel_is_group(span.group)) {
        return;
    }

    /* A few labels at the start of a universe must not make all its cells wide. */
    const uint32_t columns = (uint32_t)block->columns;
    const uint32_t wide = (labelled_run(span) + columns - 1) / columns * columns;

    if (wide > 0 && wide + LONG_RUN <= span.count) {
        block->count = wide;
        block->span.count = wide;

        block = add_block(builder, (struct span){span.group, span.first + wide, span.count - wide},
                          NAMING_NUMBER);
        cell_measure(block, builder->request->width);
    }
}

static void add_group(struct builder *builder, struct group *group)
{
    if (!group_has_rows(group) || channel_is_group(group)) {
        add_run(builder, (struct span){group, 0, group->count});
        return;
    }

    for (uint32_t i = 0; i < group->shape.row_count; i++) {
        const bop_row *row = &group->shape.rows[i];

        if (row->count > 0) {
            add_run(builder, (struct span){group, group->row_starts[i], row->count});
        }
    }
}

static bool is_in_panel(const struct group *group)
{
    return group->shape.panel != NULL && !group_has_rows(group) && group->count <= MAX_PANELS;
}

/* Adds all the panels with this group's title, if this is the first group that has the title. */
static void add_panels(struct builder *builder, const struct group *leader)
{
    const struct device *device = leader->device;

    for (uint32_t index = 0; index < MAX_PANELS; index++) {
        struct block *block = NULL;

        for (size_t i = 0; i < device->group_count; i++) {
            struct group *group = device->groups[i];

            if (!is_in_panel(group) || !text_equal(group->shape.panel, leader->shape.panel)) {
                continue;
            }
            if (group->shape.id < leader->shape.id) {
                return;
            }
            if (index < group->count && block == NULL) {
                builder->heading =
                    builder->heading == HEADING_DEVICE ? HEADING_DEVICE : HEADING_CAPTION;
                block = add_block(builder, (struct span){group, index, 1}, NAMING_GROUP);
            }
            if (index < group->count) {
                add_place(block, group, index);
            }
        }

        if (block == NULL) {
            return;
        }
        cell_measure(block, builder->request->width);
    }
}

static void measure_labels(struct builder *builder, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        const struct group *group = device->groups[i];
        const uint32_t kind = is_drawn_with_leds(group) ? BOP_KIND_INDICATOR : group->shape.kind;
        int *width = &builder->label_widths[kind];

        for (uint32_t index = 0; homes[kind] == builder->request->kind && index < group->count &&
                                 *width < CELL_MAX_LABEL_WIDTH;
             index++) {
            *width = box_clamp((int)text_width(text_or_empty(point_label(&group->points[index]))),
                               *width, CELL_MAX_LABEL_WIDTH);
        }
    }
}

static bool has_intensities(const struct group *group)
{
    for (uint32_t index = 0; group->shape.kind == BOP_KIND_LEVEL && index < group->count; index++) {
        if (point_has(&group->points[index], POINT_INTENSITY)) {
            return true;
        }
    }
    return false;
}

static bool belongs_in(enum layout_kind kind, const struct group *group)
{
    if (channel_is_group(group)) {
        return kind == LAYOUT_LIVE && group->shape.id == ATTRIBUTE_INTENSITY;
    }
    if (kind == LAYOUT_LIVE) {
        return has_intensities(group);
    }
    return homes[group->shape.kind] == kind && !is_drawn_with_leds(group);
}

static void add_device(struct builder *builder, const struct device *device)
{
    const enum layout_kind kind = builder->request->kind;

    builder->heading = HEADING_DEVICE;
    for (size_t i = 0; i < device->group_count; i++) {
        struct group *group = device->groups[i];

        if (kind == LAYOUT_OTHER && is_in_panel(group)) {
            add_panels(builder, group);
        } else if (belongs_in(kind, group)) {
            add_group(builder, group);
        }
        builder->heading = builder->heading == HEADING_DEVICE ? HEADING_DEVICE : HEADING_CAPTION;
    }
}

/* Neighbours of one kind share a block. */
static void add_page(struct builder *builder, const struct site *site)
{
    struct selection points = {0};
    struct block *block = NULL;

    address_resolve_present(site, text_or_empty(builder->request->page), &points);
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (block == NULL || block->span.group->shape.kind != at.group->shape.kind ||
            block->buttons != buttons_of(at.group)) {
            builder->heading = HEADING_CAPTION;
            block = add_block(builder, (struct span){at.group, at.index, 1}, NAMING_ADDRESS);
        }
        add_place(block, at.group, at.index);
    }

    for (size_t i = 0; i < builder->layout->block_count; i++) {
        cell_measure(&builder->layout->blocks[i], builder->request->width);
    }
    selection_free(&points);
}

static void assign_lines(struct layout *layout, bool spaced)
{
    layout->line_count = 0;
    for (size_t i = 0; i < layout->block_count; i++) {
        struct block *block = &layout->blocks[i];
        const bool apart = i > 0 && (block->heading != HEADING_NONE || block[-1].row != block->row);

        block->top = layout->line_count + (spaced && apart) + (block->heading != HEADING_NONE);
        layout->line_count = block->top + block_height(block);
    }
}

void layout_build(struct layout *layout, const struct site *site,
                  const struct layout_request *request)
{
    struct builder builder = {.layout = layout, .request = request};

    layout_free(layout);
    if (request->kind == LAYOUT_PAGE) {
        add_page(&builder, site);
    } else if (request->kind == LAYOUT_LIVE && channel_device(site) != NULL) {
        add_device(&builder, channel_device(site));
    } else {
        for (size_t i = 0; i < site->device_count; i++) {
            measure_labels(&builder, site->devices[i]);
        }
        for (size_t i = 0; i < site->device_count; i++) {
            add_device(&builder, site->devices[i]);
        }
    }

    assign_lines(layout, true);
    if (layout->line_count > request->height && request->height < TALL_SCREEN_LINES) {
        assign_lines(layout, false);
    }
}

static bool find_in_block(const struct block *block, struct point_ref place, uint32_t *item)
{
    if (block->places == NULL) {
        *item = place.index - block->span.first;
        return (place.group == block->span.group || place.group == block->buttons) &&
               place.index >= block->span.first && *item < block->count;
    }

    for (*item = 0; *item < block->count; ++*item) {
        if (block->places[*item].group == place.group &&
            block->places[*item].index == place.index) {
            return true;
        }
    }
    return false;
}

bool layout_find(const struct layout *layout, struct point_ref place,
                 struct cell_position *position)
{
    for (size_t i = 0; i < layout->block_count; i++) {
        uint32_t item = 0;

        if (find_in_block(&layout->blocks[i], place, &item)) {
            *position = (struct cell_position){i, item};
            return true;
        }
    }
    return false;
}

int layout_line_of(const struct layout *layout, struct cell_position position)
{
    const struct block *block = &layout->blocks[position.block];

    return block->top + (int)position.item / block->columns * block->cell_height;
}

int layout_column_of(const struct layout *layout, struct cell_position position)
{
    const struct block *block = &layout->blocks[position.block];

    return block->gutter + (int)position.item % block->columns * block->cell_width;
}

size_t layout_block_at(const struct layout *layout, int line)
{
    size_t low = 0;
    size_t high = layout->block_count - 1;

    while (low < high) {
        const size_t middle = (low + high) / 2;

        if (layout->blocks[middle].top + block_height(&layout->blocks[middle]) <= line) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

struct cell_position layout_cell_at(const struct layout *layout, int line, int column)
{
    const size_t position = layout_block_at(layout, line);
    const struct block *block = &layout->blocks[position];
    const int down = box_clamp(line - block->top, 0, block_height(block) - 1) / block->cell_height;
    const int across =
        box_clamp((column - block->gutter) / block->cell_width, 0, block->columns - 1);

    return (struct cell_position){
        position, (uint32_t)box_clamp(down * block->columns + across, 0, (int)block->count - 1)};
}

bool layout_hit(const struct layout *layout, int line, int column, struct cell_position *position)
{
    *position = layout_cell_at(layout, line, column);

    const struct block *block = &layout->blocks[position->block];
    const int down = line - layout_line_of(layout, *position);
    const int across = column - layout_column_of(layout, *position);

    return down >= 0 && down < block->cell_height && across >= 0 && across < block->cell_width;
}

int cell_position_compare(struct cell_position left, struct cell_position right)
{
    if (left.block != right.block) {
        return left.block < right.block ? -1 : 1;
    }
    return (left.item > right.item) - (left.item < right.item);
}
