#include "console/views/layout.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/views/cell_size.h"
#include "console/widgets/box.h"
#include "model/address.h"

#include <stdlib.h>

enum {
    LONG_RUN = 12,     /* unlabelled points that are worth a block of narrower cells */
    ROOMY_HEIGHT = 30, /* lines, from which devices are always set apart */
    MAX_PANELS = 256,
};

static const enum sheet_kind homes[] = {
    [BOP_KIND_SWITCH] = SHEET_RELAYS,  [BOP_KIND_CONTACT] = SHEET_INPUTS,
    [BOP_KIND_LEVEL] = SHEET_LEVELS,   [BOP_KIND_SENSOR] = SHEET_INPUTS,
    [BOP_KIND_BUTTON] = SHEET_BUTTONS, [BOP_KIND_INDICATOR] = SHEET_BUTTONS,
    [BOP_KIND_SHUTTER] = SHEET_OTHER,  [BOP_KIND_CHOICE] = SHEET_OTHER,
    [BOP_KIND_NUMBER] = SHEET_OTHER,
};

struct builder {
    struct sheet *sheet;
    const struct sheet_request *request;
    enum heading heading; /* of the next block */
    int label_widths[BOP_KIND_NUMBER + 1];
};

void sheet_free(struct sheet *sheet)
{
    for (size_t i = 0; i < sheet->block_count; i++) {
        free(sheet->blocks[i].places);
    }
    free(sheet->blocks);
    *sheet = (struct sheet){0};
}

struct place block_place(const struct block *block, uint32_t item)
{
    if (block->places != NULL) {
        return block->places[item];
    }
    return (struct place){block->span.group, block->span.first + item};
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

static struct group *first_twin(const struct group *group, enum bop_kind kind)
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
    return leds->shape.kind == BOP_KIND_INDICATOR ? first_twin(leds, BOP_KIND_BUTTON) : NULL;
}

static bool is_drawn_with_leds(const struct group *group)
{
    const struct group *leds =
        group->shape.kind == BOP_KIND_BUTTON ? first_twin(group, BOP_KIND_INDICATOR) : NULL;

    return leds != NULL && buttons_of(leds) == group;
}

static struct block *add_block(struct builder *builder, struct span span, enum naming naming)
{
    struct block *block = ARRAY_APPEND(builder->sheet->blocks, builder->sheet->block_count);

    *block = (struct block){.span = span,
                            .count = naming == NAMING_NUMBER ? span.count : 0,
                            .buttons = buttons_of(span.group),
                            .naming = naming,
                            .heading = builder->heading,
                            .has_row = naming == NAMING_NUMBER && group_has_rows(span.group),
                            .row = group_number_of(span.group, span.first).row,
                            .dense = builder->request->dense && naming == NAMING_NUMBER};
    builder->heading = HEADING_NONE;
    return block;
}

static void add_place(struct block *block, struct group *group, uint32_t index)
{
    *ARRAY_APPEND(block->places, block->count) = (struct place){group, index};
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
    if (block->label_width == 0 || span.group->shape.kind == BOP_KIND_INDICATOR) {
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
    if (!group_has_rows(group)) {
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

/* Adds the panels of a title when it comes to the first group that has it. */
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

static void add_device(struct builder *builder, const struct device *device)
{
    const enum sheet_kind kind = builder->request->kind;

    builder->heading = HEADING_DEVICE;
    for (size_t i = 0; i < device->group_count; i++) {
        struct group *group = device->groups[i];

        if (kind == SHEET_OTHER && is_in_panel(group)) {
            add_panels(builder, group);
        } else if (homes[group->shape.kind] == kind && !is_drawn_with_leds(group)) {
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

    for (size_t i = 0; i < builder->sheet->block_count; i++) {
        cell_measure(&builder->sheet->blocks[i], builder->request->width);
    }
    selection_free(&points);
}

static void stack(struct sheet *sheet, bool spaced)
{
    sheet->line_count = 0;
    for (size_t i = 0; i < sheet->block_count; i++) {
        struct block *block = &sheet->blocks[i];
        const bool apart = i > 0 && (block->heading != HEADING_NONE || block[-1].row != block->row);

        block->top = sheet->line_count + (spaced && apart) + (block->heading != HEADING_NONE);
        sheet->line_count = block->top + block_height(block);
    }
}

void sheet_build(struct sheet *sheet, const struct site *site, const struct sheet_request *request)
{
    struct builder builder = {.sheet = sheet, .request = request};

    sheet_free(sheet);
    if (request->kind == SHEET_PAGE) {
        add_page(&builder, site);
    } else {
        for (size_t i = 0; i < site->device_count; i++) {
            measure_labels(&builder, site->devices[i]);
        }
        for (size_t i = 0; i < site->device_count; i++) {
            add_device(&builder, site->devices[i]);
        }
    }

    stack(sheet, true);
    if (sheet->line_count > request->height && request->height < ROOMY_HEIGHT) {
        stack(sheet, false);
    }
}

static bool find_in_block(const struct block *block, struct place place, uint32_t *item)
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

bool sheet_find(const struct sheet *sheet, struct place place, struct spot *spot)
{
    for (size_t i = 0; i < sheet->block_count; i++) {
        uint32_t item = 0;

        if (find_in_block(&sheet->blocks[i], place, &item)) {
            *spot = (struct spot){i, item};
            return true;
        }
    }
    return false;
}

int sheet_line_of(const struct sheet *sheet, struct spot spot)
{
    const struct block *block = &sheet->blocks[spot.block];

    return block->top + (int)spot.item / block->columns * block->cell_height;
}

int sheet_column_of(const struct sheet *sheet, struct spot spot)
{
    const struct block *block = &sheet->blocks[spot.block];

    return block->gutter + (int)spot.item % block->columns * block->cell_width;
}

size_t sheet_block_at(const struct sheet *sheet, int line)
{
    size_t low = 0;
    size_t high = sheet->block_count - 1;

    while (low < high) {
        const size_t middle = (low + high) / 2;

        if (sheet->blocks[middle].top + block_height(&sheet->blocks[middle]) <= line) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

struct spot sheet_spot_at(const struct sheet *sheet, int line, int column)
{
    const size_t position = sheet_block_at(sheet, line);
    const struct block *block = &sheet->blocks[position];
    const int down = box_clamp(line - block->top, 0, block_height(block) - 1) / block->cell_height;
    const int across =
        box_clamp((column - block->gutter) / block->cell_width, 0, block->columns - 1);

    return (struct spot){
        position, (uint32_t)box_clamp(down * block->columns + across, 0, (int)block->count - 1)};
}

bool sheet_hit(const struct sheet *sheet, int line, int column, struct spot *spot)
{
    *spot = sheet_spot_at(sheet, line, column);

    const struct block *block = &sheet->blocks[spot->block];
    const int down = line - sheet_line_of(sheet, *spot);
    const int across = column - sheet_column_of(sheet, *spot);

    return down >= 0 && down < block->cell_height && across >= 0 && across < block->cell_width;
}

int spot_compare(struct spot left, struct spot right)
{
    if (left.block != right.block) {
        return left.block < right.block ? -1 : 1;
    }
    return (left.item > right.item) - (left.item < right.item);
}
